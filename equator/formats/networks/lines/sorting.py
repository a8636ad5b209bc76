"""Tell a map's streets from its places, and from the lines and polygons that are neither."""

import re
from collections import Counter

import shapely

from equator.formats.maps.layers import asked_for
from equator.formats.maps.shapes import dimensions, vertices
from equator.formats.networks.geometry import Point
from equator.formats.networks.places.roles import roles
from equator.formats.networks.projection import metres_per_unit
from equator.formats.networks.streets.kinds import is_other_layer, reasons_against, tagged_as_roads
from equator.formats.options import count, refusal, some
from equator.formats.tables.table import Table

# In metres. A node's lines end nearer together than this, and a street's corners further apart.
_ONE_JUNCTION = 30.0


def split_layer(table: Table) -> tuple[Table | None, Table | None]:
    """The rows that are streets, and those that may be places."""
    kinds = dimensions(table)
    tagged = tagged_as_roads(table)
    streets = [kind == 1 or (kind == 2 and tag) for kind, tag in zip(kinds, tagged, strict=True)]
    if not any(streets):
        return None, table
    for row in _rings_among_streets(table, kinds, streets):
        streets[row] = True
    if rings := sum(street and kind == 2 for street, kind in zip(streets, kinds, strict=True)):
        table.note(f"took the outline of {count(rings, 'polygon')} as a road")
    for row, role in enumerate(roles(table) or ()):
        streets[row] = streets[row] and (role is None or tagged[row])
    if -1 in kinds:
        first = f"{table.unit} {table.lines[kinds.index(-1)]}"
        table.warn(f"skipped {count(kinds.count(-1), 'empty feature')}, from {first}")
    others = [kind >= 0 and not street for kind, street in zip(kinds, streets, strict=True)]
    places = table.part(others) if any(others) else None
    if places:
        places.among_lines = any(streets)
    table.keep(streets)
    return table if table.rows else None, places


def _rings_among_streets(table: Table, kinds: list[int], streets: list[bool]) -> list[int]:
    """Polygons that nothing marks as anything else, and that two or more lines end on."""
    if 2 not in kinds or table.shapes is None:
        return []
    values = table.texts(table.find("value"))
    marks = zip(
        reasons_against(table, None, wary=True), values, roles(table) or values, strict=True
    )
    plain = [row for row, mark in enumerate(marks) if kinds[row] == 2 and not any(mark)]
    ends = {
        shape[end]
        for shape, kind in zip(vertices(table), kinds, strict=True)
        for end in (0, -1)
        if kind == 1
    }
    plain = [row for row in plain if not streets[row]]
    if not plain or not ends:
        return []
    tips = list(ends)
    outlines = shapely.boundary([table.shapes[row] for row in plain])
    hair = 0.05 / max(metres_per_unit(tips, table.crs))
    touched, _ = shapely.STRtree(shapely.points(tips)).query(outlines, "dwithin", distance=hair)
    return [plain[at] for at, number in Counter(touched.tolist()).items() if number > 1]


def street_layers(tables: list[Table]) -> list[Table]:
    """Of a file's many layers of lines, the one of roads. Files that are given each count."""
    asked = {name.lower() for name in asked_for(tables[0].reading)}
    doubtful = [t for t in tables if t.optional and (t.layer or "").lower() not in asked]
    others = [table for table in doubtful if is_other_layer(table.layer or "")]
    if len(others) == len(tables):
        others = []
    if others:
        listing = some([table.layer or "" for table in others])
        tables[0].reading.note(
            "", f"skipped the layers {listing}, whose names say they are no roads"
        )
    # A GeoPackage or a folder of shapefiles is often all that an office has, old maps too.
    rivals = [
        t for t in doubtful if t not in others and t.format in ("a GeoPackage", "a shapefile")
    ]
    if len(rivals) > 1:
        names = [table.layer or "" for table in rivals]
        raise refusal(
            re.split(", layer ", rivals[0].name)[0],
            f"the layers {some(names, 12)} all hold lines; name those that are streets, as in "
            f"option `layer={names[0]}` or option `layer={','.join(names[:2])}`",
        )
    return [table for table in tables if table not in others]


def names_nodes(table: Table) -> bool:
    """Whether `from` and `to` are the ids of each line's ends, not cross streets or addresses."""
    starts, ends = table.texts(table.find("from")), table.texts(table.find("to"))
    if None in starts or None in ends:
        return False
    shapes = vertices(table)
    if not all(shapes):
        return True
    streets = {name.lower() for name in table.texts(table.find("name")) if name}
    labels = {(label or "").lower() for label in (*starts, *ends)}
    if len(labels & streets) > 0.3 * len(labels) and not all(map(str.isdecimal, labels & streets)):
        return False
    scale = metres_per_unit([shape[0] for shape in shapes], table.reading.options.crs or table.crs)
    tips: dict[str | None, list[tuple[Point, Point]]] = {}
    meeting: dict[Point, list[set[str | None]]] = {}
    for start, end, shape in zip(starts, ends, shapes, strict=True):
        for node in {start, end}:
            tips.setdefault(node, []).append((shape[0], shape[-1]))
        for point in {shape[0], shape[-1]}:
            meeting.setdefault(point, []).append({start, end})
    scattered = [not _meet(lines, scale) for lines in tips.values() if len(lines) > 1]
    strangers: list[bool] = []
    for lines in meeting.values():
        uses = Counter(node for nodes in lines for node in nodes)
        strangers += [max(uses[node] for node in nodes) == 1 for nodes in lines if len(lines) > 1]
    return all(sum(faults) <= 0.1 * len(faults) for faults in (scattered, strangers))


def _meet(lines: list[tuple[Point, Point]], scale: Point) -> bool:
    def near(one: Point, other: Point) -> bool:
        return all(abs(one[n] - other[n]) * scale[n] <= _ONE_JUNCTION for n in (0, 1))

    return any(all(near(at, a) or near(at, b) for a, b in lines) for at in lines[0])
