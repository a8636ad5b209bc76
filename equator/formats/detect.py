"""Recognize a file by its content, and parse it into whatever it holds.

The readers of maps load Shapely, GDAL or Osmium, so each is imported when a file needs it.
"""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import PurePosixPath
from typing import Any

from equator.formats.encodings import text_in
from equator.formats.maps.layers import chosen_layers
from equator.formats.networks import graphs
from equator.formats.networks.graphml import read_graphml
from equator.formats.networks.roads import Network
from equator.formats.networks.tntp import is_tntp, read_tntp
from equator.formats.options import Reading, refusal, some
from equator.formats.pairs import wst
from equator.formats.pairs.files import Array
from equator.formats.tables.delimited import read_delimited
from equator.formats.tables.frames import records_table, table_of
from equator.formats.tables.other_workbooks import XLS, is_ods, read_ods, read_xls
from equator.formats.tables.table import Table
from equator.formats.tables.workbook import is_workbook, read_workbook
from equator.formats.text.compression import TooLarge, inflate, is_zip, unzip
from equator.formats.text.decoding import parse_json
from equator.formats.text.xml import root_tag
from equator.model.errors import InvalidInput


@dataclass
class JobFile:
    name: str
    job: dict[str, Any]


Document = Network | Table | Array | wst.ImpactFile | wst.NodeMap | JobFile

GEOJSON_TYPES = (
    *("FeatureCollection", "Feature", "GeometryCollection"),
    *("LineString", "MultiLineString", "Point", "MultiPoint", "Polygon", "MultiPolygon"),
)
SHAPEFILE_PARTS = ("shp", "shx", "dbf", "prj", "cpg")
_DATA = re.compile(
    r".*\.([ct]sv|txt|tab|dat|(geo)?jsonl?|graphml|xml|xlsx?|ods|tntp|impact|nodemap|gz|bz2|xz"
    r"|gpkg|km[lz]|osm|pbf|shp|shx|dbf|prj|cpg)"
)
# Indexes and descriptions that GIS programs keep beside a layer.
_SIDECAR = re.compile(r".*\.(sbn|sbx|qix|qpj|qmd|qml|fix|atx|(shp|aux)\.xml)", re.I)


def is_data(path: str) -> bool:
    """Whether a file in a folder or an archive is worth opening."""
    parts = PurePosixPath(path.lower()).parts or ("",)
    hidden = any(part.startswith((".", "__macosx", "~$")) for part in parts)
    prose = parts[-1].startswith(("readme", "licen", "notice"))
    return not (hidden or prose or _SIDECAR.fullmatch(path)) and bool(_DATA.fullmatch(parts[-1]))


def parse_bundle(name: str, files: dict[str, bytes], reading: Reading) -> list[Document]:
    """The files of a folder or an archive, not all of which need be about the game."""
    layers = {_stem(path): None for path in files if re.search(r"(?i)\.(shp|geojson)$", path)}
    dropped = layers.keys() - chosen_layers(name, layers, reading)
    kept = [(path, data) for path, data in files.items() if _stem(path) not in dropped]
    reading.bundled |= files.keys()
    documents = parse_files(kept, reading, nested=True)
    for document in documents:
        if isinstance(document, Table) and len(documents) > 1:
            document.optional = True
    if not documents:
        raise refusal(name, "there is no table, map or other known file in it")
    return documents


def parse_files(
    files: Iterable[tuple[str, bytes]], reading: Reading, nested: bool = False
) -> list[Document]:
    """Files by name. The parts of a shapefile are known by sharing theirs."""
    documents = []
    shapefiles: dict[str, dict[str, bytes]] = {}
    for name, data in files:
        stem, _, extension = name.rpartition(".")
        if stem and extension.lower() in SHAPEFILE_PARTS:
            reading.spend(len(data))
            shapefiles.setdefault(stem, {})[extension.lower()] = data
        elif not _SIDECAR.fullmatch(name):
            documents += parse_file(name, data, reading, nested)
    for stem, parts in shapefiles.items():
        if nested and "shp" not in parts:
            reading.note(stem, "skipped: these parts of a shapefile have no .shp")
            continue
        from equator.formats.maps.gdal import read_shapefile

        table = read_shapefile(f"{stem}.shp", parts, reading)
        table.layer = _stem(table.name)
        reading.layers[table.layer] = None
        documents.append(table)
    return documents


def parse_file(name: str, data: bytes, reading: Reading, nested: bool = False) -> list[Document]:
    try:
        data = inflate(data, reading.max_bytes - reading.spent)
        members = unzip(data, reading.max_bytes - reading.spent) if is_zip(data) else None
    except TooLarge:
        raise TooLarge(reading.max_bytes) from None
    except InvalidInput as error:
        raise refusal(name, str(error)) from None
    if members is None:
        reading.spend(len(data))
        documents = _parse_binary(name, data, reading) or _parse_text(name, data, reading)
        for table in documents:
            if isinstance(table, Table) and table.shapes and table.layer is None:
                table.layer = _stem(name)
        return documents
    if is_workbook(members) or is_ods(members):
        reading.spend(sum(map(len, members.values())))
        read = read_workbook if is_workbook(members) else read_ods
        return list(read(name, data, members, reading))
    if "content.xml" in members or "xl/workbook.bin" in members:
        raise refusal(name, "this kind of document is not read; save it as .xlsx or CSV")
    if nested and not (name.lower().endswith(".kmz") and "doc.kml" in members):
        raise refusal(name, "this is an archive inside another; unpack it first")
    if any(path.lower().endswith(".gdbtable") for path in members):
        raise refusal(name, "this is a file geodatabase; export the layer as a GeoPackage")
    if nested:
        reading.spend(len(members["doc.kml"]))
        return _parse_text(name, members["doc.kml"], reading)
    skipped = [path for path in members if not (is_data(path) or _SIDECAR.fullmatch(path))]
    if skipped := [path for path in skipped if "__MACOSX" not in path]:
        reading.note(name, f"skipped {some(skipped)}")
    if "doc.kml" in members and name.lower().endswith(".kmz"):
        members[f"{PurePosixPath(name).stem}.kml"] = members.pop("doc.kml")
    return parse_bundle(name, {p: file for p, file in members.items() if is_data(p)}, reading)


def parse_document(name: str, document: Any, reading: Reading) -> list[Document]:
    """What parsed JSON holds."""
    if isinstance(document, dict):
        if "game" in document or "solver" in document:
            return [JobFile(name, document)]
        if "kind" in document or {"sources", "targets"} <= document.keys():
            return [JobFile(name, {"game": document})]
        if document.get("type") in GEOJSON_TYPES or isinstance(document.get("features"), list):
            from equator.formats.maps import geojson

            read = geojson.read_geojson if _is_geojson(document) else geojson.read_esri_json
            return [read(name, {"type": "FeatureCollection"} | document, reading)]
        if isinstance(document.get("elements"), list):
            from equator.formats.maps.osm import read_overpass

            return [read_overpass(name, document, reading)]
        if "links" in document or "edges" in document:
            return [graphs.network_of(graphs.from_node_link(name, document, reading), reading)]
    elif isinstance(document, list) and document:
        if all(isinstance(row, dict) and row.get("type") == "Feature" for row in document):
            return parse_document(
                name, {"type": "FeatureCollection", "features": document}, reading
            )
        if all(isinstance(row, dict) for row in document):
            return [records_table(name, document, reading)]
        if all(isinstance(row, list | tuple) and len(row) == len(document[0]) for row in document):
            table = table_of(name, document[0], document[1:], reading)
            table.header_line, table.lines = 1, [line + 1 for line in table.lines]
            return [table]
    keys = f" (its keys are {some(document)})" if isinstance(document, dict) and document else ""
    raise refusal(name, f"this JSON is no job, GeoJSON, node-link graph or list of rows{keys}")


def _is_geojson(document: dict[str, Any]) -> bool:
    if document.get("type") in GEOJSON_TYPES:
        return True
    return any(isinstance(row, dict) and "type" in row for row in document["features"][:1])


def _stem(path: str) -> str:
    return PurePosixPath(path.replace("\\", "/")).stem


def _parse_binary(name: str, data: bytes, reading: Reading) -> list[Document]:
    """Nothing, if the file is of no binary format that is read."""
    if data.startswith(XLS):
        return list(read_xls(name, data, reading))
    if data.startswith((b"SQLite format 3\0", b"\0\0\x27\x0a")):
        from equator.formats.maps import gdal

        if data.startswith(b"SQLite"):
            return list(gdal.read_geopackage(name, data, reading))
        return [gdal.read_shapefile(name, {"shp": data}, reading)]
    if data.startswith(b"\x0a\x09OSMHeader", 4):
        from equator.formats.maps.osm import read_pbf

        return [read_pbf(name, data, reading)]
    return []


def _parse_xml(name: str, root: str, text: str, reading: Reading) -> list[Document]:
    if root == "osm":
        from equator.formats.maps.osm import read_osm_xml

        # The text is decoded already, so a declaration of its encoding would mislead.
        return [read_osm_xml(name, re.sub(r"^\s*<\?xml[^>]*>", "", text).encode(), reading)]
    if root in ("kml", "Document", "Folder"):
        from equator.formats.maps.kml import read_kml

        return list(read_kml(name, text, reading))
    return [graphs.network_of(read_graphml(name, text, reading), reading)]


def _parse_text(name: str, data: bytes, reading: Reading) -> list[Document]:
    text = text_in(name, data, reading)
    # A comment does not make JSON a table, though parsing will refuse it.
    start = re.sub(r"(?m)^\s*(//|#|/\*|```).*", "", text[:1000]).lstrip()
    if start.startswith("{") or re.match(r"\[\s*[\[{\]]", start):
        return parse_document(name, _json(name, text), reading)
    if is_tntp(text):
        network = read_tntp(name, text, reading)
        if network is None:
            reading.note(name, "skipped: TNTP trips play no part in a game")
        return [network] if network else []
    if (root := root_tag(text[:20_000])) is not None:
        return _parse_xml(name, root, text, reading)
    if wst.is_impact_file(text):
        return [wst.ImpactFile(name, text)]
    # A node map reads like an edge list, so it takes the kind of game or its name to tell.
    water = reading.kind == "impact" or name.lower().endswith(".nodemap")
    if water and (node_map := wst.as_node_map(name, text)):
        return [node_map]
    return [read_delimited(name, text, reading)]


def _json(name: str, text: str) -> Any:
    try:
        # One value a line, as GeoJSON sequences and JSON Lines have.
        if re.match(r"\s*\x1e?\{.*\}\s*\n\s*\x1e?\{", text[:1_000_000]):
            return [parse_json(line) for line in re.split("[\n\x1e]", text) if line.strip()]
        return parse_json(text)
    except InvalidInput as error:
        raise refusal(name, str(error)) from None
