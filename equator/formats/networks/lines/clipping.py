"""Cut a network to a polygon. A street that crosses the border ends there, at a new node."""

from dataclasses import replace
from itertools import count as counting
from typing import Any

import shapely

from equator.formats.networks.geometry import Point
from equator.formats.networks.roads import Network, number_stretches
from equator.formats.options import Reading, count, refusal


def clip_network(network: Network, area: Any, reading: Reading) -> None:
    points = network.points
    if not all(road.start in points and road.end in points for road in network.roads):
        raise refusal(network.name, "a network can be clipped only if all its nodes have positions")
    shapely.prepare(area)
    fresh = (node for number in counting(1) if (node := f"border{number}") not in points)
    kept, cut = [], 0
    for road in network.roads:
        shape = road.shape or (points[road.start], points[road.end])
        line = shapely.linestrings(shape)
        if area.covers(line):
            kept.append(road)
        elif area.intersects(line):
            parts = [p for p in shapely.get_parts(line.intersection(area)) if p.length]
            merged = shapely.line_merge(shapely.MultiLineString(parts), directed=True)
            pieces = []
            for part in shapely.get_parts(merged):
                run: tuple[Point, ...] = tuple(part.coords)
                start = road.start if run[0] == shape[0] else next(fresh)
                end = road.end if run[-1] == shape[-1] else next(fresh)
                points.setdefault(start, run[0])
                points.setdefault(end, run[-1])
                pieces.append(replace(road, start=start, end=end, shape=run))
            number_stretches(pieces)
            kept += pieces
            cut += bool(pieces)
    if not kept:
        west, south, east, north = shapely.MultiPoint(list(points.values())).bounds
        extent = f"{west:.7g},{south:.7g},{east:.7g},{north:.7g}"
        raise refusal("clip", f"no street lies inside it; the map's own box is {extent}")
    what = f"{count(len(kept), 'edge')} of {len(network.roads):,} lie inside the clip"
    reading.note(network.name, f"{what}; {cut:,} of them were cut at its border")
    network.roads = kept
    network.points = {node: points[node] for node in network.nodes()}
    for marks in (network.joins, network.crossings):
        marks[:] = [mark for mark in marks if shapely.intersects_xy(area, mark["x"], mark["y"])]
