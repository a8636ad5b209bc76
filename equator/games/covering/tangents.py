"""Linear ceilings on probabilistic coverage, and the concave relaxation that they make up.

Give each entry the strength a = -log(1 - p). An element is reached with chance 1 - exp(-z),
where z adds up the strengths of the units placed. The tangent at any depth d lies above that
curve: a constant, plus exp(-d) a for each unit. Units are whole, so one that is stronger than d
may be credited with just p less the constant (Ahmed and Atamturk 2011). At d = 0 the ceiling is
the sum of the probabilities, and for certain reach the family is min(1, that sum).

Any depths give a proof. Only its tightness depends on how they are chosen.
"""

import numpy as np

from equator.actions.mixture import Component
from equator.actions.relaxing import Ceiling
from equator.games.covering.incidence import Incidence
from equator.games.covering.problem import Coverage
from equator.numerics.arrays import Floats, floats
from equator.numerics.clock import Clock
from equator.numerics.kernels import compiled
from equator.numerics.learner import Learner

DEEPEST = 30.0


def strengths_of(reach: Incidence) -> Floats:
    with np.errstate(divide="ignore"):
        return floats(-np.log1p(-reach.chances))


class Relaxation:
    """Ascends the relaxation over fractional points, while the weights may change."""

    def __init__(self, coverage: Coverage, start: Component, boldness: float = 0.5) -> None:
        self._coverage, actions = coverage, coverage.actions
        self._strengths = strengths_of(coverage.by_item)
        point = actions.nearest(start.dense(actions.size))
        self._learner = Learner(point, actions.nearest, boldness * float(np.linalg.norm(point)))
        self._depths = np.full(coverage.elements, DEEPEST)
        for _ in range(3):
            self._deepen()

    @property
    def point(self) -> Floats:
        return self._learner.point

    def _deepen(self) -> Floats:
        return deepen(self._coverage.by_item, self._strengths, self.point, self._depths)

    def step(self, weights: Floats, clock: Clock) -> tuple[Ceiling, Floats]:
        """The ceiling for these weights, and the relaxed chance of reaching each element."""
        coverage = self._coverage
        reached = self._deepen()
        constant, gains = tangent(coverage.by_item, self._strengths, self._depths, weights)
        self._learner.learn(gains)
        clock.spend(1e5 + 2 * len(self._strengths) + 30 * (len(gains) + len(weights)))
        return coverage.actions.relaxed(gains).plus(constant), reached


@compiled
def deepen(reach: Incidence, strengths: Floats, point: Floats, depths: Floats) -> Floats:
    """Step each depth towards the tightest for the point, where d = sum of units x min(a, d).

    Returns the relaxed chances. The step is gentle where that equation jumps.
    """
    weak, strong, chances = np.zeros(len(depths)), np.zeros(len(depths)), np.zeros(len(depths))
    for item in np.flatnonzero(point):
        for entry in range(reach.starts[item], reach.starts[item + 1]):
            element = reach.columns[entry]
            if strengths[entry] <= depths[element]:
                weak[element] += point[item] * strengths[entry]
            else:
                strong[element] += point[item]
                chances[element] += point[item] * reach.chances[entry]
    for element, depth in enumerate(depths):
        rate = np.exp(-depth)
        constant = 1 - rate * (1 + depth)
        chances[element] += constant * (1 - strong[element]) + rate * weak[element]
        depths[element] = min(max(weak[element] + strong[element] * depth, 1e-3), DEEPEST)
    return chances


@compiled
def tangent(
    reach: Incidence, strengths: Floats, depths: Floats, weights: Floats
) -> tuple[float, Floats]:
    lines, total = np.empty((len(depths), 4)), 0.0
    for element, depth in enumerate(depths):
        rate, weight = np.exp(-depth), weights[element]
        constant = weight * (1 - rate * (1 + depth))
        lines[element, 0], lines[element, 1] = depth, weight * rate
        lines[element, 2], lines[element, 3] = weight, constant
        total += constant
    gains = np.zeros(len(reach.starts) - 1)
    for item in range(len(gains)):
        gain = 0.0
        for entry in range(reach.starts[item], reach.starts[item + 1]):
            element, strength = reach.columns[entry], strengths[entry]
            weak = lines[element, 1] * strength
            strong = lines[element, 2] * reach.chances[entry] - lines[element, 3]
            gain += weak if strength <= lines[element, 0] else strong
        gains[item] = gain
    return total, gains
