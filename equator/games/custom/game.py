"""A user's own game, as solvers see it. Its strategies are always lists of actions."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np
from numpy.random import Generator

from equator.actions.independence import Tested
from equator.actions.mixture import NOTHING, Component, Mixture
from equator.games.custom.objectives import CALL, Objectives
from equator.games.effort import REPLIES
from equator.games.protocols import Gradient, Verdict
from equator.games.submodular import SetFunction, lazy_greedy
from equator.model.custom import Objective
from equator.model.result import Sense
from equator.numerics.arrays import Floats, Ints, floats
from equator.numerics.clock import Clock


class Functions:
    sense: Sense = "maximize"

    def __init__(
        self, objectives: Objectives, actions: Tested, ids: Sequence[str], exact: bool
    ) -> None:
        self.objectives, self.actions, self.ids = objectives, actions, ids
        self.estimated = not exact
        self.has_scenarios = bool(objectives.listed)
        self.warnings = (
            [] if exact else ["the game is marked as not exact, so `value` is an estimate"]
        )

    def describe(self, item: int) -> dict[str, Any]:
        return {"id": self.ids[item]}

    @cached_property
    def baseline(self) -> float:
        return self.objectives.worst(Mixture.pure(NOTHING), Clock(np.inf))[1]

    @cached_property
    def with_everything(self) -> tuple[Objective, float]:
        return self.objectives.worst(Mixture.pure(Component.at(self.actions.caps)), Clock(np.inf))

    @property
    def scale(self) -> float:
        return max(abs(self.baseline), abs(self.with_everything[1]))

    @property
    def resolution(self) -> float:
        return 1e-14 * self.scale

    def evaluate(self, mixture: Mixture, clock: Clock) -> Verdict:
        objective, payoff = self.objectives.worst(mixture, clock)
        found = next(
            ({"index": at} for at, f in enumerate(self.objectives.listed) if f is objective), {}
        )
        return Verdict(payoff, lambda: {"objective": objective, **found})

    def scenario_payoffs(self, action: Component) -> Floats:
        return floats([self.objectives.value(f, action) for f in self.objectives.listed])

    def blend(self, functions: Sequence[Objective], shares: Floats, clock: Clock) -> SetFunction:
        used = [(share, f) for share, f in zip(shares, functions, strict=True) if share > 0]

        def blended(action: Component) -> float:
            clock.spend(CALL * (3 + len(used)))
            return float(sum(share * self.objectives.value(f, action) for share, f in used))

        return blended

    def first_action(self, clock: Clock) -> Component:
        functions = self.objectives.listed or [self.with_everything[0]]
        even = np.full(len(functions), 1 / len(functions))
        return self.filled(lazy_greedy(self.blend(functions, even, clock), self.actions, clock))

    def filled(self, action: Component) -> Component:
        return self.actions.best_base(action.dense(self.actions.size))

    def smoothed_gradient(self, items: Ints, samples: int, clock: Clock) -> Gradient:
        def gradient(
            points: Floats, turn: int, noise: float, rng: Generator
        ) -> tuple[Floats, None]:
            gains = np.zeros(size := len(items))
            for _ in range(samples):
                noisy = (points[turn] + noise * rng.random(size)).clip(max=1)
                drawn = rng.random((REPLIES.oracle_sets, size)) < noisy
                worst = self.objectives.worst(Mixture.of(map(Component.at, 1 * drawn)), clock)[0]
                gains += self.objectives.gradient(worst, noisy, rng)
                if clock.expired():
                    break
            return gains, None

        return gradient
