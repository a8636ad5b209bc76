"""Paths, bytes and Python's objects, parsed; and the tables that were given a role."""

import os
import re
from collections.abc import Iterable, Mapping
from numbers import Real
from pathlib import Path
from typing import Any, NamedTuple

from equator.formats.detect import (
    GEOJSON_TYPES,
    SHAPEFILE_PARTS,
    Document,
    is_data,
    parse_bundle,
    parse_document,
    parse_files,
)
from equator.formats.maps.shapes import dimensions, parse_shapes
from equator.formats.networks import graphs
from equator.formats.networks.places.roles import named_role, short_name
from equator.formats.options import Reading, quoted, refusal, some
from equator.formats.pairs.files import Array
from equator.formats.tables import frames
from equator.formats.tables.columns import Role
from equator.formats.tables.table import Table
from equator.formats.text.compression import TooLarge

_BOX = re.compile(r"[\s\[(]*" + r"\s*[,\s]\s*".join([r"([+-]?\d{1,15}\.?\d*)"] * 4) + r"[\s\])]*")
_NAMES = {"costs": "cost|price|rate", "values": "value", "outside": "bound|city|area|border"}


class File(NamedTuple):
    """A file's content, with a name for messages to use."""

    name: str
    data: bytes


def documents_in(given: Iterable[Any], reading: Reading) -> list[Document]:
    documents: list[Document] = []
    loose: dict[str, File] = {}
    for one in given:
        if not isinstance(one, str | os.PathLike | bytes | File):
            documents += _from_python(one, reading)
            continue
        try:
            if isinstance(one, str | os.PathLike) and Path(one).is_dir():
                documents += _folder(Path(one), reading)
                continue
            files = _files(one, reading)
        except OSError as error:
            cause = (error.strerror or str(error)).lower()
            raise refusal(str(error.filename or one), cause) from None
        # A shapefile's parts wait for one another.
        loose |= {file.name: file for file in files if _is_part(file.name)}
        documents += parse_files([file for file in files if not _is_part(file.name)], reading)
    return documents + parse_files(loose.values(), reading)


def in_role(role: Role, given: Any, before: list[Document], reading: Reading) -> list[Table]:
    reading.role = role
    if role == "clip" and (box := box_in(given)):
        given = {"type": "Polygon", "coordinates": [[box[:2], box[2:0:-1], box[2:], box[::3]]]}
    several = isinstance(given, list) and given and all(isinstance(f, File | Path) for f in given)
    drawn = isinstance(given, dict) and given.get("type") in GEOJSON_TYPES
    drawn = drawn or hasattr(given, "__geo_interface__")
    if (
        several
        or drawn
        or frames.is_frame(given)
        or isinstance(given, str | os.PathLike | bytes | File)
    ):
        found = documents_in(given if several else [given], reading)
    elif role in ("outside", "clip"):
        raise refusal(role, "give a polygon, as a file, GeoJSON or a Shapely geometry")
    else:
        given = given if isinstance(given, Iterable) else [given]
        if role == "values" and not hasattr(given, "items"):
            given = _by_position(given, before, reading)
        found = [frames.listed_table(role, given, reading)]
    reading.role = None
    tables = _meant(role, [document for document in found if isinstance(document, Table)])
    for table in tables:
        table.name = role if table.name == "the data" else table.name
        table.role, table.optional = role, False
    return tables


def box_in(given: Any) -> list[float] | None:
    """West, south, east and north, from text or from four numbers."""
    if isinstance(given, list | tuple) or type(given).__name__ == "ndarray":
        given = " ".join(f"{float(n):.9f}" if isinstance(n, Real) else "?" for n in given[:5])
    if not isinstance(given, str) or not (found := _BOX.fullmatch(given[:200])):
        return None
    west, south, east, north = map(float, found.groups())
    if west >= east or south >= north:
        raise refusal("clip", f"{quoted(given)} is not a box in the order WEST,SOUTH,EAST,NORTH")
    return [west, south, east, north]


def _meant(role: Role, tables: list[Table]) -> list[Table]:
    """Of a file's many sheets or layers, the one that is named for the role or fits it."""
    if len(tables) > 1:
        pattern = _NAMES.get(role, role)
        named = [t for t in tables if named_role(t) == role or re.search(pattern, short_name(t))]
        for table in tables:
            parse_shapes(table)
        kinds = {2} if role in ("outside", "clip") else {0, 2}
        fitting = [table for table in tables if set(dimensions(table)) <= kinds]
        # A KML file's folders only sort its placemarks.
        if not named and all(table.format == "KML" for table in tables) and len(kinds) > 1:
            return fitting or tables
        tables = named or fitting or tables
    if len(tables) != 1:
        found = f", not {some([table.name for table in tables])}" if tables else ""
        how = "see option `sheet=NAME` or option `layer=NAME`"
        raise refusal(role, f"give one table or one layer{found}; {how}")
    return tables


def _from_python(given: Any, reading: Reading) -> list[Document]:
    if hasattr(given, "is_directed"):
        return [graphs.network_of(graphs.from_networkx("the graph", given), reading)]
    if hasattr(given, "total_bounds") and not frames.is_frame(given):
        given = given.to_frame("geometry").set_geometry("geometry")
    if frames.is_frame(given):
        return [frames.frame_table("the data frame", given, reading)]
    if isinstance(given, frames.Matrix):
        return [Array("the matrix", given)]
    if hasattr(given, "__geo_interface__"):
        return parse_document("the data", given.__geo_interface__, reading)
    if hasattr(given, "shape"):
        return [Array("the matrix", frames.Matrix(given))]
    if isinstance(given, dict | list):
        return parse_document("the data", given, reading)
    cause = f"cannot read a {type(given).__name__}; give a path, bytes, a graph or a table"
    raise refusal("", cause)


def _is_part(name: str) -> bool:
    return name.rpartition(".")[2].lower() in SHAPEFILE_PARTS


def _files(given: Any, reading: Reading) -> list[File]:
    """The path of a .shp stands for the parts of the same name beside it."""
    if isinstance(given, bytes | File):
        return [given if isinstance(given, File) else File("the file", given)]
    paths = [Path(given)]
    if paths[0].suffix.lower() == ".shp":
        names = [spelt for part in SHAPEFILE_PARTS[1:] for spelt in (part, part.upper())]
        paths += filter(Path.is_file, (paths[0].with_suffix(f".{name}") for name in names))
    return [File(str(path), _content(path, reading)) for path in paths]


def _folder(path: Path, reading: Reading) -> list[Document]:
    inside = sorted(file for file in path.iterdir() if file.is_file())
    if skipped := [file.name for file in inside if not is_data(file.name)]:
        reading.note(str(path), f"skipped {some(skipped)}")
    files = {str(file): _content(file, reading) for file in inside if is_data(file.name)}
    return parse_bundle(str(path), files, reading)


def _content(path: Path, reading: Reading) -> bytes:
    if path.stat().st_size > reading.max_bytes:
        raise TooLarge(reading.max_bytes)
    return path.read_bytes()


def _by_position(values: Any, documents: list[Document], reading: Reading) -> Any:
    """A bare vector of values follows the order of a matrix's columns, or of its scenarios."""
    values = list(values)
    arrays = [document.matrix for document in documents if isinstance(document, Array)]
    if not arrays or any(isinstance(value, Mapping) for value in values):
        return values
    rows = reading.options.matrix_rows or ("scenario" if reading.kind == "impact" else "channel")
    ids = frames.matrix_ids("the matrix", arrays[0])[rows not in ("scenario", "customer", "item")]
    if len(ids) != len(values):
        raise refusal("values", f"there are {len(values)} values for {len(ids)} ids in the matrix")
    return dict(zip(ids, values, strict=True))
