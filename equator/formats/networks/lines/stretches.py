"""Cut joined lines at their junctions, and name those."""

from collections.abc import Callable
from itertools import count as counting

import numpy as np

from equator.formats.networks.edge_tables import end_columns
from equator.formats.networks.geometry import Point
from equator.formats.networks.lines import layers
from equator.formats.networks.lines.drawing import Drawing, Ints
from equator.formats.networks.roads import Flow, Network, Road, number_stretches
from equator.formats.options import Reading
from equator.formats.tables.table import Table


def cut_into_roads(
    drawing: Drawing,
    parts: list[layers.Drawn],
    given: Callable[[int], str | None],
    network: Network,
    reading: Reading,
) -> None:
    """Give the network its roads and nodes. `given` has a vertex's own id, if any."""
    cuts = _cuts(drawing)
    ids = _node_ids(drawing.path[cuts], given)
    points: list[Point] = list(zip(*drawing.points.T.tolist(), strict=True))
    network.points = {node: points[vertex] for vertex, node in ids.items()}
    wholes = [road for part in parts for road in part.roads]
    backwards = [flag for part in parts for flag in part.backwards]
    inside = drawing.line[cuts[1:]] == drawing.line[cuts[:-1]]
    firsts, lasts = cuts[:-1][inside], cuts[1:][inside]
    lines = drawing.line[firsts]
    # In the order of travel.
    order = np.lexsort((np.where(np.array(backwards)[lines], -firsts, firsts), lines))
    firsts, lasts, lines = firsts[order], lasts[order], lines[order]
    path = drawing.path.tolist()
    course = [points[vertex] for vertex in path]
    for line, first, last in zip(lines.tolist(), firsts.tolist(), lasts.tolist(), strict=True):
        whole, shape = wholes[line], tuple(course[first : last + 1])
        road = Road(ids[path[first]], ids[path[last]], whole.flow, whole.id, whole.name, shape)
        road.protectable, road.terms = whole.protectable, whole.terms
        if backwards[line]:
            road.reverse()
        network.roads.append(road)
    # Lines part only at junctions, so two stretches with a segment in common are the same.
    segments = drawing.segments
    tips = segments.steps[np.searchsorted(segments.positions, [firsts, lasts - 1])]
    _merge_repeats(network, tips.min(axis=0), reading)
    number_stretches(network.roads)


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


def _node_ids(junctions: Ints, given: Callable[[int], str | None]) -> dict[int, str]:
    own = {vertex: given(vertex) for vertex in dict.fromkeys(junctions.tolist())}
    taken = set(own.values())
    fresh = (node for number in counting(1) if (node := f"n{number}") not in taken)
    return {vertex: node or next(fresh) for vertex, node in own.items()}


def given_ids(tables: list[Table], parts: list[layers.Drawn], drawing: Drawing) -> dict[int, str]:
    """The names of the lines' ends, if they tally with the drawing."""
    tips = drawing.tips.reshape(-1, 2)
    ends = dict(zip(drawing.line[tips[:, 0]].tolist(), drawing.path[tips].tolist(), strict=True))
    ids: dict[int, str] = {}
    offset = 0
    for table, part in zip(tables, parts, strict=True):
        if not table.has("from", "to"):
            return {}
        starts, finishes = map(table.texts, end_columns(table))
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


def _merge_repeats(network: Network, courses: Ints, reading: Reading) -> None:
    """A stretch that is drawn twice, as it is once for each direction, is one road."""
    apart = reading.options.opposite_arcs == "keep"
    firsts: dict[tuple[int, str], Road] = {}
    repeats = set()
    for at in np.flatnonzero(np.bincount(courses)[courses] > 1).tolist():
        road = network.roads[at]
        first = firsts.setdefault(
            (courses[at], road.start if apart and road.directed else ""), road
        )
        if first is not road:
            repeats.add(at)
            first.absorb(road)
            if not road.directed or road.start != first.start:
                first.flow = Flow.TWO_WAY
    if repeats:
        network.roads = [road for at, road in enumerate(network.roads) if at not in repeats]
        text = f"merged {len(repeats):,} of the stretches with another on the very same line"
        reading.note(network.name, text)
