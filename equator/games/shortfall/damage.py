"""The items whose shortfall does a mixture most harm, by best-first branch and bound.

A *cell* is one element under one component. Hitting an item multiplies the chance that each of its
cells is missed by some exp(a). That is convex in the sum of the a's, so the chord from none of the
hits still to come to the worst of them caps what each can add. For one last hit it is exact.
"""

import heapq
from itertools import count
from typing import Any, NamedTuple

import numpy as np

from equator.actions.mixture import Mixture
from equator.numerics.arrays import Floats, Ints, floats, ints
from equator.numerics.clock import Clock
from equator.numerics.kernels import compiled

# Certain reach is blurred this much, so that it can be divided out. The payoff only falls by it.
BLUR = 1e-13


class Cells(NamedTuple):
    """Entries go by cell, and then by falling strength."""

    worths: Floats  # the element's value times the component's probability
    depths: Floats  # the negative logarithm of the chance of being missed, with no hit
    starts: Ints
    items: Ints  # as positions in the mixture's support
    strengths: Floats


class Harm(NamedTuple):
    hit: Ints
    payoff: float  # with those items hit
    floor: float  # no hits do worse


def cells_of(reach: Any, values: Floats, kept: float, mixture: Mixture) -> Cells:
    """`kept` is the share of its probabilities that is left to an item that is hit."""
    sizes = [len(component.items) for component in mixture.components]
    items = np.concatenate([component.items for component in mixture.components])
    units = np.concatenate([component.units for component in mixture.components])
    entries = reach[items].tocoo()
    whole, rest = np.divmod(units[entries.row], 1)

    def depth(chances: Floats) -> Floats:
        return floats(-whole * np.log((1 - chances).clip(BLUR)) - np.log1p(-rest * chances))

    healthy = depth(entries.data)
    strengths = healthy - depth(kept * entries.data)
    keys = np.repeat(np.arange(len(sizes)), sizes)[entries.row] * len(values) + entries.col
    order = np.lexsort((-strengths, keys))
    keys, firsts = keys[order], np.flatnonzero(np.diff(keys[order], prepend=-1))
    components, elements = np.divmod(keys[firsts], len(values))
    return Cells(
        mixture.probabilities[components] * values[elements],
        np.add.reduceat(healthy[order], firsts) if len(firsts) else np.zeros(0),
        ints(np.append(firsts, len(keys))),
        ints(np.searchsorted(mixture.support, items)[entries.row[order]]),
        strengths[order],
    )


def worst_hits(cells: Cells, support: Ints, gamma: int, clock: Clock, work: float) -> Harm:
    """Exact if `work` and the clock allow. With no work at all, `hit` is greedy's."""

    def caps(state: Ints, left: int) -> tuple[float, Floats]:
        clock.spend(1e4 + 8 * len(cells.items))
        return _caps(cells, state, left)

    gamma, best = min(gamma, len(support)), np.zeros(len(support), np.int64)
    for left in range(gamma, 0, -1):
        if not best.any() or left == 1 or not (clock.expired() or gamma - left > 50):
            harms = caps(best, left)[1]
        best[np.where(best, -1, harms).argmax()] = 1
    least = caps(best, 0)[0]
    slack, order, until = 1e-12 * float(cells.worths.sum()), count(), clock.work + work
    # A state marks each item as hit (1), spared (-1) or still open (0).
    heap = [(-np.inf, next(order), 0 * best)]
    while heap and heap[0][0] < least - slack:
        if np.isfinite(heap[0][0]) and (clock.work >= until or clock.expired()):
            break
        floor, _, state = heapq.heappop(heap)
        left = gamma - int((state == 1).sum())
        payoff, harms = caps(state, left)
        worst = np.argsort(-harms, kind="stable")[:left]
        worst = worst[harms[worst] > 0]
        floor = max(floor, payoff - float(harms[worst].sum()))
        if left <= 1 or not len(worst):
            if floor < least:
                best, least = state.copy(), floor
                best[worst] = 1
        elif floor < least - slack:
            for mark in 1, -1:
                state[worst[0]] = mark
                heapq.heappush(heap, (floor, next(order), state.copy()))
    open_floor = heap[0][0] if heap and heap[0][0] < least - slack else least
    return Harm(support[best == 1], least, max(0.0, open_floor))


@compiled
def _caps(cells: Cells, state: Ints, left: int) -> tuple[float, Floats]:
    """The payoff in this state, and the most that each open item takes off it, among `left`."""
    payoff, harms = 0.0, np.zeros(len(state))
    for cell in range(len(cells.worths)):
        depth, worst, counted = cells.depths[cell], 0.0, 0
        first, last = cells.starts[cell], cells.starts[cell + 1]
        for at in range(first, last):
            if state[cells.items[at]] == 1:
                depth -= cells.strengths[at]
            elif state[cells.items[at]] == 0 and counted < left:
                worst, counted = worst + cells.strengths[at], counted + 1
        missed, worth = np.exp(-max(depth, 0.0)), cells.worths[cell]
        payoff += worth * (1 - missed)
        if worst > 0:
            rate = worth * (np.exp(min(worst - depth, 0.0)) - missed) / worst
            for at in range(first, last):
                if state[cells.items[at]] == 0 and left > 1:
                    harms[cells.items[at]] += rate * cells.strengths[at]
                elif state[cells.items[at]] == 0:
                    alone = np.exp(min(cells.strengths[at] - depth, 0.0))
                    harms[cells.items[at]] += worth * (alone - missed)
    return payoff, harms
