"""The exact best action among not too many, by depth-first branch and bound.

Each element has a residual that units wear down, and a unit gains what it takes off. A branch is
cut when the best gains that are left could not beat the incumbent, or a linear ceiling says so.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from equator.actions.laminar import Laminar
from equator.actions.mixture import Component
from equator.actions.relaxing import Ceiling
from equator.actions.room import Room, room_for, spend
from equator.actions.rules import Rules
from equator.actions.stated import MONEY
from equator.games.covering.incidence import Incidence, incidence
from equator.games.covering.integer import Reply
from equator.games.effort import REPLIES
from equator.numerics.arrays import Floats, Ints, floats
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
    rules: Rules,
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
    fixed, caps = Component.at(rules.required), rules.caps - rules.required
    items = np.flatnonzero((ceiling.with_item > value + slack) & (caps > 0))
    # What is required is placed first, so that the search is over the rest.
    spare, placed = rules.spare(fixed), incidence(wear.matrix[fixed.items])
    residuals = weights.copy()
    for at, units in enumerate(fixed.units):
        entries = slice(placed.starts[at], placed.starts[at + 1])
        held, numbers = residuals[placed.columns[entries]], placed.chances[entries]
        worn = np.minimum(held, numbers) if wear.lowers_to else held * (1 - numbers) ** units
        residuals[placed.columns[entries]] = worn
    gained = float((weights - residuals).sum())
    if gained > value and rules.allows(fixed):
        start, value = fixed, gained
    local, rank = rules.restricted(items), _most_units(rules, items, spare)
    if not rank:
        return Reply(start, value)
    pool = min(len(items) + rank - 1, int(caps[items].sum()))
    fits = (rank + 1) * (len(weights) + 3 * len(items)) < 2e7 and rank <= 1000
    if not fits or math.comb(pool, min(rank, pool)) > REPLIES.most_branched:
        return Reply(start, ceiling.top)

    counted = np.flatnonzero(residuals)
    reach, shape, size = (
        incidence(wear.matrix[items][:, counted]),
        (rank + 1, len(items)),
        len(items),
    )
    stack = _Stack(
        np.tile(residuals[counted], (rank + 1, 1)),
        np.tile(np.arange(size), (rank + 1, 1)),
        np.zeros(shape),
        np.zeros(shape),
        np.full(rank + 1, size),
        np.full(rank + 1, -1),
        np.full(rank + 1, gained),
        np.full(rank + 1, ceiling.constant + ceiling.gains @ rules.required),
        np.zeros(size, np.int64),
        spare,
        np.zeros(size, np.int64),
        floats([0, value]),
    )
    view = reach, wear.lowers_to, ceiling.gains[items], caps[items], local.room
    until = clock.work + work
    while stack.state[0] >= 0 and clock.work < until and not clock.expired():
        clock.spend(_descend(*view, slack, stack))
    if stack.state[1] > value:
        start = Component.at(rules.required + np.bincount(items, stack.best_units, rules.size))
    return Reply(start, min(ceiling.top, stack.state[1] if stack.state[0] < 0 else np.inf))


def _most_units(rules: Rules, items: Ints, spare: Ints) -> int:
    """That can be added to what is required, on these items."""
    if isinstance(rules, Laminar):
        return int(rules.best_base(np.ones(rules.size)).units.sum() - rules.required.sum()) * bool(
            len(items)
        )
    units, money = 0, int(spare[-1])
    for item in items[np.argsort(rules.room.prices[items])].tolist():
        price, cap = int(rules.room.prices[item]), int(rules.caps[item] - rules.required[item])
        bought = min(cap, money // price) if price else cap
        units, money = units + bought, money - bought * price
    return min(units, int(spare[0]))


@compiled
def _is_wanted(item: int, room: Room, spare: Ints) -> bool:
    """Whether the item is in a group that is short of its minimum."""
    for group in room.groups[room.starts[room.home[item]] : room.starts[room.home[item] + 1]]:
        if spare[group] > room.spans[group]:
            return True
    return False


@compiled
def _money_hope(caps: Ints, room: Room, depth: int, s: _Stack) -> float:
    """The most that the money left can gain, if units could be split.

    Any price on money gives a ceiling, and bisection nears the one at which it runs out.
    """
    low, high, least = 0.0, 0.0, np.inf
    for place in range(s.tried[depth], s.counts[depth]):
        price = float(room.prices[s.items[depth, place]])
        if price > 0:
            high = max(high, s.gains[depth, place] / price)
    for _ in range(6):
        rate, hope, spent = (low + high) / 2, 0.0, 0.0
        for place in range(s.tried[depth], s.counts[depth]):
            item = s.items[depth, place]
            price = float(room.prices[item])
            if s.gains[depth, place] > rate * price:
                hope, spent = hope + s.gains[depth, place] - rate * price, spent + price
            if s.repeats[depth, place] > rate * price:
                more = min(caps[item] - s.units[item], room_for(item, room, s.spare)) - 1
                hope += more * (s.repeats[depth, place] - rate * price)
                spent += more * price
        least = min(least, hope + rate * s.spare[-1])
        low, high = (rate, high) if spent > s.spare[-1] else (low, rate)
    return least


@compiled
def _rank_items(
    reach: Incidence, lowers_to: bool, caps: Ints, room: Room, depth: int, s: _Stack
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
        if s.units[item] == caps[item] or room_for(item, room, s.spare) == 0:
            continue
        gain = repeat = 0.0
        for entry in range(reach.starts[item], reach.starts[item + 1]):
            residual, number = residuals[reach.columns[entry]], reach.chances[entry]
            if lowers_to:
                gain += max(0.0, residual - number)
            else:
                gain += residual * number
                repeat += residual * number * (1 - number)
        if gain <= 0 and not _is_wanted(item, room, s.spare):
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
    room: Room,
    slack: float,
    s: _Stack,
) -> int:
    depth, best, work, rank = int(s.state[0]), s.state[1], 0, len(s.counts) - 1
    while depth >= 0 and work < SLICE:
        if s.tried[depth] < 0:
            work += _rank_items(reach, lowers_to, caps, room, depth, s)
        else:
            item = s.items[depth, s.tried[depth]]
            s.units[item] -= 1
            spend(item, -1, room, s.spare)
        s.tried[depth] += 1
        first, count, left = s.tried[depth], s.counts[depth], rank - depth
        # No later branch beats the best `left` units from here on.
        hope, repeat, steepest, rising = s.values[depth], 0.0, 0.0, 0.0
        for place in range(first, first + left):
            hope += max(s.gains[depth, place] if place < count else 0.0, repeat)
            if place < count and caps[s.items[depth, place]] - s.units[s.items[depth, place]] > 1:
                repeat = max(repeat, s.repeats[depth, place])
        if s.spare[-1] < MONEY and first < count and hope > best + slack:
            hope = s.values[depth] + _money_hope(caps, room, depth, s)
            work += 12 * (count - first)
        if first >= count or hope <= best + slack:
            depth -= 1
            continue
        item = s.items[depth, first]
        s.units[item] += 1
        spend(item, 1, room, s.spare)
        value = s.values[depth] + s.gains[depth, first]
        short = 0
        for group in range(1, len(room.spans)):
            short = max(short, s.spare[group] - room.spans[group])
        if value > best and not short:
            best = value
            for other in range(len(s.units)):
                s.best_units[other] = s.units[other]
        for place in range(first, count):
            other = s.items[depth, place]
            steepest = max(steepest, rates[other])
            rising += max(rates[other], 0.0) * (caps[other] - s.units[other])
        ceiling, kept = s.ceilings[depth] + rates[item], 0
        for place in range(first, count if left > max(1, short) else 0):
            other = s.items[depth, place]
            if (
                ceiling + min(rates[other] + (left - 2) * steepest, min(rates[other], 0.0) + rising)
                > best + slack
            ):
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
