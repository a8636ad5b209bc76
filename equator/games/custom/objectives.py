"""A user's functions: calling them, checking what they return, and finding the worst."""

import math
from collections.abc import Hashable, Sequence
from functools import lru_cache

import numpy as np
from numpy.random import Generator

from equator.actions.mixture import Component, Mixture
from equator.model.custom import Objective, Oracle
from equator.model.errors import InvalidInput
from equator.numerics.arrays import Floats, floats
from equator.numerics.clock import Clock

CALL = 5_000  # operations that a call is taken to cost


class Objectives:
    def __init__(
        self, items: Sequence[Hashable], listed: Sequence[Objective], oracle: Oracle | None
    ) -> None:
        self.items, self.listed, self._oracle = items, list(listed), oracle
        self._call = lru_cache(maxsize=200_000)(self._checked)

    def _checked(self, function: "Handle", chosen: frozenset[int]) -> float:
        value = float(function.objective(frozenset(self.items[at] for at in chosen)))
        if not math.isfinite(value):
            raise InvalidInput.at("/objectives", f"a function returned {value}; it must be finite")
        return value

    def value(self, objective: Objective, action: Component) -> float:
        return self._call(Handle(objective), frozenset(action.items.tolist()))

    def expected(self, objective: Objective, mixture: Mixture) -> float:
        return float(mixture.probabilities @ [self.value(objective, a) for a in mixture.components])

    def worst(self, mixture: Mixture, clock: Clock) -> tuple[Objective, float]:
        """The adversary's reply to a list of actions, and its expected value."""
        clock.spend(CALL * len(mixture.components) * (len(self.listed) or 20))
        replies = self.listed
        if self._oracle is not None:
            sets = [frozenset(self.items[at] for at in a.items) for a in mixture.components]
            replies = [self._oracle(list(zip(mixture.probabilities.tolist(), sets, strict=True)))]
        values = [self.expected(objective, mixture) for objective in replies]
        return replies[int(np.argmin(values))], min(values)

    def gradient(self, objective: Objective, point: Floats, rng: Generator) -> Floats:
        """Of the multilinear extension: its closed form, or one unbiased sample."""
        if (closed := getattr(objective, "gradient", None)) is not None:
            gains = closed(dict(zip(self.items, point.tolist(), strict=True)))
            return floats([gains.get(item, 0.0) for item in self.items])
        drawn, handle = (
            frozenset(np.flatnonzero(rng.random(len(point)) < point).tolist()),
            Handle(objective),
        )
        return floats(
            [
                self._call(handle, drawn | {at}) - self._call(handle, drawn - {at})
                for at in range(len(point))
            ]
        )


class Handle:
    """Lets a function be a key by its identity, whether or not it can be hashed."""

    def __init__(self, objective: Objective) -> None:
        self.objective = objective

    def __hash__(self) -> int:
        return id(self.objective)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Handle) and other.objective is self.objective
