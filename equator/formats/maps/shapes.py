"""A table's geometry, whether its file had shapes or a column holds them as text."""

import re
import warnings
from typing import Any

from equator.formats.options import count
from equator.formats.tables.table import Table

Point = tuple[float, float]

_WKT = re.compile(
    r"(?:SRID=(\d{1,9});)?\s*((?:(?:MULTI)?(?:POINT|LINESTRING|POLYGON)|GEOMETRYCOLLECTION)\b.*)",
    re.I | re.S,
)
# GEOS recurses into whatever is nested, with no limit, so nesting is bounded before it sees it.
_NESTED = re.compile("COLLECTION|CURVE|CIRCULAR|SURFACE", re.I)
_WKB = re.compile(r"(?:010[1-3]00[0-9A-F]{20,}|010[4-6]00[0-9A-F]{12,100000})", re.I)


def parse_shapes(table: Table) -> None:
    """Give a table the shapes in its column of WKT, or of the hexadecimal WKB of PostGIS."""
    if table.shapes is not None:
        return
    column = table.find("geometry")
    if column is None and table.rows:
        column = next((n for n, cell in enumerate(table.rows[0]) if _is_wkt(cell)), None)
    cells = table.texts(column)
    if column is None or not any(cells):
        return
    import shapely

    matches = [_WKT.fullmatch(cell) if cell else None for cell in cells]
    texts = [m[2] if m and not _NESTED.search(m[2], 18) else None for m in matches]
    coded = [cell if cell and _WKB.fullmatch(cell) else None for cell in cells]
    with warnings.catch_warnings(action="ignore"):
        shapes = shapely.from_wkt(texts, on_invalid="ignore")
        if any(coded):
            decoded = shapely.from_wkb(coded, on_invalid="ignore")
            shapes[shapely.is_missing(shapes)] = decoded[shapely.is_missing(shapes)]
    unread = [row for row, cell in enumerate(cells) if cell and shapes[row] is None]
    if len(unread) == len(cells) - cells.count(None) and not any(matches):
        if "geometry" in table.chosen or "geom" in table.keys[column]:
            table.warn(f"skipped {table.label(column)}: a geometry must be in WKT")
        return
    if len(unread) == len(cells) - cells.count(None) and table.has("x", "y"):
        return
    if unread:
        first = f"{table.unit} {table.lines[unread[0]]}"
        what = f"{count(len(unread), 'cell')} of {table.label(column)}, from {first}"
        table.warn(f"skipped {what}: a geometry must be a point, a line or a polygon in WKT")
    codes = {int(m[1]) for m in matches if m and m[1]} | set(shapely.get_srid(shapes).tolist())
    if len(codes := codes - {0, -1}) == 1:
        table.crs = table.crs or f"EPSG:{codes.pop()}"
    table.used[column] = "geometry"
    table.shapes, table.format = list(shapes), "WKT"


def check_shapes(table: Table) -> None:
    """Refuse coordinates that are no numbers, and make every empty shape None."""
    if not table.shapes:
        return
    import numpy as np
    import shapely

    coordinates, rows = shapely.get_coordinates(table.shapes, return_index=True)
    if len(wrong := rows[~(np.abs(coordinates) < 1e15).all(axis=1)]):
        raise table.refuse("a coordinate is missing, or too large to be one", int(wrong[0]))
    for row in np.flatnonzero(shapely.is_empty(table.shapes)):
        table.shapes[row] = None


def dimensions(table: Table) -> list[int]:
    """For each row 0 if it is a point, 1 a line and 2 a polygon; -1 if it has no shape."""
    if not table.shapes:
        return [-1] * len(table.rows)
    import shapely

    return list(shapely.get_dimensions(table.shapes).tolist())


def vertices(table: Table) -> list[tuple[Point, ...]]:
    """All the points of each row's shape, in order."""
    if not table.shapes:
        return [()] * len(table.rows)
    import shapely

    points = list(zip(*shapely.get_coordinates(table.shapes).T.tolist(), strict=True))
    ends = shapely.get_num_coordinates(table.shapes).cumsum().tolist()
    return [tuple(points[start:end]) for start, end in zip([0, *ends], ends, strict=False)]


def simple_parts(shapes: Any) -> tuple[Any, Any]:
    """The points, lines and polygons that shapes are made of, and which shape each is from."""
    import shapely

    parts, owners = shapely.get_parts(shapes, return_index=True)
    while (shapely.get_type_id(parts) > shapely.GeometryType.POLYGON).any():
        parts, inner = shapely.get_parts(parts, return_index=True)
        owners = owners[inner]
    filled = ~shapely.is_empty(parts)
    return parts[filled], owners[filled]


def _is_wkt(cell: str) -> bool:
    return cell.endswith(")") and bool(
        re.match(r"[\w=;]+(?: Z)? ?\(+-?\d", cell) and _WKT.match(cell)
    )
