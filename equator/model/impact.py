"""The JSON of an impact game."""

from typing import Annotated, Literal, NamedTuple

from pydantic import Field

from equator.model.columns import AS_ROWS, by_columns
from equator.model.fields import Amount, Count, Id, Probability, Rows
from equator.model.rules import Ruled


class Impact(NamedTuple):
    scenario: Id
    sensor: Id
    impact: Amount


class Scenario(NamedTuple):
    id: Id
    undetected_impact: Amount
    probability: Probability | None = None


class ImpactGame(Ruled):
    """Place sensors; a scenario costs the least impact among the placed sensors that see it."""

    kind: Literal["impact"] = "impact"
    impacts: Annotated[Rows[Impact], Field(min_length=1), by_columns(Impact), AS_ROWS]
    scenarios: Annotated[Rows[Scenario], Field(min_length=1)]
    resources: Count | None = None
    objective: Literal["worst", "mean", "cvar"] = "worst"
    tail: Annotated[Probability, Field(gt=0)] | None = Field(
        None, description="For cvar: the share of the worst scenarios that is averaged."
    )
