"""What lies around a point of a street map: its cross streets, and the nearest named street."""

import math
from collections import deque
from functools import cached_property
from typing import Any, NamedTuple

from equator.formats.export.streets import Street, StreetMap
from equator.formats.networks.geometry import Point

_COMPASS = ("east", "north", "west", "south")
# How many stretches of a street are followed in search of a named cross street.
_FARTHEST = 40


class Corner(NamedTuple):
    """The first cross street in one direction, and the stretches between it and the post."""

    name: str
    passed: list[Street]
    node: str


class Landmarks:
    def __init__(self, streets: StreetMap) -> None:
        self._map = streets
        self.named = [street for street in streets.streets if street.name]

    def names_at(self, node: str, own: str | None) -> list[str]:
        """The streets at a node but `own`. A merged street bears several names."""
        mine = name_parts(own)
        found = (
            name for street in self._map.meeting.get(node, ()) for name in name_parts(street.name)
        )
        return sorted({name for name in found if name not in mine})

    def corner(self, street: Street, node: str) -> Corner | None:
        """Follow a street through `node` for as long as there is one way on and no name."""
        passed: list[Street] = []
        while len(passed) < _FARTHEST:
            if names := self.names_at(node, street.name):
                return Corner(names[0], passed, node)
            onward = [
                other
                for other in self._map.meeting[node]
                if other.name == street.name and other is not street and other not in passed
            ]
            if len(onward) != 1:
                break
            passed.append(onward[0])
            node = onward[0].head if onward[0].tail == node else onward[0].tail
        return None

    def nearest(
        self, point: Point | None, nodes: list[str], own: str | None = None
    ) -> tuple[str, str] | None:
        """The nearest named street, and where the post lies from it."""
        if point and self.named:
            return self._nearest_on_map(point, own)
        queue, seen = deque(nodes if self.named else ()), set(nodes)
        while queue:
            node = queue.popleft()
            if names := self.names_at(node, own):
                return names[0], f"near {names[0]}"
            for street in self._map.meeting.get(node, ()):
                fresh = {street.tail, street.head} - seen
                seen |= fresh
                queue += fresh
        return None

    def _nearest_on_map(self, point: Point, own: str | None) -> tuple[str, str] | None:
        import shapely

        (names, lines), here = self._named_lines, shapely.Point(self._map.flat([point])[0])
        distances = shapely.distance(lines, here)
        for at in distances.argsort().tolist():
            if not name_parts(names[at]) & name_parts(own):
                if not self._map.on_earth or distances[at] < 5:
                    return names[at], f"near {names[at]}"
                side = bearing(*shapely.shortest_line(lines[at], here).coords)
                return names[at], f"{distance(distances[at])} {side} of {names[at]}"
        return None

    @cached_property
    def _named_lines(self) -> tuple[list[str], Any]:
        pairs = zip(self.named, self._map.lines(self.named), strict=True)
        drawn = [(street.name or "", line) for street, line in pairs if line]
        return [name for name, _ in drawn], self._map.geometries([line for _, line in drawn])


def name_parts(name: str | None) -> set[str]:
    return {part.strip() for part in (name or "").replace(" / ", ";").split(";")} - {""}


def bearing(start: Point, end: Point) -> str:
    angle = math.atan2(end[1] - start[1], end[0] - start[0])
    return _COMPASS[round(angle / (math.pi / 2)) % 4]


def distance(metres: float) -> str:
    if metres >= 995:
        return f"{metres / 1000:,.1f} km"
    return f"{max(1, round(metres)) if metres < 20 else round(metres / 10) * 10} m"
