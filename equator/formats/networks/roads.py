"""A street network as a file gives it, and the joining of each two-way street's two arcs."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from enum import Enum, auto

from equator.formats.networks.geometry import Point
from equator.formats.options import Reading, count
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

    @property
    def directed(self) -> bool:
        return self.flow in (Flow.ARC, Flow.ONE_WAY)

    def reverse(self) -> None:
        self.start, self.end, self.shape = self.end, self.start, self.shape[::-1]


@dataclass
class Network:
    name: str
    format: str
    roads: list[Road]
    points: dict[str, Point] = field(default_factory=dict)
    names: dict[str, str] = field(default_factory=dict)
    closed: set[str] = field(default_factory=set)  # Nodes with no through traffic.
    listed: list[str] = field(default_factory=list)  # Nodes that the file lists, in its order.
    crs: str | None = None
    marked: Table | None = None  # Nodes whose attributes may make them sources and targets.

    def nodes(self) -> dict[str, None]:
        """The nodes that roads touch, in the file's order."""
        touched = dict.fromkeys(node for road in self.roads for node in (road.start, road.end))
        return {node: None for node in self.listed if node in touched} | touched


def join_opposites(network: Network, reading: Reading) -> None:
    """Make one undirected edge of each pair of opposite arcs: one checkpoint guards both."""
    if reading.options.opposite_arcs == "keep":
        return
    before = len(network.roads)
    # Arcs that follow the same line pair first, so that parallel roads keep their own shapes.
    _pair(network, Flow.TWO_WAY_ROW, _course)
    _pair(network, Flow.ARC, _course)
    apart = _pair(network, Flow.ARC, lambda road: None)
    if joined := before - len(network.roads):
        text = f"merged {count(joined, 'pair')} of opposite arcs, each into one two-way edge"
        if unlike := sum(kept.shape != gone.shape[::-1] for kept, gone in apart):
            text += f"; {unlike:,} of them had a different line each way"
        reading.note(network.name, f"{text} (undo with option `opposite_arcs=keep`)")


def _course(road: Road) -> Hashable:
    return min(road.shape, road.shape[::-1]) if len(road.shape) > 2 else road.name


def _pair(
    network: Network, flow: Flow, likeness: Callable[[Road], Hashable]
) -> list[tuple[Road, Road]]:
    waiting: dict[Hashable, list[Road]] = {}
    kept, pairs = [], []
    for road in network.roads:
        if road.flow is flow:
            like = likeness(road), road.protectable
            if opposites := waiting.get((road.end, road.start, like)):
                first = opposites.pop(0)
                first.flow, first.name = Flow.TWO_WAY, first.name or road.name
                pairs.append((first, road))
                continue
            waiting.setdefault((road.start, road.end, like), []).append(road)
        kept.append(road)
    network.roads = kept
    return pairs
