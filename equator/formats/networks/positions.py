"""Where a table's rows are: by their shapes, by two columns, or by one that holds both."""

import re

from equator.formats.maps.attributes import LON_LAT
from equator.formats.maps.shapes import dimensions, vertices
from equator.formats.networks.geometry import Point, in_degrees
from equator.formats.options import quoted
from equator.formats.tables.table import Table
from equator.formats.tables.vocabulary import NAMES
from equator.formats.text.angles import parse_angle, parse_pair
from equator.formats.text.numerals import is_number

_LOOSE = ("location", "point", "where", *NAMES["geometry"])


def has_points(table: Table) -> bool:
    paired = table.has("x", "y") or table.has("lon", "lat") or pair_column(table) is not None
    return paired or 0 in dimensions(table)


def points(table: Table) -> list[Point | None]:
    """Each row's position. Longitude and latitude win over x and y if they place as many rows."""
    columns_win = table.format == "WKT" and (table.has("x", "y") or table.has("lon", "lat"))
    if table.shapes and not columns_win and max(kinds := dimensions(table)) >= 0:
        drawn = zip(kinds, vertices(table), strict=True)
        return [shape[0] if kind == 0 else None for kind, shape in drawn]
    best: list[Point | None] = [None] * len(table.rows)
    for first, second in (("x", "y"), ("lon", "lat")):
        if not table.has(first, second):
            continue
        columns = table.take(first), table.take(second)
        xs, ys = (
            _axis(table, c, a, first == "lon") for c, a in zip(columns, ("lon", "lat"), strict=True)
        )
        found: list[Point | None] = []
        for row, (x, y) in enumerate(zip(xs, ys, strict=True)):
            if (x is None) != (y is None):
                raise table.refuse("one of two coordinates is missing", row, columns[y is None])
            if first == "lon" and x is not None and y is not None and abs(x) <= 90 < abs(y) <= 180:
                raise table.refuse(f"{y} is no latitude; are the columns swapped?", row, columns[1])
            found.append(None if x is None or y is None else (x, y))
        if found.count(None) <= best.count(None):
            best = found
            if first == "lon" and in_degrees(filter(None, found)):
                table.crs = table.crs or LON_LAT
    if not any(best) and (column := pair_column(table)) is not None:
        return _pairs(table, column)
    return best


def pair_column(table: Table) -> int | None:
    """The column whose cells each hold two coordinates. An id such as (0, 1) is not that."""
    if "coordinates" in table.chosen:
        return table.chosen["coordinates"]
    found = table.find("coordinates")
    for column in table.spare() if found is None else [found]:
        cell = next(filter(None, table.texts(column)), "")
        named = table.keys[column] in NAMES["coordinates"]
        if not is_number(cell) and (named or (table.keys[column] in _LOOSE and "." in cell)):
            try:
                parse_pair(cell)
            except ValueError:
                continue
            return column
    return None


def _axis(table: Table, column: int | None, axis: str, degrees: bool) -> list[float | None]:
    cells = table.texts(column)
    odd = {cell for cell in cells if cell and not is_number(cell)}
    angles: dict[str | None, float | None] = {None: None}
    for cell in dict.fromkeys(filter(None, cells)) if odd else ():
        try:
            angles[cell], named = parse_angle(cell)
        except ValueError:
            if degrees and cell in odd:
                cause = "is no angle, as 50.25 and 50°15'00\"N are"
                raise table.refuse(f"{quoted(cell)} {cause}", cells.index(cell), column) from None
            break
        if named not in ("", axis):
            cause = f"{quoted(cell)} is on the other axis; are the columns swapped?"
            raise table.refuse(cause, cells.index(cell), column)
    else:
        if odd:
            return [angles[cell] for cell in cells]
    numbers = table.numbers(column, small=degrees)
    for row, number in enumerate(numbers):
        if number and abs(number) >= 1e15:
            raise table.refuse(f"{number:g} is too large to be a coordinate", row, column)
    return numbers


def _pairs(table: Table, column: int) -> list[Point | None]:
    """Latitude comes first, as maps on the web write it, unless the header or a letter differs."""
    table.used[column] = "coordinates"
    label = table.header[column].lower()
    x_first = bool(re.search(r"(lon|lng).*lat|^x\W*y", label))
    stated = x_first or bool(re.search("lat.*(lon|lng)", label))
    found: list[Point | None] = []
    for row, cell in enumerate(table.texts(column)):
        if cell is None:
            found.append(None)
            continue
        try:
            (first, one), (second, other) = parse_pair(cell)
        except ValueError:
            cause = f"{quoted(cell)} is not a latitude and a longitude, as 50.25, 10.5 is"
            raise table.refuse(cause, row, column) from None
        if one or other:
            in_order = one == "lon" or other == "lat"
        else:
            in_order = x_first or abs(first) > 90 or abs(second) > 180
            if not (stated or in_order):
                table.note(f"read {table.label(column)} as latitude, then longitude")
        found.append((first, second) if in_order else (second, first))
    if in_degrees(filter(None, found)):
        table.crs = table.crs or LON_LAT
    return found
