"""A street network as a file gives it."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from enum import Enum, auto
from typing import Any

from equator.formats.networks.geometry import Point
from equator.formats.rules.terms import Terms
from equator.formats.tables.table import Table


class Flow(Enum):
    ARC = auto()  # One direction of travel: a one-way street, unless its opposite turns up.
    ONE_WAY = auto()
    TWO_WAY = auto()
    TWO_WAY_ROW = auto()  # Two-way, but the file may list it once in each direction.


@dataclass(slots=True)
class Road:
    start: str
    end: str
    flow: Flow
    id: str | None = None
    name: str | None = None
    shape: tuple[Point, ...] = ()
    protectable: bool = True
    tagged: bool | None = None  # Whether an arc's own tag calls its street one-way.
    terms: Terms | None = None

    @property
    def directed(self) -> bool:
        return self.flow in (Flow.ARC, Flow.ONE_WAY)

    def reverse(self) -> None:
        self.start, self.end, self.shape = self.end, self.start, self.shape[::-1]

    def absorb(self, other: "Road") -> None:
        """Take on what is said of the same road elsewhere. The less hopeful figure holds."""
        self.name = self.name or other.name
        if self.terms and other.terms and self.terms.said != other.terms.said:
            ours, theirs = self.terms.said, other.terms.said
            said = theirs | ours
            for name in ours.keys() & theirs.keys():
                said[name] = _BOTH.get(name, max)(ours[name], theirs[name])
            self.terms = replace(self.terms, said=said)
        self.terms = self.terms or other.terms


_BOTH: dict[str, Callable[[Any, Any], Any]] = {
    "detection": min,
    "group": lambda ours, theirs: tuple(dict.fromkeys(ours + theirs)),
}


@dataclass
class Network:
    name: str
    format: str
    roads: list[Road]
    points: dict[str, Point] = field(default_factory=dict)
    names: dict[str, str] = field(default_factory=dict)
    closed: set[str] = field(default_factory=set)  # Nodes with no through traffic.
    listed: list[str] = field(default_factory=list)  # Nodes that the file lists, in its order.
    crs: str | None = None  # As the file has it.
    converted: bool = False  # Whether the coordinates have become longitude and latitude.
    joins: list[dict[str, float]] = field(default_factory=list)  # Gaps that were closed.
    crossings: list[dict[str, float]] = field(default_factory=list)  # Those left unjoined.
    junctions: dict[str, str] = field(default_factory=dict)  # A game's own: their ids, by node.
    chosen: set[str] = field(default_factory=set)  # Fields of the `columns` option that it had.
    marked: Table | None = None  # Nodes whose attributes may make them sources and targets.

    def nodes(self) -> dict[str, None]:
        """The nodes that roads touch, in the file's order."""
        touched = dict.fromkeys(node for road in self.roads for node in (road.start, road.end))
        return {node: None for node in self.listed if node in touched} | touched


def number_stretches(roads: list[Road]) -> None:
    """The stretches of the line `way/7` are `way/7#1`, `way/7#2` and so on."""
    totals = Counter(road.id for road in roads)
    seen: Counter[str] = Counter()
    for road in roads:
        if road.id and totals[road.id] > 1:
            seen[road.id] += 1
            road.id = f"{road.id}#{seen[road.id]}"
