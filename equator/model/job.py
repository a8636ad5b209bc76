"""The JSON of a job: a game, and how to solve it or a plan to score in it."""

from typing import Annotated, Any, Literal, NamedTuple

from pydantic import BeforeValidator, Field, WithJsonSchema

from equator.model.fields import Amount, Id, PositiveCount, Probability, Spec
from equator.model.impact import ImpactGame
from equator.model.network import NetworkGame
from equator.model.options import SolverOptions
from equator.model.reach import BudgetGame, CoverageGame

GameSpec = Annotated[
    NetworkGame | BudgetGame | CoverageGame | ImpactGame, Field(discriminator="kind")
]


class Placed(NamedTuple):
    id: Id
    units: PositiveCount = 1


_DESCRIBING = {"from", "to", "name", "node", "edge", "along"}


def _as_placed(item: Any) -> Any:
    """An id, or an entry of a sample as it was served."""
    if isinstance(item, dict):
        return {key: value for key, value in item.items() if key not in _DESCRIBING}
    return (item,)


_PLACED = {"anyOf": [{"type": "string"}, {"type": "integer"}, {"type": "object"}]}


class PlannedAction(Spec):
    """An item that is listed twice gets two units. Without probabilities, all are as likely."""

    probability: Probability | None = None
    items: list[Annotated[Placed, BeforeValidator(_as_placed), WithJsonSchema(_PLACED)]] = Field(
        fail_fast=True
    )


class Curve(Spec):
    """The same game again, at each of these amounts of one resource."""

    over: Literal["resources", "budget", "max_cost"]
    at: list[Amount] = Field(min_length=1, fail_fast=True)


Plan = Annotated[list[PlannedAction], Field(min_length=1, fail_fast=True)]
Compared = Literal["fixed", "randomized", "estimates", "mean", "worst", "cvar"]


class Task(Spec):
    """The part of a job that is the same for every game."""

    solver: SolverOptions = SolverOptions()
    plan: Plan | None = None
    current: Plan | None = Field(default=None, description="Your plan, to set beside the answer.")
    compare: list[Compared] = Field(
        default=[], max_length=6, description="Other plans to set beside it."
    )
    compare_tail: Annotated[Probability, Field(gt=0)] | None = Field(
        default=None, description="For the CVaR of those plans: the game's `tail`, or else 0.1."
    )
    curve: Curve | None = None
