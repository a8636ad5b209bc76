"""The JSON of a network game."""

from typing import Annotated, Any, Literal, NamedTuple

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, WithJsonSchema, model_validator

from equator.model.columns import AS_ROWS, by_columns
from equator.model.fields import (
    Amount,
    Count,
    Flag,
    Id,
    Number,
    Probability,
    Row,
    Rows,
    Spec,
    Text,
)
from equator.model.rules import Ruled

Point = Annotated[list[Number], Field(min_length=2, max_length=3)]


class Edge(NamedTuple):
    from_: Annotated[Id, Field(alias="from")]
    to: Id
    id: Id | None = None
    directed: Flag | None = None
    protectable: Flag | None = None
    name: Text | None = None
    geometry: list[Point] | None = None
    detection: Probability | None = None


class Node(NamedTuple):
    id: Id
    x: Number | None = None
    y: Number | None = None
    name: Text | None = None
    through: Flag = True


class Junction(NamedTuple):
    node: Id
    id: Id | None = None
    detection: Probability | None = None


class Geometry(BaseModel):
    """As in GeoJSON, in the same coordinates as the nodes."""

    model_config = ConfigDict(frozen=True)

    type: Literal["Polygon", "MultiPolygon", "LineString", "MultiLineString", "Point", "MultiPoint"]
    coordinates: list[Any]

    @model_validator(mode="before")
    @classmethod
    def _unwrapped(cls, given: Any) -> Any:
        """Also a GeoJSON feature, or a shape of Shapely's."""
        given = getattr(given, "__geo_interface__", given)
        return given.get("geometry", given) if isinstance(given, dict) else given


# A row's schema is made apart from the game's, so it can refer to nothing.
Area = Annotated[Geometry, WithJsonSchema(Geometry.model_json_schema())]
Nodes = Annotated[list[Id], Field(min_length=1, fail_fast=True)]


class Source(NamedTuple):
    node: Id | None = None
    x: Number | None = None
    y: Number | None = None
    name: Text | None = None
    nodes: Nodes | None = None
    area: Area | None = None
    radius: Amount | None = None
    outside: Area | None = None
    beyond: Amount | None = None


class Target(NamedTuple):
    node: Id | None = None
    value: Amount = 1.0
    x: Number | None = None
    y: Number | None = None
    name: Text | None = None
    nodes: Nodes | None = None
    area: Area | None = None
    radius: Amount | None = None


def _as_row(place: Any) -> Any:
    return place if isinstance(place, dict | list | tuple) else (place,)


def _as_source(place: Any) -> Any:
    """An array is refused: [x, y] would read as a node and half of a position."""
    if isinstance(place, list | tuple) and len(place) == 2:
        raise ValueError('should be a node\'s id, or {"x": ..., "y": ...}')
    return _as_row(place)


_ID = [{"type": "string"}, {"type": "integer"}]


class _OrAnId:
    """Says in the published schema that a bare id will do for the row."""

    def __get_pydantic_json_schema__(self, schema: Any, handler: Any) -> Any:
        return {"anyOf": [*_ID, handler(schema)]}


SourcePlace = Annotated[Row[Source], BeforeValidator(_as_source), _OrAnId()]
TargetPlace = Annotated[Row[Target], BeforeValidator(_as_row), _OrAnId()]


class StreetMap(Spec):
    """The part of a network game that says where things are."""

    edges: Annotated[Rows[Edge], Field(min_length=1), by_columns(Edge), AS_ROWS]
    nodes: Annotated[Rows[Node], by_columns(Node), AS_ROWS] = []
    directed: Flag = False
    sources: list[SourcePlace] = Field(default=[], fail_fast=True)
    targets: list[TargetPlace] = Field(default=[], fail_fast=True)
    crs: Text | None = Field(None, description="Of x and y, when they are not lon and lat.")
    snap: Literal["node", "street"] = Field(
        default="node", description="What a place that is given by its position joins."
    )


class NetworkGame(Ruled, StreetMap):
    """Put checkpoints on edges and junctions; an attacker goes from a source to a target."""

    kind: Literal["network"] = "network"
    sources: list[SourcePlace] = Field(min_length=1, fail_fast=True)
    targets: list[TargetPlace] = Field(min_length=1, fail_fast=True)
    resources: Count | None = Field(default=None, description="May be left out with `max_cost`.")
    payoff: Literal["loss", "interception"] = "loss"
    detection: Probability = Field(
        default=1.0, description="The chance that a checkpoint catches one who passes it."
    )
    protectable: Flag = Field(default=True, description="The default for edges.")
    junctions: list[Annotated[Row[Junction], BeforeValidator(_as_row), _OrAnId()]] = Field(
        default=[], fail_fast=True, description="Nodes that can hold a checkpoint."
    )
