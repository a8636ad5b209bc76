"""An invented river town: a street grid bent along a meandering river, with five bridges.

A junction is (column, row). Columns run downstream; rows count away from the river, which flows
between rows -1 and 1, so row 0 does not exist.
"""

import math
from collections.abc import Iterator
from itertools import pairwise
from random import Random
from typing import Any

import networkx as nx

Junction = tuple[int, int]

BLOCK = 115.0  # metres
# In the open Atlantic, so that nobody takes the town for a real one.
LONGITUDE, LATITUDE = -30.0, 45.0

CROSS_STREETS = (
    "Heron Osier Teasel Fuller Dyer Tanner Cooper Chandler Mercer Glover Saddler Mason Abbey "
    "Minster Castle Guild Corn Salt Wool Malt Hop Barley Kiln Forge Anchor Ferry Lock Weir "
    "Sluice Marsh Reed Sedge Plover"
)
NORTH_STREETS = "Fish High Market Priory College Orchard Vine Beacon Quarry Windmill Heath"
SOUTH_STREETS = "Wharf Foundry Station Union Albion Garden Meadow Elm Hazel Paddock Common"
BRIDGES = {
    -11: "Mill Bridge",
    -5: "Cooper's Bridge",
    0: "Old Bridge",
    5: "Iron Bridge",
    12: "Weir Bridge",
}
ROADS_IN = {
    "West Road": ((-14, -3), (-1, -0.2)),
    "Downs Road": ((-10, -7), (-0.8, -0.7)),
    "Drovers' Way": ((-5, -9), (-0.3, -0.8)),
    "Coast Road": ((0, -9), (0.2, -0.8)),
    "Airfield Road": ((5, -9), (0.6, -0.7)),
    "Harbour Road": ((12, -5), (1, -0.4)),
    "Moor Road": ((-5, 9), (-0.7, 0.6)),
    "Forest Road": ((12, 5), (0.9, 0.5)),
}
TARGETS = {
    "Power station": ((8, 4), 100),
    "Hospital": ((-7, 5), 85),
    "Town hall": ((0, 3), 70),
    "Waterworks": ((-11, -2), 60),
    "Railway station": ((3, -4), 55),
    "College": ((2, 7), 45),
    "Stadium": ((9, -4), 30),
}
PARKS = {(-3, 6), (-2, 6), (-3, 7), (-2, 7), (-7, -5), (-8, -5), (7, -3), (7, -4), (6, 6)}


def river_town() -> dict[str, Any]:
    rng = Random(7)
    town = _streets(rng)
    offsets = {node: (rng.gauss(0, 0.07), rng.gauss(0, 0.07)) for node in sorted(town)}
    sources = [_add_road_in(town, offsets, name, *road) for name, road in ROADS_IN.items()]
    labels = {node: f"j{number}" for number, node in enumerate(sorted(town), 1)}
    labels |= dict(zip(sources, ROADS_IN, strict=True))
    labels |= {node: name for name, (node, _) in TARGETS.items()}

    def plan(node: Junction) -> complex:
        return complex(*node) + complex(*offsets[node])

    def course(start: Junction, end: Junction) -> list[list[float]]:
        steps = 2 * math.ceil(abs(plan(end) - plan(start)) - 0.4)
        return [
            _place(plan(start) + (plan(end) - plan(start)) * i / steps) for i in range(steps + 1)
        ]

    return {
        "name": "River town",
        "compare": ["fixed", "randomized"],
        "game": {
            "kind": "network",
            "crs": "EPSG:4326",
            "resources": 4,
            "detection": 0.7,
            "sources": list(ROADS_IN),
            "targets": [
                {"node": name, "name": name, "value": value} for name, (_, value) in TARGETS.items()
            ],
            "nodes": [[labels[node], *_place(plan(node))] for node in sorted(town)],
            "edges": [
                {"from": labels[a], "to": labels[b], "name": name, "geometry": course(a, b)}
                for a, b, name in sorted(town.edges(data="name"))
            ],
        },
    }


def _streets(rng: Random) -> nx.Graph:
    """The grid inside the town's outline, less its parks and some side streets."""
    town = nx.Graph()
    for start, end, name in _grid():
        if _built_up(start) and _built_up(end):
            town.add_edge(start, end, name=name)
    landmarks = {node for node, _ in TARGETS.values()}
    for start, end in sorted(town.edges):
        main_road = (start[0] == end[0] and start[0] in BRIDGES) or (
            start[1] == end[1] and abs(start[1]) in (1, 3)
        )
        spare = min(town.degree[start], town.degree[end]) > 2 and not {start, end} & landmarks
        if spare and not main_road and rng.random() < 0.06 + 0.022 * abs(start[1]):
            town.remove_edge(start, end)
    return town.subgraph(max(nx.connected_components(town), key=len)).copy()


def _grid() -> Iterator[tuple[Junction, Junction, str]]:
    for column, name in enumerate(CROSS_STREETS.split(), -16):
        for side, suffix in ((1, "Lane"), (-1, "Row")):
            for near, far in pairwise(range(side, 12 * side, side)):
                yield (column, near), (column, far), f"{name} {suffix}"
    for side, quay, names in ((1, "North", NORTH_STREETS), (-1, "South", SOUTH_STREETS)):
        streets = [f"{quay} Quay", *(f"{name} Street" for name in names.split())]
        for row, name in enumerate(streets, 1):
            for column in range(-16, 16):
                yield (column, row * side), (column + 1, row * side), name
    for column, name in BRIDGES.items():
        yield (column, -1), (column, 1), name


def _built_up(node: Junction) -> bool:
    column, row = node
    ragged = 1 + 0.07 * math.sin(5 * math.atan2(row, column) + 1)
    return node not in PARKS and math.hypot(column / 15.8, row / 10.2) < ragged


def _add_road_in(
    town: nx.Graph,
    offsets: dict[Junction, tuple[float, float]],
    name: str,
    near: Junction,
    heading: tuple[float, float],
) -> Junction:
    """Add a country road that joins the town's outline, and return its far end."""
    far = (round(near[0] + 4 * heading[0]), round(near[1] + 4 * heading[1]))
    gate = min(sorted(town), key=lambda node: math.dist(node, far))
    town.add_edge(gate, far, name=name)
    offsets[far] = (0.0, 0.0)
    return far


def _place(point: complex) -> list[float]:
    """The longitude and latitude of a point of the plan."""
    along, across = point.real, point.imag
    meander = math.exp(-abs(across) / 7)
    x = along * (1 + 0.012 * abs(across)) - 0.3 * across * math.cos(along / 4.2 + 0.5) * meander
    y = across + 1.9 * math.sin(along / 4.2 + 0.5) * meander - 0.1 * along
    x += 0.35 * math.sin(across / 2.6)
    degree = 111_320
    return [
        round(LONGITUDE + x * BLOCK / (degree * math.cos(math.radians(LATITUDE))), 5),
        round(LATITUDE + y * BLOCK / degree, 5),
    ]
