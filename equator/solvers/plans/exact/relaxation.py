"""The Lagrangian relaxation of a plan's worth, by primal-dual steps (Chambolle and Pock 2011).

A ladder is worth at most any level plus what each item placed has above it. With the prices of
`patterns`, and a toll on each rule, that leaves one fractional knapsack. Any levels, prices and
tolls give a proof; the steps only make it tight.
"""

from typing import NamedTuple

import numpy as np

from equator.numerics.arrays import Floats, Ints
from equator.numerics.kernels import compiled
from equator.solvers.plans.demand import Rows
from equator.solvers.plans.exact.patterns import Patterns, buy, remix


class Limits(NamedTuple):
    """`burdens @ x <= capacity` is kept as it is. The other rules are rows, of weight `most`."""

    burdens: Floats
    capacity: float
    rules: Rows
    least: Floats
    firsts: Ints  # for a variable of further units, that of the item's first


class Pace(NamedTuple):
    """A stiffer part has longer steps of its own, and makes the fractional plan's shorter."""

    ladders: float
    chances: float
    rules: float
    boldness: float
    centring: float
    steps: int


class Iterate(NamedTuple):
    lower: Floats
    upper: Floats
    point: Floats  # a fractional plan
    ahead: Floats  # where it is heading
    levels: Floats
    prices: Floats
    tolls: Floats  # of the rules, and last of the knapsack
    probed: Floats  # the bound, if the item is given a unit
    reduced: Floats  # what a unit on each item adds to the bound


@compiled
def _move_levels(
    rows: Rows, levels: Floats, point: Floats, stiffness: float, gains: Floats, masses: Floats
) -> tuple[float, int]:
    """A proximal step towards one unit above each level. Returns their worth, and the work."""
    starts, items, shares, weights = rows
    total, work = 0.0, 0
    for row in range(len(weights)):
        begin, end, former = np.uint64(starts[row]), np.uint64(starts[row + 1]), levels[row]
        if begin == end:
            continue
        moving, above, rung = 0, 0.0, shares[begin]
        for entry in range(begin, end):
            if shares[entry] < former:
                break
            moving += point[items[entry]] != 0
        stride = stiffness / max(moving, 1)
        for entry in range(begin, end):
            if former + stride * (above - 1) >= shares[entry]:
                break
            above, rung = above + point[items[entry]], shares[entry]
        level = levels[row] = max(0.0, min(rung, former + stride * (above - 1)))
        weight = weights[row]
        total, work = total + weight * level, work + 25
        for entry in range(begin, end):
            if shares[entry] < level:
                break
            gains[items[entry]] += weight * (shares[entry] - level)
            masses[items[entry]] += weight * stiffness
            work += 4
    return total, work


@compiled
def _move_tolls(
    limits: Limits, tolls: Floats, point: Floats, stiffness: float, gains: Floats, masses: Floats
) -> float:
    """Likewise for the rules. A toll is negative on a minimum."""
    starts, items, shares, most = limits.rules
    total = 0.0
    for row in range(len(most)):
        load, moving = 0.0, 1.0
        for entry in range(starts[row], starts[row + 1]):
            load += shares[entry] * point[items[entry]]
            moving += shares[entry] * (point[items[entry]] != 0)
        stride = stiffness / moving
        over, under = load - most[row], load - limits.least[row]
        toll = max(0.0, tolls[row] + stride * over) + min(0.0, tolls[row] + stride * under)
        tolls[row], total = toll, total + toll * (most[row] if toll >= 0 else limits.least[row])
        for entry in range(starts[row], starts[row + 1]):
            gains[items[entry]] -= toll * shares[entry]
            masses[items[entry]] += stiffness * shares[entry]
    return total


@compiled
def _move_point(
    limits: Limits, now: Iterate, free: Ints, gains: Floats, masses: Floats, toll: float
) -> float:
    """A step up the gains, held to the knapsack by its toll, which Newton's method finds."""
    lower, upper, point, ahead, burdens = now.lower, now.upper, now.point, now.ahead, limits.burdens
    low, high = -1.0, np.inf
    for _ in range(60):
        excess, rate = -limits.capacity, 0.0
        for item in free:
            units = point[item] + (gains[item] - toll * burdens[item]) / masses[item]
            ahead[item] = max(lower[item], min(upper[item], units))
            excess += burdens[item] * ahead[item]
            rate += (ahead[item] == units) * burdens[item] ** 2 / masses[item]
        if abs(excess) < 1e-7 or (excess < 0 and toll == 0):
            break
        low, high = (toll, high) if excess > 0 else (low, toll)
        guess = max(0.0, toll + excess / rate)
        if not low < guess < high:
            guess = (max(low, 0.0) + high) / 2 if high < np.inf else 2 * toll + masses[free[0]]
        toll = guess
    for item in free:
        point[item], ahead[item] = ahead[item], 2 * ahead[item] - point[item]
    return toll


@compiled
def _fill_knapsack(limits: Limits, now: Iterate, free: Ints, gains: Floats) -> float:
    """The most that the gains can come to. Sets the reduced gains that go with that."""
    lower, upper, ratios, burdens = now.lower, now.upper, now.reduced, limits.burdens
    low = high = 0.0
    for item in free:
        ratios[item] = gains[item] / burdens[item] if burdens[item] else 0.0
        high = max(high, ratios[item])
    # Bisection, with each end moved on to the next item's ratio.
    while high > low * (1 + 1e-14) + 1e-300:
        toll, load, above, below = (low + high) / 2, 0.0, high, low
        for item in free:
            taken = ratios[item] > toll
            load += burdens[item] * (upper[item] if taken else lower[item])
            above = min(above, ratios[item] if taken else high)
            below = max(below, low if taken else ratios[item])
        low, high = (above, high) if load > limits.capacity else (low, below)
    total = high * limits.capacity
    for item in free:
        now.reduced[item] = gains[item] - high * burdens[item]
        total += now.reduced[item] * (upper[item] if now.reduced[item] > 0 else lower[item])
    return total


@compiled
def tighten(
    ladders: Rows,
    chances: Rows,
    patterns: Patterns | None,
    limits: Limits,
    now: Iterate,
    free: Ints,
    pace: Pace,
    cutoff: float,
) -> tuple[float, int]:
    """Take some steps, and rule out the units that no plan above `cutoff` can have.

    Returns the bound, and the work.
    """
    gains, masses = np.empty(len(now.point)), np.empty(len(now.point))
    bound, toll, work, wanted, probed = 0.0, now.tolls[-1], 0, np.zeros(len(gains)), now.probed
    for _ in range(pace.steps):
        for item in free:
            # An item that is far from worth placing can afford higher prices, which calms the rows.
            slack = max(0.0, -now.reduced[item]) / (toll * limits.burdens[item] + pace.rules)
            wanted[item] = now.ahead[item] - pace.centring * min(slack, 1.0) * (not now.point[item])
            gains[item], masses[item] = 0.0, 0.1 * pace.rules
        bound, spent = _move_levels(ladders, now.levels, now.ahead, pace.ladders, gains, masses)
        bound += _move_tolls(limits, now.tolls, now.ahead, pace.rules, gains, masses)
        if patterns is not None:
            spent += remix(
                chances, patterns, now.prices, wanted, pace.chances, pace.boldness, gains, masses
            )
        toll = _move_point(limits, now, free, gains, masses, toll)
        work += spent + 15 * len(free) + 4 * len(limits.rules.items)
    probes = np.zeros((len(gains), 3))
    if patterns is not None:
        profit, spent = buy(chances, patterns, now.prices, now.upper, probes)
        bound, work = bound + profit, work + spent
    bound, now.tolls[-1] = bound + _fill_knapsack(limits, now, free, gains), toll
    # With a unit forced on an item the rows have it free, which adds less than its prices do.
    for item in free:
        reduced, first = now.reduced[item], limits.firsts[item]
        probed[item] = bound + reduced - probes[item, 0] + probes[item, 1]
        if first == item:
            probed[item] -= reduced * (now.upper[item] if reduced > 0 else now.lower[item])
        elif probes[first, 0] > 0:
            second = probes[first, 2] - probes[first, 1]
            probed[item] = probed[first] + second + reduced - probes[item, 0]
        if probed[item] <= cutoff and now.lower[item] == 0:
            now.upper[item] = 0
        reduced = now.reduced[item]
        if bound > cutoff and reduced:
            leeway = np.floor((bound - cutoff) / abs(reduced))
            if reduced < 0:
                now.upper[item] = min(now.upper[item], now.lower[item] + leeway)
            else:
                now.lower[item] = max(now.lower[item], now.upper[item] - leeway)
    return bound, int(work + 30 * len(free))


@compiled
def narrowed(
    rows: Rows, is_ladder: bool, placed: Floats, most: Floats, duals: Floats
) -> tuple[Rows, Floats, float, float]:
    """The rows once some units are placed, on the items that may take more.

    Also their levels or prices, the worth that is secured, and the most that is left.
    """
    starts, weights = np.zeros(len(rows.starts), np.int64), np.empty(len(rows.weights))
    items, shares = np.empty(len(rows.items), np.uint32), np.empty(len(rows.items))
    kept, count, secured, left = np.empty(len(duals)), 0, 0.0, 0.0
    for row in range(len(weights)):
        begin, end = np.uint64(rows.starts[row]), np.uint64(rows.starts[row + 1])
        level, miss, weight = 0.0, 1.0, rows.weights[row]
        for entry in range(begin, end):
            if placed[rows.items[entry]]:
                if is_ladder:
                    level = rows.shares[entry]
                    break
                miss *= (1 - rows.shares[entry]) ** placed[rows.items[entry]]
        for entry in range(begin, end if weight * miss > 0 else begin):
            if rows.shares[entry] <= level:
                break
            if most[rows.items[entry]]:
                items[count], shares[count] = rows.items[entry], rows.shares[entry] - level
                if not is_ladder:
                    kept[count] = duals[entry]
                count += 1
        if is_ladder:
            kept[row] = max(0.0, duals[row] - level)
        if count > starts[row]:
            left += weight * miss * (shares[starts[row]] if is_ladder else 1.0)
        starts[row + 1], weights[row] = count, weight * miss
        secured += weight * (level + 1 - miss)
    kept = kept[: len(weights) if is_ladder else count].copy()
    return Rows(starts, items[:count].copy(), shares[:count].copy(), weights), kept, secured, left
