"""The exact best action among not too many, by depth-first branch and bound.

Each element has a residual that units wear down, and a unit gains what it takes off. A branch is
cut when the best gains that are left could not beat the incumbent, or a linear ceiling says so.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from equator.actions.laminar import Laminar
from equator.actions.mixture import Component
from equator.actions.tree import Tree, room_for, spend
from equator.games.covering.incidence import Incidence, incidence
from equator.games.covering.integer import Reply
from equator.games.covering.tangents import Ceiling
from equator.games.effort import REPLIES
from equator.numerics.arrays import Floats, Ints, floats, ints
from equator.numerics.clock import Clock
from equator.numerics.kernels import compiled

SLICE = 20_000_000  # operations between looks at the clock


class Wear(NamedTuple):
    """`matrix` has a row for each item. A unit takes that share of an element's residual or, if
    `lowers_to`, lowers the residual to that entry."""

    matrix: Any
    start: Floats
    lowers_to: bool = False


class _Stack(NamedTuple):
    """A row for each depth, which is the number of units placed."""

    residuals: Floats
    items: Ints  # that may still be added, best first
    gains: Floats
    repeats: Floats  # the gain of a second unit
    counts: Ints
    tried: Ints
    values: Floats
    ceilings: Floats
    units: Ints
    spare: Ints
    best_units: Ints
    state: Floats  # the depth, and the best value


def branch_and_bound(
    wear: Wear,
    matroid: Laminar,
    incumbent: tuple[Component, float],
    ceiling: Ceiling,
    clock: Clock,
    work: float,
) -> Reply:
    """Exact if `work` suffices, and otherwise left with the ceiling given.

    The incumbent is an action with its own value.
    """
    (start, value), weights = incumbent, wear.start
    slack = 1e-13 * float(weights.sum())  # so that ties are not searched
    base = matroid.best_base(ceiling.gains)
    rank, weakest = int(base.units.sum()), ceiling.gains[base.items].min(initial=np.inf)
    hopeful = ceiling.top - (weakest - ceiling.gains).clip(0) > value + slack
    items = np.flatnonzero(hopeful & (matroid.caps > 0))
    if not len(items) or not rank:
        return Reply(start, value)
    pool = min(len(items) + rank - 1, int(matroid.caps[items].sum()))
    fits = (rank + 1) * (len(weights) + 3 * len(items)) < 2e7 and rank <= 1000
    if not fits or math.comb(pool, min(rank, pool)) > REPLIES.most_branched:
        return Reply(start, ceiling.top)

    counted = np.flatnonzero(weights)
    reach, local = incidence(wear.matrix[items][:, counted]), matroid.restricted(items)
    shape, size = (rank + 1, len(items)), len(items)
    stack = _Stack(
        np.tile(weights[counted], (rank + 1, 1)),
        np.tile(np.arange(size), (rank + 1, 1)),
        np.zeros(shape),
        np.zeros(shape),
        np.full(rank + 1, size),
        np.full(rank + 1, -1),
        np.zeros(rank + 1),
        np.full(rank + 1, ceiling.constant),
        np.zeros(size, np.int64),
        matroid.tree.quota.copy(),
        np.zeros(size, np.int64),
        floats([0, value]),
    )
    view = reach, wear.lowers_to, ceiling.gains[items], local.caps, local.tree
    until = clock.work + work
    while stack.state[0] >= 0 and clock.work < until and not clock.expired():
        clock.spend(_descend(*view, slack, stack))
    if stack.state[1] > value:
        start = Component.of(np.repeat(items, ints(stack.best_units)))
    return Reply(start, min(ceiling.top, stack.state[1] if stack.state[0] < 0 else np.inf))


@compiled
def _rank_items(
    reach: Incidence, lowers_to: bool, caps: Ints, tree: Tree, depth: int, s: _Stack
) -> int:
    """Keep the items at this depth that still fit, in order of their gains."""
    items, gains, repeats, residuals = (
        s.items[depth],
        s.gains[depth],
        s.repeats[depth],
        s.residuals[depth],
    )
    count, work = 0, len(residuals) // 4
    for place in range(s.counts[depth]):
        item = items[place]
        if s.units[item] == caps[item] or room_for(item, tree, s.spare) == 0:
            continue
        gain = repeat = 0.0
        for entry in range(reach.starts[item], reach.starts[item + 1]):
            residual, number = residuals[reach.columns[entry]], reach.chances[entry]
            if lowers_to:
                gain += max(0.0, residual - number)
            else:
                gain += residual * number
                repeat += residual * number * (1 - number)
        if gain <= 0:
            continue
        at = count
        while at and gains[at - 1] < gain:
            items[at], gains[at], repeats[at] = items[at - 1], gains[at - 1], repeats[at - 1]
            at -= 1
        items[at], gains[at], repeats[at] = item, gain, repeat
        work += 20 + reach.starts[item + 1] - reach.starts[item] + count - at
        count += 1
    s.counts[depth] = count
    return work


@compiled
def _descend(
    reach: Incidence,
    lowers_to: bool,
    rates: Floats,
    caps: Ints,
    tree: Tree,
    slack: float,
    s: _Stack,
) -> int:
    depth, best, work, rank = int(s.state[0]), s.state[1], 0, len(s.counts) - 1
    while depth >= 0 and work < SLICE:
        if s.tried[depth] < 0:
            work += _rank_items(reach, lowers_to, caps, tree, depth, s)
        else:
            item = s.items[depth, s.tried[depth]]
            s.units[item] -= 1
            spend(item, -1, tree, s.spare)
        s.tried[depth] += 1
        first, count, left = s.tried[depth], s.counts[depth], rank - depth
        # No later branch beats the best `left` units from here on.
        hope, repeat, steepest = s.values[depth], 0.0, 0.0
        for place in range(first, first + left):
            hope += max(s.gains[depth, place] if place < count else 0.0, repeat)
            if place < count and caps[s.items[depth, place]] - s.units[s.items[depth, place]] > 1:
                repeat = max(repeat, s.repeats[depth, place])
        if first >= count or hope <= best + slack:
            depth -= 1
            continue
        item = s.items[depth, first]
        s.units[item] += 1
        spend(item, 1, tree, s.spare)
        value = s.values[depth] + s.gains[depth, first]
        if value > best:
            best = value
            for other in range(len(s.units)):
                s.best_units[other] = s.units[other]
        for place in range(first, count):
            steepest = max(steepest, rates[s.items[depth, place]])
        ceiling, kept = s.ceilings[depth] + rates[item], 0
        for place in range(first, count if left > 1 else 0):
            other = s.items[depth, place]
            if ceiling + rates[other] + (left - 2) * steepest > best + slack:
                s.items[depth + 1, kept], kept = other, kept + 1
        work += 30 + 4 * (count - first)
        if kept:
            for element in range(s.residuals.shape[1]):
                s.residuals[depth + 1, element] = s.residuals[depth, element]
            for entry in range(reach.starts[item], reach.starts[item + 1]):
                residual, number = s.residuals[depth, reach.columns[entry]], reach.chances[entry]
                worn = min(residual, number) if lowers_to else residual * (1 - number)
                s.residuals[depth + 1, reach.columns[entry]] = worn
            depth += 1
            s.values[depth], s.ceilings[depth] = value, ceiling
            s.counts[depth], s.tried[depth] = kept, -1
    s.state[0], s.state[1] = depth, best
    return work
