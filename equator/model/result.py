"""What a solve reports, while it runs and when it ends."""

from typing import Any, Literal

from pydantic import BaseModel, ConfigDict, Field

Sense = Literal["minimize", "maximize"]
Termination = Literal["gap_reached", "converged", "time_limit", "stopped"]


def relative_gap(value: float, bound: float) -> float:
    size = max(abs(value), abs(bound))
    return abs(value - bound) / size if size else 0.0


class Progress(BaseModel):
    """The best value and bound so far. Each only improves."""

    model_config = ConfigDict(frozen=True)

    stage: str
    value: float | None = None
    bound: float | None = None
    seconds: float = 0.0


class Result(BaseModel):
    """How good the strategy is, and how it was found."""

    model_config = ConfigDict(frozen=True)

    sense: Sense
    value: float = Field(description="The strategy secures this against any adversary.")
    bound: float = Field(description="No strategy within the game's rules does better.")
    gap: float = Field(description="|value - bound| / max(|value|, |bound|)")
    termination: Termination
    method: str
    seconds: float
    worst_case: dict[str, Any] = Field(description="The adversary's best reply found.")
    warnings: list[str]
    baseline: float = Field(description="The payoff of doing nothing.")
    units: int = Field(description="The most units that any action uses.")
    over_budget: int = Field(description="How many of those units exceed the budget.")
    estimated: bool = Field(
        description="True when `value` is no proof, which only a game defined in Python can cause."
    )
    cost: float | None = Field(
        default=None, description="Of the dearest action, if there are prices."
    )
    fixed: bool | None = Field(default=None, description="Whether the strategy is one action.")
    max_actions: int | None = Field(
        default=None, description="`bound` holds only for plans of at most this many actions."
    )
    alerts: list[str] = Field(default=[], description="The warnings that belong beside the answer.")
    contributions: list[dict[str, Any]] | None = Field(
        default=None,
        description="Each item in use: its `units`, its `cost`, and the `loss` without it.",
    )
    rules: list[dict[str, Any]] | None = Field(
        default=None, description="Each rule: the `least` and `most` used, and whether it `binds`."
    )
    unused: dict[str, Any] | None = Field(
        default=None, description="The `units` and `cost` that no action uses, and `why`."
    )
    curve: list[dict[str, Any]] | None = Field(default=None, description="A proven plan a point.")
    comparison: list[dict[str, Any]] | None = Field(
        default=None, description="The plans that `current` and `compare` asked for."
    )
    objectives: dict[str, float] | None = Field(
        default=None, description="With a comparison: this strategy, by each of its measures."
    )
