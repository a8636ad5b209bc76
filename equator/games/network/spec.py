"""The JSON of a network game, and its checking."""

from collections.abc import Sequence
from typing import Annotated, Any, Literal, NamedTuple

import numpy as np
from pydantic import BeforeValidator, Field, WithJsonSchema

from equator.arrays import floats, ints
from equator.games.network.game import Interdiction
from equator.games.network.graph import Graph
from equator.games.network.snapping import Snapper
from equator.matroids.laminar import Laminar
from equator.model.errors import InvalidInput
from equator.model.fields import Amount, Count, Flag, Id, Limit, Number, Row, Rows, Spec, Text
from equator.model.validation import index_ids, look_alikes, look_up

Point = Annotated[list[Number], Field(min_length=2, max_length=3)]


class Edge(NamedTuple):
    from_: Annotated[Id, Field(alias="from")]
    to: Id
    id: Id | None = None
    directed: Flag | None = None
    protectable: Flag = True
    name: Text | None = None
    geometry: list[Point] | None = None


class Node(NamedTuple):
    id: Id
    x: Number | None = None
    y: Number | None = None
    name: Text | None = None
    through: Flag = True


class Source(NamedTuple):
    node: Id | None = None
    x: Number | None = None
    y: Number | None = None
    name: Text | None = None


class Target(NamedTuple):
    node: Id | None = None
    value: Amount = 1.0
    x: Number | None = None
    y: Number | None = None
    name: Text | None = None


def _as_row(place: Any) -> Any:
    return place if isinstance(place, dict | list | tuple) else (place,)


def _as_source(place: Any) -> Any:
    """An array is refused: [x, y] would read as a node and half of a position."""
    if isinstance(place, list | tuple) and len(place) == 2:
        raise ValueError('should be a node\'s id, or {"x": ..., "y": ...}')
    return _as_row(place)


_PLACE = {"type": "object", "properties": {"x": {"type": "number"}, "y": {"type": "number"}}}
SourcePlace = Annotated[
    Source,
    BeforeValidator(_as_source),
    WithJsonSchema({"anyOf": [{"type": "string"}, {"type": "integer"}, _PLACE]}),
]


class NetworkGame(Spec):
    """Put checkpoints on edges; an attacker goes from a source to a target."""

    kind: Literal["network"] = "network"
    edges: Rows[Edge] = Field(min_length=1)
    nodes: Rows[Node] = []
    directed: Flag = False
    sources: list[SourcePlace] = Field(min_length=1, fail_fast=True)
    targets: list[Annotated[Row[Target], BeforeValidator(_as_row)]] = Field(
        min_length=1, fail_fast=True
    )
    resources: Count
    payoff: Literal["loss", "interception"] = "loss"
    limits: list[Limit] = []
    crs: Text | None = Field(None, description="Of x and y, when they are not lon and lat.")

    def build(self) -> Interdiction:
        edges = self.edges
        nodes = index_ids([node.id for node in self.nodes], "/game/nodes/{}/id")
        tails = ints([nodes.setdefault(edge.from_, len(nodes)) for edge in edges])
        heads = ints([nodes.setdefault(edge.to, len(nodes)) for edge in edges])
        ids = [str(at) if edge.id is None else edge.id for at, edge in enumerate(edges)]
        index = index_ids(ids, "/game/edges/{}/id")
        caps = ints([edge.protectable for edge in edges])
        matroid = Laminar.from_limits(caps, self.resources, self.limits, index, "an edge's id")

        joined = np.bincount(np.concatenate([tails, heads]), minlength=len(nodes)) > 0
        placed = [(n.id, n.x, n.y) for n, used in zip(self.nodes, joined, strict=False) if used]
        snapper = Snapper(placed, self.crs)
        places: dict[str, Sequence[Source | Target]] = {
            "sources": self.sources,
            "targets": self.targets,
        }
        ends = {}
        for role, rows in places.items():
            names = [_node_of(row, f"/game/{role}/{at}", snapper) for at, row in enumerate(rows)]
            pointer = f"/game/{role}/{{}}" + ("/node" if role == "targets" else "")
            ends[role] = look_up(names, nodes, pointer, "is in no edge")

        one_way = np.array([self.directed if e.directed is None else e.directed for e in edges])
        closed = ints([at for at, node in enumerate(self.nodes) if not node.through])

        def describe(at: int) -> dict[str, Any]:
            edge = edges[at]
            named = {"name": edge.name} if edge.name else {}
            return {"id": ids[at], "from": edge.from_, "to": edge.to, **named}

        return Interdiction(
            Graph.of(len(nodes), tails, heads, one_way, ends["sources"], closed),
            ends["targets"],
            floats([target.value for target in self.targets]),
            self.payoff,
            matroid,
            list(nodes),
            ids,
            describe,
            snapper.notes + look_alikes(nodes, "node"),
        )


def _node_of(place: Source | Target, pointer: str, snapper: Snapper) -> str:
    if place.node is not None:
        return place.node
    if place.x is None or place.y is None:
        raise InvalidInput.at(pointer, 'give a "node", or both "x" and "y"')
    return snapper.snap(place.x, place.y, pointer, place.name)
