"""The JSON of budget and coverage games, and of their uncertainty sets."""

from typing import Annotated, Literal, NamedTuple

from pydantic import Field

from equator.model.columns import AS_ROWS, by_columns
from equator.model.fields import Amount, Count, Id, Number, Probability, Rows, Spec
from equator.model.rules import Ruled


class DNorm(Spec):
    """Each value falls a share of the way to its `min_value`; the shares sum to at most gamma."""

    kind: Literal["d_norm"]
    gamma: Amount


class Constraint(Spec):
    weights: dict[Id, Number] = Field(min_length=1)
    min: Number | None = None
    max: Number | None = None


class PolyhedronSet(Spec):
    """Any values between `min_value` and `value` that meet the constraints."""

    kind: Literal["polyhedron"]
    constraints: list[Constraint] = Field(fail_fast=True)


class Scenarios(Spec):
    """One of these sets of values. A value that a scenario leaves out stays as it is."""

    kind: Literal["scenarios"]
    values: list[dict[Id, Amount]] = Field(min_length=1, fail_fast=True)


class Shortfall(Spec):
    """Up to `gamma` items under-deliver: their probabilities are multiplied by 1 - `drop`."""

    kind: Literal["shortfall"]
    gamma: Count
    drop: Probability = 1.0


Uncertainty = Annotated[DNorm | PolyhedronSet | Scenarios | Shortfall, Field(discriminator="kind")]
CERTAIN = DNorm(kind="d_norm", gamma=0)


class Link(NamedTuple):
    channel: Id
    customer: Id
    probability: Probability


class Cover(NamedTuple):
    action: Id
    item: Id
    probability: Probability = 1.0


class Valued(NamedTuple):
    id: Id
    value: Amount = 1.0
    min_value: Amount = 0.0


Values = Annotated[Rows[Valued], by_columns(Valued), AS_ROWS]


class Channel(NamedTuple):
    id: Id
    max_units: Count | None = None


class BudgetGame(Ruled):
    """Spread whole units of budget over channels, to maximize the value reached."""

    kind: Literal["budget"] = "budget"
    reach: Annotated[Rows[Link], Field(min_length=1), by_columns(Link), AS_ROWS]
    customers: Values = []
    channels: Rows[Channel] = []
    budget: Count | None = None
    uncertainty: Uncertainty = CERTAIN


class CoverageGame(Ruled):
    """Take some actions, each at most once, to maximize the value of the items covered."""

    kind: Literal["coverage"] = "coverage"
    covers: Annotated[Rows[Cover], Field(min_length=1), by_columns(Cover), AS_ROWS]
    items: Values = []
    resources: Count | None = None
    uncertainty: Uncertainty = CERTAIN
