"""Join layers of lines into a network, with an edge for each stretch between two junctions."""

from collections.abc import Iterator
from itertools import count as counting
from typing import Any

import numpy as np
import shapely

from equator.formats.maps.attributes import LON_LAT
from equator.formats.maps.osm import OSM
from equator.formats.networks.geometry import Point, is_wgs_84
from equator.formats.networks.lines import crossings, layers
from equator.formats.networks.lines.drawing import Drawing, Ints, number_vertices
from equator.formats.networks.lines.gaps import SUSPECT, close_gaps
from equator.formats.networks.projection import metres_per_unit, shapes_in_lon_lat
from equator.formats.networks.roads import Flow, Network, Road, number_stretches
from equator.formats.options import Reading, count, refusal
from equator.formats.tables.table import Table

TOLERANCE = 1.0
# Up to one crossing in this many lines may well be bridges that no column marks.
_LINES_PER_BRIDGE = 100


def network_of(tables: list[Table], clip: Table | None, reading: Reading) -> Network:
    name = ", ".join(table.name for table in tables)
    network = Network(name, tables[0].format, [], crs=tables[0].crs)
    _bring_together(tables, network, reading)
    for table in tables:
        _keep_near(table, clip)
        layers.keep_open(table)
        network.chosen |= set(table.chosen)
    if not (tables := [table for table in tables if table.rows]):
        raise refusal(name, "no street is left; see the options `mode=all`, `clip` and `layer`")
    parts = [layers.drawn(table) for table in tables]
    raw = all(table.format == OSM for table in tables)
    drawing, heights = _drawing(network, parts, raw, reading)
    if len(drawing.path):
        drawing = _join(drawing, network, raw, reading)
    if not len(drawing.path):
        raise refusal(name, "there are no roads between two different nodes")
    cuts = _cuts(drawing)
    given = dict(enumerate(map(str, heights.astype(np.int64).tolist()))) if raw else {}
    ids = _node_ids(drawing.path[cuts], given or _given_ids(tables, parts, drawing))
    points: list[Point] = list(zip(*drawing.points.T.tolist(), strict=True))
    network.points = {node: points[vertex] for vertex, node in ids.items()}
    network.roads = _without_repeats(name, _stretches(drawing, cuts, parts, ids, points), reading)
    number_stretches(network.roads)
    reading.note(
        name,
        f"joined {count(len(drawing.levels), 'line')} wherever they share a vertex, and made an "
        "edge of each stretch between two junctions",
    )
    return network


def _bring_together(tables: list[Table], network: Network, reading: Reading) -> None:
    if len({LON_LAT if is_wgs_84(table.crs or "") else table.crs for table in tables}) == 1:
        return
    for table in tables:
        crs = table.crs if table.crs not in (None, LON_LAT) else reading.options.crs or LON_LAT
        shapes = shapes_in_lon_lat(table.shapes, crs, table.name, reading)
        if shapes is None:
            cause = "this layer's coordinate system is unknown, and differs from the others'"
            raise table.refuse(f"{cause}; name it, as in option `crs=EPSG:32618`")
        table.shapes, table.crs = list(shapes), LON_LAT
    network.crs, network.converted = LON_LAT, True


def _keep_near(table: Table, clip: Table | None) -> None:
    """The network is clipped once it is made. This saves making the rest of a country first."""
    if clip and clip.shapes and table.format == OSM and is_wgs_84(clip.crs or LON_LAT):
        box = shapely.box(*shapely.total_bounds(clip.shapes))
        if not table.reading.options.crs:
            table.keep(shapely.intersects(box, table.shapes).tolist())


def _drawing(
    network: Network, parts: list[layers.Drawn], raw: bool, reading: Reading
) -> tuple[Drawing, Any]:
    offsets = np.cumsum([0, *(len(part.roads) for part in parts)])
    line = np.concatenate([part.line + at for part, at in zip(parts, offsets, strict=False)])
    points = np.concatenate([part.points for part in parts])
    # Beside a layer of the user's own, raw ways meet it by position, as it has no node ids.
    heights = np.concatenate([part.heights * (raw or not part.raw) for part in parts])
    path, firsts = number_vertices(heights[:, None] if raw else np.column_stack([points, heights]))
    corners = [points.min(axis=0), np.median(points, axis=0), points.max(axis=0)]
    crs = LON_LAT if network.converted else reading.options.crs or network.crs
    scale = np.array(metres_per_unit([(x, y) for x, y in np.array(corners).tolist()], crs))
    levels = np.array([level for part in parts for level in part.levels], np.int64)
    pinned = (heights[firsts] != 0) & (not raw)
    drawing = Drawing(network.name, points[firsts], scale, pinned, path, line, levels)
    return drawing.tidied(), heights[firsts]


def _join(drawing: Drawing, network: Network, raw: bool, reading: Reading) -> Drawing:
    """Mappers of OpenStreetMap say which ways meet, so nothing more is joined there unasked."""
    name, options = network.name, reading.options
    tolerance = (0 if raw else TOLERANCE) if options.tolerance is None else options.tolerance
    if tolerance:
        drawing, network.joins, wide = close_gaps(drawing, tolerance)
        if network.joins:
            widest = max(join["metres"] for join in network.joins)
            what = f"{count(len(network.joins), 'gap')} of up to {widest:g} m"
            how = f"ends within {tolerance:g} m of a line join it; undo with option `tolerance=0`"
            reading.note(name, f"joined lines across {what} ({how})")
        if wide:
            least = min(wide, key=lambda gap: gap["metres"])
            reading.warn(
                name,
                f"{count(len(wide), 'dead end')} within {SUSPECT:g} m of another line stayed apart "
                f"from it, the nearest by {least['metres']:.1f} m at ({least['x']:.8g}, "
                f"{least['y']:.8g}); if they meet, set option `tolerance={SUSPECT:g}`",
            )
    if len(drawing.path) and (
        options.join_crossings or (options.join_crossings is None and not raw)
    ):
        found = crossings.find_crossings(drawing)
        marks = crossings.marks_of(found, drawing)
        what = f"lines cross with no shared vertex at {count(len(marks), 'place')}"
        if marks and options.join_crossings:
            reading.note(name, f"{what}, and were joined there, as asked")
            network.joins += [mark | {"metres": 0.0} for mark in marks]
            return crossings.join_crossings(found, drawing)
        if marks:
            network.crossings = marks
            tell = (
                reading.warn
                if len(marks) * _LINES_PER_BRIDGE >= len(drawing.levels)
                else reading.note
            )
            how = "if these are junctions, set option `join_crossings=true`"
            tell(name, f"{what}, which were taken for bridges or tunnels; {how}")
    return drawing


def _cuts(drawing: Drawing) -> Ints:
    """The positions in the path where a line ends or lines part, not where two run together."""
    path, line = drawing.path, drawing.line
    junctions = drawing.degrees != 2
    junctions[path[drawing.tips]] = True
    junctions[path[1:-1][(path[:-2] == path[2:]) & (line[:-2] == line[2:])]] = True
    cuts = np.flatnonzero(junctions[path])
    # A loop leads nowhere, but places lie along it, so it becomes two edges.
    loops = (path[cuts[1:]] == path[cuts[:-1]]) & (line[cuts[1:]] == line[cuts[:-1]])
    for first, last in zip(cuts[:-1][loops], cuts[1:][loops], strict=True):
        junctions[np.sort(path[first + 1 : last])[(last - first - 1) // 2]] = True
    return np.flatnonzero(junctions[path])


def _node_ids(junctions: Ints, given: dict[int, str]) -> dict[int, str]:
    taken = set(given.values())
    fresh = (node for number in counting(1) if (node := f"n{number}") not in taken)
    return {
        vertex: given.get(vertex) or next(fresh) for vertex in dict.fromkeys(junctions.tolist())
    }


def _given_ids(tables: list[Table], parts: list[layers.Drawn], drawing: Drawing) -> dict[int, str]:
    """The names of the lines' ends, if they tally with the drawing."""
    tips = drawing.tips.reshape(-1, 2)
    ends = dict(zip(drawing.line[tips[:, 0]].tolist(), drawing.path[tips].tolist(), strict=True))
    ids: dict[int, str] = {}
    offset = 0
    for table, part in zip(tables, parts, strict=True):
        if not table.has("from", "to"):
            return {}
        columns = [table.find("from"), table.find("to")]
        # OSMnx's undirected edges have u and v either way round, but `from` and `to` as drawn.
        if {"u", "v", "from", "to"} <= set(table.keys):
            columns = [table.keys.index("from"), table.keys.index("to")]
        starts, finishes = map(table.texts, columns)
        rows = [None, *part.rows, None]
        for line, row in enumerate(part.rows):
            vertices = ends.get(offset + line, ())
            for vertex, names, other in zip(vertices, (starts, finishes), (0, 2), strict=False):
                node = names[row] or ""
                if rows[line + other] != row and ids.setdefault(vertex, node) != node:
                    ids[vertex] = ""
        offset += len(part.rows)
    if "" in ids.values() or len(set(ids.values())) < len(ids):
        tables[0].note("from and to do not tally with the lines' ends, so the lines decide")
        return {}
    return ids


def _stretches(
    drawing: Drawing,
    cuts: Ints,
    parts: list[layers.Drawn],
    ids: dict[int, str],
    points: list[Point],
) -> Iterator[Road]:
    roads = [road for part in parts for road in part.roads]
    backwards = [flag for part in parts for flag in part.backwards]
    path = drawing.path.tolist()
    course = [points[vertex] for vertex in path]
    inside = drawing.line[cuts[1:]] == drawing.line[cuts[:-1]]
    firsts, lasts = cuts[:-1][inside], cuts[1:][inside]
    lines = drawing.line[firsts]
    # In the order of travel.
    order = np.lexsort((np.where(np.array(backwards)[lines], -firsts, firsts), lines))
    for line, first, last in zip(*(a[order].tolist() for a in (lines, firsts, lasts)), strict=True):
        whole, shape = roads[line], tuple(course[first : last + 1])
        road = Road(ids[path[first]], ids[path[last]], whole.flow, whole.id, whole.name, shape)
        road.protectable, road.terms = whole.protectable, whole.terms
        if backwards[line]:
            road.reverse()
        yield road


def _without_repeats(name: str, stretches: Iterator[Road], reading: Reading) -> list[Road]:
    """A stretch that is drawn twice, as it is once for each direction, is one road."""
    apart = reading.options.opposite_arcs == "keep"
    roads: dict[tuple[Any, ...], Road] = {}
    repeats = 0
    for road in stretches:
        as_drawn = road.start < road.end or (apart and road.directed)
        ends = (road.start, road.end) if as_drawn else (road.end, road.start)
        first = roads.setdefault((ends, road.shape if as_drawn else road.shape[::-1]), road)
        if first is not road:
            repeats += 1
            first.absorb(road)
            if not road.directed or road.start != first.start:
                first.flow = Flow.TWO_WAY
    if repeats:
        text = f"merged {repeats:,} of the stretches with another on the very same line"
        reading.note(name, text)
    return list(roads.values())
