"""A source or a target: how it was given, and the nodes that it comes to."""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from equator.games.network.map.roads import Roads
from equator.model.errors import InvalidInput
from equator.model.network import Source, Target
from equator.model.validation import quoted
from equator.numerics.arrays import Ints, ints
from equator.numerics.indexing import look_up

WAYS = ("node", "nodes", "area", "outside", "beyond")


class Join(NamedTuple):
    """Where a place that lies on no street was put."""

    street: int | None
    point: tuple[float, float]
    metres: float


@dataclass(eq=False)
class Place:
    role: str  # "source" or "target"
    index: int
    row: Source | Target
    way: str  # one of WAYS, or "point"
    nodes: Ints = field(default_factory=lambda: ints([]))
    position: tuple[float, float] | None = None
    join: Join | None = None

    @property
    def pointer(self) -> str:
        return f"/game/{self.role}s/{self.index}"

    @property
    def label(self) -> str:
        """Where it is in the game's JSON, and its name."""
        name = f" ({quoted(self.row.name)})" if self.row.name else ""
        return f"{self.role}s/{self.index}{name}"

    @property
    def is_named(self) -> bool:
        """Whether its nodes are given by id, and need no geometry."""
        return self.way in {"node", "nodes"} and not self.row.radius


def read_places(roads: Roads) -> list[Place]:
    """The sources and then the targets, with the nodes that they name."""
    sources = [_read("source", at, row, roads) for at, row in enumerate(roads.spec.sources)]
    return sources + [_read("target", at, row, roads) for at, row in enumerate(roads.spec.targets)]


def nodes_of(places: list[Place]) -> Ints:
    return np.concatenate([ints([]), *(place.nodes for place in places)])


def _read(role: str, index: int, row: Source | Target, roads: Roads) -> Place:
    ways = [way for way in WAYS if getattr(row, way, None) is not None]
    place = Place(role, index, row, ways[0] if ways else "point")
    if len(ways) > 1:
        detail = f'give "{ways[0]}" or "{ways[1]}", not both; two places take two rows'
        raise InvalidInput.at(place.pointer, detail)
    if not ways and (row.x is None or row.y is None):
        detail = 'give a "node", or both "x" and "y", or "nodes", or an "area"'
        raise InvalidInput.at(place.pointer, detail)
    if row.radius and place.way in {"outside", "beyond"}:
        raise InvalidInput.at(f"{place.pointer}/radius", f'has no meaning with "{place.way}"')
    if names := row.nodes or ([] if row.node is None else [row.node]):
        suffix = "/nodes/{}" if row.nodes else "/node" * (role == "target")
        found = look_up(names, roads.node_index, place.pointer + suffix, "is in no edge")
        place.nodes = np.unique(found)
    return place
