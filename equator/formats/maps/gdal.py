"""Shapefiles and GeoPackages, through GDAL.

GDAL gets bytes in memory that are known to be of one of these two formats, and never a path, so
no driver of its that opens other files or hosts can come into play.
"""

import codecs
import io
import re
import sqlite3
import struct
import warnings
import zipfile
from collections.abc import Mapping
from contextlib import closing
from typing import Any

import shapely

from equator.formats.maps.attributes import LON_LAT, WGS_84, layer_table
from equator.formats.maps.layers import chosen_layers
from equator.formats.options import Reading, quoted, refusal, some
from equator.formats.tables.table import Table

_SHP = b"\x00\x00\x27\x0a" + bytes(4)
_RTREE = re.compile(r'CREATE VIRTUAL TABLE\s+("[^"]*"|\w+)\s+USING\s+rtree\s*\(', re.I)


def read_shapefile(name: str, parts: Mapping[str, bytes], reading: Reading) -> Table:
    """`parts` are by extension, such as `dbf`."""
    if missing := [f".{part}" for part in ("shp", "shx") if part not in parts]:
        cause = f"this shapefile lacks its {' and '.join(missing)}"
        raise refusal(name, f"{cause}; give its .shp, .shx, .dbf and .prj together, or their zip")
    _check_lengths(name, parts)
    if "dbf" not in parts:
        reading.warn(name, "the .dbf is missing, and with it all names and one-way streets")
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for part in {"shp", "shx", "dbf"} & parts.keys():
            archive.writestr(f"layer.{part}", parts[part])
    table = _read(name, packed.getvalue(), reading, encoding=_encoding(name, parts, reading))
    table.crs = parts.get("prj", b"").decode("utf-8-sig", "replace").strip() or None
    table.format = "a shapefile"
    return table


def read_geopackage(name: str, data: bytes, reading: Reading) -> list[Table]:
    # With the mark of a write-ahead log, SQLite would look for that log beside the file.
    data = data[:18] + b"\1\1" + data[20:]
    titles = _geopackage_layers(name, data, reading)
    tables = []
    for title in chosen_layers(name, titles, reading):
        where = f"{name}, layer {quoted(title)}" if len(titles) > 1 else name
        table = _read(where, data, reading, layer=title)
        table.layer, table.optional, table.format = title, len(titles) > 1, "a GeoPackage"
        tables.append(table)
    return tables


def _read(name: str, data: bytes, reading: Reading, **how: Any) -> Table:
    import pyogrio.raw

    try:
        with warnings.catch_warnings(action="ignore"):
            meta, fids, coded, columns = pyogrio.raw.read(
                data, force_2d=True, return_fids=True, datetime_as_string=True, **how
            )
            shapes = None if coded is None else list(shapely.from_wkb(coded, on_invalid="fix"))
    except UnicodeError:
        cause = "the text is not in the encoding stated; name it, as in option `encoding=cp1252`"
        raise refusal(name, cause) from None
    except (RuntimeError, ValueError, LookupError, shapely.errors.ShapelyError) as error:
        detail = re.sub(r"'?/vsi\S*", "it", str(error)).partition(";")[0][:200]
        raise refusal(name, f"the file is damaged ({detail}); export it again") from None
    labels = [*meta["fields"], *(["fid"] if "layer" in how else [])]
    rows = zip(*(column.tolist() for column in (*columns, fids)), strict=True)
    records = [dict(zip(labels, row, strict=False)) for row in rows]
    if shapes is not None and (lost := [c is not None for c in coded].count(True)):
        lost -= sum(shape is not None for shape in shapes)
        if lost:
            raise refusal(name, f"{lost:,} of the shapes are damaged; export the layer again")
    crs = meta["crs"] if not re.search("Undefined", meta["crs"] or "") else None
    table = layer_table(name, records, shapes or [], WGS_84 if crs == LON_LAT else crs, "", reading)
    table.shapes = shapes
    return table


def _check_lengths(name: str, parts: Mapping[str, bytes]) -> None:
    """GDAL reads what is left of a cut-off shapefile, and gives the rest no shape."""
    shp, shx, dbf = parts["shp"], parts["shx"], parts.get("dbf")
    for part, data in (("shp", shp), ("shx", shx)):
        if not data.startswith(_SHP) or len(data) < max(100, 2 * int.from_bytes(data[24:28])):
            raise refusal(name, f"the .{part} is damaged or cut short; export it again")
    end = max(100, 2 * int.from_bytes(shx[24:28]))
    index = list(struct.iter_unpack(">II", shx[100 : end - (end - 100) % 8]))
    beyond = any(2 * (start + size) + 8 > len(shp) for start, size in index)
    if beyond or 2 * sum(size for _, size in index) > len(shp):
        raise refusal(name, "the .shx does not belong to this .shp; export them again")
    if dbf is not None:
        rows, start, size = struct.unpack("<IHH", dbf[4:12].ljust(8, b"\0"))
        if rows != len(index) or len(dbf) < start + rows * size or start < 32:
            raise refusal(name, "the .dbf is cut short, or belongs to another .shp")


def _encoding(name: str, parts: Mapping[str, bytes], reading: Reading) -> str | None:
    """None leaves it to the code page in the .dbf's header."""
    dbf = parts.get("dbf", b"")
    stated = parts.get("cpg", b"").decode("ascii", "ignore").strip()
    stated = re.sub(r"(?i)^(?:ANSI |OEM )?(?!8859)(\d+)$", r"cp\1", stated)
    if encoding := reading.options.encoding or re.sub(r"^8859-?", "iso8859-", stated):
        try:
            codec = codecs.lookup(encoding).name
            b"".decode(codec)
        except (LookupError, ValueError):
            raise refusal(name, f"{quoted(encoding)} is no known encoding") from None
        return "UTF-8" if codec in ("utf-8", "cp65001") else codec.upper().replace("ISO8", "ISO-8")
    body = dbf[int.from_bytes(dbf[8:10], "little") :]
    if "\ufffd" not in body.decode("utf-8", "replace"):
        return "UTF-8"
    if dbf[29:30] not in (b"\0", b"\x57"):
        return None
    how = "if names look wrong, name the encoding, as in option `encoding=cp1251`"
    reading.note(name, f"there is no .cpg, so the text was read as Windows-1252; {how}")
    return "CP1252"


def _geopackage_layers(name: str, data: bytes, reading: Reading) -> list[str]:
    """Only plain tables are read: a view runs the file's SQL, and a virtual table opens files."""
    try:
        with closing(sqlite3.connect(":memory:")) as database:
            database.deserialize(data)
            schema = database.execute("SELECT type, name, sql, rootpage FROM sqlite_master")
            kinds = {}
            for kind, title, sql, page in schema.fetchall():
                virtual = kind == "table" and not page and not _RTREE.match(str(sql))
                if virtual or (kind == "view" and str(title).lower().startswith(("gpkg", "rtree"))):
                    raise refusal(name, f"{quoted(str(title))} is no plain table, and is never run")
                kinds[str(title).lower()] = kind
            if "gpkg_contents" not in kinds or data[68:70] != b"GP":
                raise refusal(name, "this database is no GeoPackage; export the layer as one")
            # GDAL stops at a damaged page in silence, as if the layer ended there.
            if database.execute("PRAGMA quick_check(1)").fetchone() != ("ok",):
                raise sqlite3.DatabaseError("a page is not as it should be")
            query = "SELECT table_name FROM gpkg_contents WHERE data_type IN (?, ?)"
            titles = [str(row[0]) for row in database.execute(query, ("features", "attributes"))]
    except (sqlite3.Error, UnicodeError) as error:
        raise refusal(name, f"the GeoPackage is damaged or cut short ({error})") from None
    if views := [title for title in titles if kinds.get(title.lower()) != "table"]:
        reading.warn(name, f"skipped the views {some(views)}; save a view as a layer of its own")
    if not (titles := [title for title in titles if title not in (*views, "layer_styles")]):
        raise refusal(name, "the GeoPackage holds no layer of lines, points or polygons")
    return titles
