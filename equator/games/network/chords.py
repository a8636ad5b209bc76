"""The most that a path can be caught, given how many checkpoints it meets on average.

A path that meets n checkpoints escapes with (1 - p)^n, which is convex in n. So one that meets m
on average escapes at least with the chord between the whole numbers on either side of m. A
checkpoint that is weaker than p counts as that share of one.

That flatters weak checkpoints in a row. So where they differ, a path's escape, exp(-z) for z the
sum of -log(1 - p), is also held above tangents. Under the tangent at z0, a checkpoint that alone
goes beyond z0 counts only for what it can add.
"""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from equator.games.network.targets import Targets
from equator.numerics.arrays import Floats, Ints

MOST_CHORDS = 24  # any of them give a bound, and more only slow the linear program
TANGENTS = 6  # for each way of counting, up to each of these z0; every way is one more flow
DEPTHS = (0.4, 1.0, 2.0, 8.0)


class Demands(NamedTuple):
    """The payoff is at most `ceiling`, and `heights + rates * d` for each line of each demand.

    d is the least, over the paths to the demand's node, of the sum of lengths times marginals.
    """

    nodes: Ints
    measures: Ints  # the row of `lengths` that each uses
    heights: Floats  # a row for each demand
    rates: Floats
    lengths: Floats  # a column for each item
    ceiling: float

    def bound(self, flows: Floats, supply: float) -> float:
        """The best payoff for which the d that it needs, times `flows`, are within the supply."""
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
    uneven = bool(np.any((detection > 0) & (detection < best)))
    last = 0 if best == 1 else max(0, min(most - 1, int(np.log(1e-9) / np.log1p(-best))))
    if uneven:
        counts = np.arange(TANGENTS).clip(max=last)
    elif last < MOST_CHORDS:
        counts = np.arange(last + 1)
    else:
        counts = np.unique(np.geomspace(1, last + 1, MOST_CHORDS).round()) - 1
    escapes = (1 - best) ** counts
    heights, rates, lengths = (
        [1 - escapes - best * escapes * counts],
        [best * escapes],
        [detection / best],
    )
    for start, end in pairwise(DEPTHS if uneven else ()):
        if targets.needs(ceiling).max(initial=0) > -np.expm1(-start):
            depths = np.geomspace(start, end, TANGENTS + 1)[1:]
            heights.append(1 - np.exp(-depths) * (1 + depths))
            rates.append(np.exp(-depths))
            beyond = (1 - detection) * np.exp(end)
            lengths.append(
                np.where(beyond < 1, 1 + end - beyond, -np.log1p(-detection * (beyond >= 1)))
            )
    measures, rows = np.divmod(
        np.arange(len(lengths) * len(targets.nodes)), max(len(targets.nodes), 1)
    )
    values, forfeits = targets.values[rows, None], targets.forfeits[rows, None]
    lines = values * np.array(heights)[measures] - forfeits, values * np.array(rates)[measures]
    return Demands(targets.nodes[rows], measures, *lines, np.array(lengths), ceiling)
