"""How a game is to be solved."""

from typing import Annotated, Literal

from pydantic import Field

from equator.model.fields import Amount, PositiveCount, Probability, Seed, Spec

MethodName = Literal[
    "auto", "equator", "equator_mixture", "bicriteria", "double_oracle", "greedy", "saturate"
]


class SolverOptions(Spec):
    """Parameters that are left out are chosen from the game."""

    method: MethodName = Field(default="auto", description="`auto` does the best that we can.")
    time_limit: Annotated[Amount, Field(gt=0)] = Field(
        default=30.0, description="Stop after this many seconds."
    )
    gap: Probability = Field(default=0.001, description="Stop once the proven gap is this small.")
    seed: Seed = Field(default=0, description="Makes a solve repeat. It has no effect on samples.")
    iterations: PositiveCount | None = Field(default=None, description="Frank-Wolfe steps (K).")
    gradient_samples: PositiveCount | None = Field(default=None, description="Replies a step (c).")
    smoothing: Probability | None = Field(default=None, description="The size of the noise (u).")
    components: PositiveCount | None = Field(
        default=None, description="Points in the mixture (rho)."
    )
    rounds: PositiveCount | None = Field(
        default=None, description="How many budgets `bicriteria` and `saturate` may use (3)."
    )
    max_actions: PositiveCount | None = Field(
        default=None, description="Mix at most this many distinct actions; 1 asks for a fixed plan."
    )
    threads: PositiveCount | None = Field(
        default=None, description="Cores that the search for a fixed plan may use (all)."
    )
