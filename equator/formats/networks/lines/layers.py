"""What a layer's rows draw: the roads that they stand for, and their vertices."""

from typing import Any, NamedTuple

import numpy as np
import shapely

from equator.formats.maps.osm import OSM
from equator.formats.maps.shapes import simple_parts
from equator.formats.networks import attributes
from equator.formats.networks.lines.drawing import Floats, Ints
from equator.formats.networks.roads import Flow, Road
from equator.formats.networks.streets import directions, tags
from equator.formats.networks.streets.kinds import keep_streets
from equator.formats.options import Mode
from equator.formats.tables.table import Table


class Drawn(NamedTuple):
    roads: list[Road]  # One for each line, with no ends or shape yet.
    backwards: list[bool]  # Whether traffic runs against the line.
    levels: list[int]
    rows: list[int]  # Of each line, in the table.
    line: Ints  # Of each vertex.
    points: Floats
    heights: Floats  # What tells two vertices at one place apart: a node's id, or a level.
    raw: bool  # Whether the heights are the ids of nodes.


def mode_of(table: Table) -> Mode | None:
    """Raw data has every kind of way. A layer has those that its maker chose."""
    return table.reading.options.mode or ("drive" if table.format == OSM else None)


def keep_open(table: Table) -> None:
    keep_streets(table, mode_of(table))
    directions.drop_closed(table)


def drawn(table: Table) -> Drawn:
    roads = [Road("", "", Flow.TWO_WAY, name) for name in table.texts(table.take("edge"))]
    flags = directions.directed(table)
    ways = tags.with_implied(table, directions.one_way(table))
    ways = tags.for_mode(table, ways, mode_of(table))
    for road, flag, way in zip(roads, flags, ways, strict=True):
        one_way = table.reading.options.directed if way is None else way
        road.flow = Flow.ONE_WAY if (one_way if flag is None else flag) else Flow.TWO_WAY
    attributes.describe(roads, table)
    runs, owners = _runs(table.shapes)
    rows = owners.tolist()
    levels = tags.levels(table)
    coordinates, line = shapely.get_coordinates(runs, include_z=True, return_index=True)
    heights = coordinates[:, 2] if table.format == OSM else np.zeros(len(line))
    if ends := tags.end_heights(table):
        starts = np.flatnonzero(np.diff(line, prepend=-1))
        heights[starts], heights[np.roll(starts, -1) - 1] = np.array(ends)[owners].T
    return Drawn(
        [roads[row] for row in rows],
        [ways[row] == -1 and roads[row].directed for row in rows],
        [levels[row] for row in rows],
        rows,
        line,
        coordinates[:, :2],
        heights,
        table.format == OSM,
    )


def _runs(shapes: Any) -> tuple[Any, Ints]:
    """The lines that shapes are made of, a polygon's being its rings; and each one's shape."""
    parts, owners = simple_parts(shapes)
    kinds = shapely.get_dimensions(parts)
    rings, polygons = shapely.get_rings(parts[kinds == 2], return_index=True)
    runs = np.concatenate([parts[kinds == 1], rings])
    owners = np.concatenate([owners[kinds == 1], owners[kinds == 2][polygons]])
    order = np.argsort(owners, kind="stable")
    return runs[order], owners[order]
