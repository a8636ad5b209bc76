"""A game's edges as arrays, and the same with some of them cut into pieces."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple, Self

import numpy as np

from equator.games.network.map.names import Numbering
from equator.model.columns import cell, column
from equator.model.network import StreetMap
from equator.model.validation import quoted
from equator.numerics.arrays import Flags, Floats, Ints, floats, ints
from equator.numerics.graph import Graph
from equator.numerics.indexing import filled, index_ids


class Cuts(NamedTuple):
    """Points inside streets, in order of street and then of the share of its line before them."""

    streets: Ints
    shares: Floats


@dataclass(frozen=True, eq=False)
class Roads:
    """A road is a street, which is one of the user's edges, or a piece of one."""

    spec: StreetMap
    node_index: Numbering  # the user's nodes; cut points are numbered after them
    tails: Ints
    heads: Ints
    streets: Ints  # that each is, or is a piece of
    one_way: Flags
    closed: Ints  # nodes that a path may not cross
    cuts: Cuts

    @classmethod
    def of(cls, spec: StreetMap) -> Self:
        tails, heads = (column(spec.edges, name) or [] for name in ("from_", "to"))
        index = Numbering(column(spec.nodes, "id") or [], tails, heads)
        listed, *ends = index.columns
        if len(listed) and listed.max() < len(listed) - 1:
            index_ids([node.id for node in spec.nodes], "/game/nodes/{}/id")
        if given := column(spec.edges, "id"):
            plain = None not in given and len(set(given)) == len(given)
            if not plain:
                index_ids(_street_ids(given), "/game/edges/{}/id")
        one_way = filled(spec.edges, "directed", spec.directed) > 0
        closed = np.flatnonzero(filled(spec.nodes, "through", True) == 0)
        streets, no_cuts = np.arange(len(one_way)), Cuts(ints([]), floats([]))
        return cls(spec, index, ends[0], ends[1], streets, one_way, closed, no_cuts)

    @property
    def node_count(self) -> int:
        return len(self.node_index) + len(self.cuts.streets)

    @property
    def ends(self) -> tuple[Ints, Ints]:
        return self.tails, self.heads

    def graph(self, sources: Ints) -> Graph:
        return Graph.of(self.node_count, self.tails, self.heads, self.one_way, sources, self.closed)

    def cut(self, cuts: Cuts) -> "Roads":
        """Each street gives way to its pieces, in order from its tail."""
        counts = 1 + np.bincount(cuts.streets, minlength=len(self.streets))
        streets, points = np.repeat(self.streets, counts), np.arange(len(cuts.streets))
        tails, heads = self.tails[streets], self.heads[streets]
        before = cuts.streets + points
        heads[before] = tails[before + 1] = len(self.node_index) + points
        one_way = self.one_way[streets]
        return replace(self, tails=tails, heads=heads, streets=streets, one_way=one_way, cuts=cuts)

    @cached_property
    def street_ids(self) -> list[str]:
        return _street_ids(column(self.spec.edges, "id") or [None] * len(self.spec.edges))

    def street_id(self, street: int) -> str:
        given = cell(self.spec.edges, street, "id")
        return str(street) if given is None else given

    def street_name(self, street: int) -> str | None:
        return cell(self.spec.edges, street, "name")

    def mention(self, street: int) -> str:
        name = self.street_name(street)
        return f"street {quoted(name)}" if name else f"edge {quoted(self.street_id(street))}"

    @cached_property
    def pieces(self) -> dict[str, Ints]:
        """The roads that each cut street became."""
        cut = np.unique(self.cuts.streets)
        starts, ends = np.searchsorted(self.streets, [cut, cut + 1]).tolist()
        return {
            self.street_id(street): np.arange(start, end)
            for street, start, end in zip(cut.tolist(), starts, ends, strict=True)
        }

    @cached_property
    def _piece_ids(self) -> dict[int, str]:
        taken = set(self.street_ids) if self.pieces else set()
        return {
            road: _unused(f"{street}:{number}", taken)
            for street, roads in self.pieces.items()
            for number, road in enumerate(roads.tolist(), 1)
        }

    @cached_property
    def ids(self) -> list[str]:
        if not self.pieces:
            return self.street_ids
        ids = list(map(self.street_ids.__getitem__, self.streets.tolist()))
        for road, name in self._piece_ids.items():
            ids[road] = name
        return ids

    @cached_property
    def _point_ids(self) -> list[str]:
        taken = set(self.node_index)
        points = zip(self.cuts.streets.tolist(), self.cuts.shares.tolist(), strict=True)
        return [_unused(f"{self.street_id(at)}@{share:.3g}", taken) for at, share in points]

    def node_id(self, node: int) -> str:
        point = node - len(self.node_index)
        return self.node_index.name(node) if point < 0 else self._point_ids[point]

    def node_name(self, node: int) -> str | None:
        return cell(self.spec.nodes, node, "name") if node < len(self.spec.nodes) else None

    def describe(self, road: int) -> dict[str, Any]:
        street, ends = int(self.streets[road]), (self.tails[road], self.heads[road])
        entry: dict[str, Any] = {"id": self.street_id(street)}
        entry["from"], entry["to"] = (self.node_id(end) for end in ends)
        if name := self.street_name(street):
            entry["name"] = name
        if road in self._piece_ids:
            points = [end - len(self.node_index) for end in ends]
            along = [self.cuts.shares[p] if p >= 0 else end for end, p in enumerate(points)]
            entry["edge"], entry["along"] = entry["id"], [round(float(s), 6) for s in along]
            entry["id"] = self._piece_ids[road]
        return entry


def _street_ids(given: Sequence[Any]) -> list[str]:
    return [str(at if name is None else name) for at, name in enumerate(given)]


def _unused(name: str, taken: set[str]) -> str:
    while name in taken:
        name += "'"
    taken.add(name)
    return name
