"""A network game's JSON as a street map: what meets what, and where each street runs."""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from itertools import chain, islice, pairwise
from typing import Any, NamedTuple

from equator.formats.networks.geometry import Point, Projection, in_degrees, to_lon_lat
from equator.model.collector import collector_paused

Entry = Mapping[str, Any]
Line = list[Point]

_EDGE_FIELDS = ("from", "to", "id", "directed", "protectable", "name", "geometry")
_NODE_FIELDS = ("id", "x", "y", "name")
_ARRAYS, _OBJECTS = (list, tuple), (dict, Mapping)
_METRES_A_DEGREE = 111_195.0


class Street(NamedTuple):
    id: str
    tail: str
    head: str
    name: str | None
    one_way: bool
    geometry: Sequence[Sequence[float]] | None


def fields(row: Any, order: Sequence[str]) -> Entry:
    """A row of a game, which may be an object, an array or a bare id, as an object."""
    if isinstance(row, _ARRAYS):
        return dict(zip(order, row, strict=False))
    return row if isinstance(row, _OBJECTS) else {order[0]: row}


@collector_paused()
def streets_of(game: Entry) -> list[Street]:
    streets, directed, blank = [], bool(game.get("directed")), (None,) * len(_EDGE_FIELDS)
    for position, row in enumerate(game.get("edges") or ()):
        cells = (*row, *blank)[: len(blank)] if isinstance(row, _ARRAYS) else None
        tail, head, id_, one_way, _, name, geometry = cells or map(row.get, _EDGE_FIELDS)
        id_ = str(position if id_ is None else id_)
        one_way = directed if one_way is None else bool(one_way)
        streets.append(Street(id_, str(tail), str(head), name or None, one_way, geometry))
    return streets


class StreetMap:
    """Lines come in longitude and latitude if the game allows it, and else as they were given."""

    def __init__(self, game: Entry) -> None:
        self.streets = streets_of(game)
        self._crs = game.get("crs")
        self._places: dict[str, Point] = {}
        self.node_names: dict[str, str] = {}
        for row in game.get("nodes") or ():
            node = fields(row, _NODE_FIELDS)
            if node.get("x") is not None and node.get("y") is not None:
                self._places[str(node["id"])] = (node["x"], node["y"])
            if node.get("name"):
                self.node_names[str(node["id"])] = node["name"]

    @cached_property
    def by_id(self) -> dict[str, Street]:
        return {street.id: street for street in self.streets}

    @cached_property
    def meeting(self) -> dict[str, list[Street]]:
        """The streets at each node."""
        meeting = defaultdict(list)
        for street in self.streets:
            meeting[street.tail].append(street)
            if street.head != street.tail:
                meeting[street.head].append(street)
        return dict(meeting)

    @cached_property
    def mapped(self) -> bool:
        return any(map(self._given_line, self.streets))

    @cached_property
    def on_earth(self) -> bool:
        """Whether positions are longitudes and latitudes, and so distances are in metres."""
        if self._crs:
            return True
        ends = (street.geometry[0] for street in self.streets if street.geometry)
        return in_degrees(chain(self._places.values(), ((end[0], end[1]) for end in ends)))

    @cached_property
    def scale(self) -> Point:
        """What turns x and y into a plane on which lengths and angles are true."""
        line = self.line(next(filter(self._given_line, self.streets))) if self.mapped else []
        if not line or not self.on_earth:
            return 1.0, 1.0
        return _METRES_A_DEGREE * max(math.cos(math.radians(line[0][1])), 1e-3), _METRES_A_DEGREE

    def flat(self, line: Iterable[Point]) -> Line:
        wide, high = self.scale
        return [(x * wide, y * high) for x, y in line]

    def geometries(self, lines: Sequence[Line]) -> Any:
        """An array of Shapely's lines, on the plane."""
        import numpy as np
        import shapely

        points = np.array(list(chain.from_iterable(lines)), float).reshape(-1, 2) * self.scale
        owners = np.repeat(np.arange(len(lines)), np.array([len(line) for line in lines], int))
        return shapely.linestrings(points, indices=owners)

    def length(self, line: Line) -> float:
        return sum(math.dist(*pair) for pair in pairwise(self.flat(line)))

    def lines(self, streets: Iterable[Street]) -> list[Line]:
        """Each street's line from its tail; empty if it has no geometry and no placed ends."""
        lines = [self._given_line(street) for street in streets]
        if self._project is None or not any(lines):
            return lines
        points = iter(self._project(list(chain.from_iterable(lines))))
        return [list(islice(points, len(line))) for line in lines]

    def line(self, street: Street) -> Line:
        return self.lines([street])[0]

    def shape(self, entry: Entry) -> Line:
        """Where an item is: a street's line, a piece's part of it, or a junction's one point."""
        if entry.get("node") is not None:
            return self._junction(str(entry["node"]))
        street = self.street_of(entry)
        line = self.line(street) if street else []
        return self.part(line, *entry["along"]) if line and entry.get("along") else line

    def street_of(self, entry: Entry) -> Street | None:
        return self.by_id.get(str(entry["id"] if entry.get("edge") is None else entry["edge"]))

    def part(self, line: Line, start: float, end: float) -> Line:
        """A line between two shares of its length; one point if they are equal."""
        from shapely import LineString
        from shapely.ops import substring

        whole, (wide, high) = LineString(self.flat(line)), self.scale
        if not whole.length:
            return line[:1]
        part = substring(whole, start, end, normalized=True)
        return [(round(x / wide, 7), round(y / high, 7)) for x, y in part.coords]

    @cached_property
    def _project(self) -> Projection | None:
        return to_lon_lat(self._crs) if self._crs else None

    def _junction(self, node: str) -> Line:
        if place := self._places.get(node):
            return self._project([place]) if self._project else [place]
        for street in self.meeting.get(node, ()):
            if line := self.line(street):
                return [line[0] if street.tail == node else line[-1]]
        return []

    def _given_line(self, street: Street) -> Line:
        tail, head = self._places.get(street.tail), self._places.get(street.head)
        if not street.geometry or len(street.geometry) < 2:
            return [tail, head] if tail and head else []
        line = [(point[0], point[1]) for point in street.geometry]
        backward = tail and math.dist(tail, line[-1]) < math.dist(tail, line[0])
        return line[::-1] if backward else line
