"""The JSON of a job: a game, and how to solve it or a plan to score in it."""

from typing import Annotated, Any, NamedTuple

from pydantic import BeforeValidator, Field, WithJsonSchema

from equator.model.fields import Id, PositiveCount, Probability, Spec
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


class Task(Spec):
    """The part of a job that is the same for every game."""

    solver: SolverOptions = SolverOptions()
    plan: Annotated[list[PlannedAction], Field(min_length=1, fail_fast=True)] | None = None
