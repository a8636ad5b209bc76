"""The most that a path can be caught, given how many checkpoints it meets on average.

A path that meets n checkpoints escapes with (1 - p)^n, which is convex in n. So one that meets m
on average escapes at least with the chord between the whole numbers on either side of m. A
checkpoint that is weaker than p counts as that share of one.
"""

from typing import NamedTuple

import numpy as np

from equator.games.network.targets import Targets
from equator.numerics.arrays import Floats, Ints, floats

MOST_CHORDS = 24  # any of them give a bound, and more only slow the linear program


class Demands(NamedTuple):
    """The payoff is at most `ceiling`, and `heights + rates * d` for each line of each target.

    d is the least, over the paths to that target, of the sum of `lengths` times marginals.
    """

    nodes: Ints
    heights: Floats  # a row for each target
    rates: Floats
    lengths: Floats
    ceiling: float

    def needs(self, payoff: float) -> Floats:
        """The d that each target must have."""
        return floats(((payoff - self.heights) / self.rates).max(axis=1, initial=0))

    def bound(self, flows: Floats, supply: float) -> float:
        """The best payoff for which the targets' needs, times `flows`, are within the supply."""
        low, high = min(self.ceiling, self.heights.min(initial=np.inf)), self.ceiling
        # The total is convex and piecewise linear, so Newton's steps from above stay above.
        for _ in range(100):
            needs = (high - self.heights) / self.rates
            line = needs.argmax(axis=1)[:, None]
            worst, rates = (np.take_along_axis(a, line, 1)[:, 0] for a in (needs, self.rates))
            excess = flows @ worst.clip(0) - supply
            if excess <= 1e-13 * supply or excess <= 0:
                break
            high = max(low, high - excess / (flows @ ((worst > 0) / rates)))
        return float(high)


def chord_demands(targets: Targets, detection: Floats, most: int, ceiling: float) -> Demands:
    """For actions of at most `most` checkpoints, with this `detection` on each item."""
    best = float(detection.max(initial=0)) or 1.0
    counts = np.zeros(1)
    if best < 1:
        last = max(0, min(most - 1, int(np.log(1e-9) / np.log1p(-best))))
        counts = np.unique(np.geomspace(1, last + 1, MOST_CHORDS).round()) - 1
        counts = np.arange(last + 1.0) if last < MOST_CHORDS else counts
    escapes = (1 - best) ** counts
    heights = np.outer(targets.values, 1 - escapes - best * escapes * counts)
    rates = np.outer(targets.values, best * escapes)
    lines = heights - targets.forfeits[:, None], rates
    return Demands(targets.nodes, *lines, detection / best, ceiling)
