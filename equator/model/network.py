"""The JSON of a network game."""

from typing import Annotated, Any, Literal, NamedTuple

from pydantic import BeforeValidator, Field, WithJsonSchema

from equator.model.fields import Amount, Count, Flag, Id, Number, Row, Rows, Spec, Text
from equator.model.rules import Limit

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
