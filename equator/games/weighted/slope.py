"""The smoothed gradient of a weighted game, for one point or for a mixture of them."""

from typing import TYPE_CHECKING

import numpy as np
from numpy.random import Generator

from equator.clock import Clock
from equator.mixture import Component
from equator.protocols import Climb

if TYPE_CHECKING:
    from equator.games.weighted.game import WeightedGame


class WeightedSlope:
    """The adversary replies to the points' average outcome: the paper's mixture oracle.

    The gradient is linear in the weights, so the replies to the noisy points are averaged and
    one gradient is taken. Noise goes on the items in use only; on all of them it would swamp
    the point.
    """

    def __init__(self, game: "WeightedGame", climb: Climb, clock: Clock) -> None:
        self._game, self._climb, self._clock = game, climb, clock
        start = game.outcomes(Component.of([]))
        self._points = [np.zeros(game.matroid.size)] * climb.components
        self._outcomes = [start] * climb.components
        self._total = start * climb.components

    def best_base(self, turn: int, smoothing: float, rng: Generator) -> Component:
        game, climb, point = self._game, self._climb, self._points[turn]
        others, used = self._total - self._outcomes[turn], np.flatnonzero(point)
        # A trace of the estimates settles ties among the outcomes that the adversary ignores.
        weights = 1e-6 * game.estimates
        for _ in range(climb.gradient_samples):
            noisy = point[used] + smoothing * (rng.random(len(used)) - 0.5)
            self._outcomes[turn] = game.outcomes(
                Component(used, noisy.clip(0, game.matroid.caps[used]))
            )
            self._total = others + self._outcomes[turn]
            weights += game.adversary.weights(game.adversary.reply(self._total, self._clock)[0])
            if self._clock.expired():
                break
        return game.matroid.best_base(*game.gradient(point, weights, self._clock))

    def advance(self, turn: int, base: Component, stride: float, kept: float) -> None:
        point = kept * self._points[turn]
        point[base.items] += stride * base.units
        # Dropping what has faded keeps the point sparse.
        self._points[turn] = point * (point > 1e-5)
