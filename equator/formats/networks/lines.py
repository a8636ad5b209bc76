"""Drawn lines to a network: they join at shared vertices, and are cut at the junctions."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import groupby, pairwise

from equator.formats.networks import attributes
from equator.formats.networks.geometry import LON_LAT, Point, in_degrees
from equator.formats.networks.roads import Flow, Network, Road
from equator.formats.options import Reading, count, refusal
from equator.formats.tables.table import Table


@dataclass
class Lines:
    """For each row of the table, the runs of points that it draws."""

    table: Table
    runs: list[list[list[Point]]]
    format: str


def network_of(layers: list[Lines], reading: Reading) -> Network:
    name = ", ".join(layer.table.name for layer in layers)
    if len({LON_LAT if _in_degrees(layer) else layer.table.crs for layer in layers}) > 1:
        raise refusal(name, "the layers are in different coordinate systems; save them in one")
    drawn = [road for layer in layers for road in _drawn(layer)]
    junctions = _junctions(drawn)
    ids = _given_ids(layers) or {}
    taken = set(ids.values())
    fresh = (f"n{number}" for number in range(1, len(junctions) + len(taken) + 1))
    for point in junctions:
        if point not in ids:
            ids[point] = next(node for node in fresh if node not in taken)
    stretches = []
    for road in drawn:
        cuts = [index for index, point in enumerate(road.shape) if point in junctions]
        for first, last in pairwise(cuts):
            shape = road.shape[first : last + 1]
            stretches.append(replace(road, start=ids[shape[0]], end=ids[shape[-1]], shape=shape))
    roads = _without_repeats(name, stretches, reading)
    _number_stretches(roads)
    reading.note(
        name,
        f"joined {count(len(drawn), 'line')} wherever they share a vertex, and made an edge of "
        "each stretch between two junctions; lines that only cross do not meet",
    )
    points = {ids[point]: point for point in junctions}
    return Network(name, layers[0].format, roads, points, crs=layers[0].table.crs)


def _in_degrees(layer: Lines) -> bool:
    return in_degrees(point for runs in layer.runs for run in runs for point in run)


def _drawn(layer: Lines) -> Iterator[Road]:
    table = layer.table
    roads = [Road("", "", Flow.TWO_WAY, name) for name in table.texts(table.take("edge"))]
    attributes.describe(roads, table)
    ways = attributes.one_way(table)
    flags = attributes.directed(table)
    implied = 0
    for road, way, flag, tags, runs in zip(
        roads, ways, flags, _tags(table), layer.runs, strict=True
    ):
        if flag is not None:
            way = int(flag)
        elif way is None and tags & {"roundabout", "motorway"}:
            way, implied = 1, implied + 1
        elif way is None:
            way = int(bool(table.reading.options.directed))
        for run in runs:
            shape = tuple(point for point, _ in groupby(run))
            if len(shape) > 1:
                flow = Flow.ONE_WAY if way else Flow.TWO_WAY
                yield replace(road, flow=flow, shape=shape[::-1] if way == -1 else shape)
    if implied and table.reading.options.one_way == "keep":
        what = f"{count(implied, 'line')} of roundabouts and motorways"
        table.note(f"took {what} as one-way, as OpenStreetMap does where no tag says otherwise")


def _tags(table: Table) -> list[set[str]]:
    columns = [n for n, label in enumerate(table.keys) if label in ("junction", "highway")]
    return [{row[column] for column in columns} for row in table.rows]


def _junctions(drawn: list[Road]) -> dict[Point, None]:
    """Where a line ends or lines part. Two that run together do not meet at every vertex."""
    visits = Counter(point for road in drawn for point in road.shape)
    ends = {road.shape[end] for road in drawn for end in (0, -1)}
    neighbours: dict[Point, set[Point]] = {}
    for road in drawn:
        for before, point, after in zip(road.shape, road.shape[1:], road.shape[2:], strict=False):
            if before == after:
                ends.add(point)
            elif visits[point] > 1:
                neighbours.setdefault(point, set()).update((before, after))
    return {point: None for point in visits if point in ends or len(neighbours.get(point, ())) > 2}


def _given_ids(layers: list[Lines]) -> dict[Point, str] | None:
    """The names of the lines' ends (OSMnx's `u` and `v`), if they tally with the drawing."""
    ids: dict[Point, str] = {}
    for layer in layers:
        table = layer.table
        if not table.has("from", "to"):
            return None
        columns = table.texts(table.find("from")), table.texts(table.find("to"))
        rows = [row for row in zip(*columns, layer.runs, strict=True) if row[2]]
        for start, end, runs in rows:
            for node, point in ((start, runs[0][0]), (end, runs[-1][-1])):
                if node is None or ids.setdefault(point, node) != node:
                    table.note("the lines' from and to do not tally with their ends; not used")
                    return None
    return ids


def _without_repeats(name: str, stretches: list[Road], reading: Reading) -> list[Road]:
    """A stretch that is drawn twice, as it is once for each direction, is one road."""
    apart = reading.options.opposite_arcs == "keep"
    roads: dict[tuple[Point, ...], Road] = {}
    for road in stretches:
        course = road.shape if apart and road.directed else min(road.shape, road.shape[::-1])
        first = roads.setdefault(course, road)
        if not road.directed or road.shape != first.shape:
            first.flow = Flow.TWO_WAY
        first.name = first.name or road.name
    if repeats := len(stretches) - len(roads):
        reading.note(
            name, f"merged {repeats:,} of the stretches with another on the very same line"
        )
    return list(roads.values())


def _number_stretches(roads: list[Road]) -> None:
    """The stretches of the line `way/7` are `way/7#1`, `way/7#2` and so on."""
    totals = Counter(road.id for road in roads)
    seen: Counter[str] = Counter()
    for road in roads:
        if road.id and totals[road.id] > 1:
            seen[road.id] += 1
            road.id = f"{road.id}#{seen[road.id]}"
