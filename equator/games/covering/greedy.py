"""Lazy greedy (Minoux 1978) and local search by swaps. Both return the operations they took."""

import numpy as np

from equator.actions.room import Room, may_move, room_for, spend
from equator.games.covering.incidence import Incidence, gain_of
from equator.numerics.arrays import Floats, Ints
from equator.numerics.heap import pop, push
from equator.numerics.kernels import compiled

# Past this many operations the kernels cut corners, so that a stop is never kept waiting.
HURRY = 50_000_000
# Certain reach is blurred this much in local search, so that a unit can be divided out again.
BLUR = 1e-9


@compiled
def lazy_greedy(
    reach: Incidence,
    residuals: Floats,
    burdens: Floats,
    units: Ints,
    caps: Ints,
    room: Room,
    spare: Ints,
) -> int:
    """Gains only fall, so an item whose fresh gain for its burden beats every stale one is best."""
    keys, items, size = np.empty(len(units)), np.empty(len(units), np.int64), 0
    for item in range(len(units)):
        if units[item] < caps[item]:
            size = push(keys, items, size, -gain_of(reach, item, residuals) / burdens[item], item)
    work = len(reach.chances) + 20 * size
    while size and spare[0] > 0:
        item = items[0]
        size = pop(keys, items, size)
        fits = min(caps[item] - units[item], room_for(item, room, spare))
        gain = gain_of(reach, item, residuals) / burdens[item]
        work += 50 + 2 * (reach.starts[item + 1] - reach.starts[item])
        if fits <= 0 or gain <= 0:
            continue
        haste = work // HURRY
        if not size or gain >= -keys[0] * 0.9**haste:
            take = min(fits, 1 + units[item] * haste // 8 + units[item] // 1024)
            units[item] += take
            spend(item, take, room, spare)
            for entry in range(reach.starts[item], reach.starts[item + 1]):
                residuals[reach.columns[entry]] *= (1 - reach.chances[entry]) ** take
        size = push(keys, items, size, -gain, item)
    return int(work)


@compiled
def _shift(
    by_item: Incidence,
    by_element: Incidence,
    item: int,
    step: int,
    residuals: Floats,
    gains: Floats,
) -> int:
    """Add (+1) or remove (-1) a unit, keeping the residuals and every item's gain up to date."""
    work = 0
    for entry in range(by_item.starts[item], by_item.starts[item + 1]):
        element = by_item.columns[entry]
        if residuals[element] > 0:
            keep = max(1 - by_item.chances[entry], BLUR)
            residual = residuals[element] * keep if step > 0 else residuals[element] / keep
            change, residuals[element] = residual - residuals[element], residual
            first, last = by_element.starts[element], by_element.starts[element + 1]
            for other in range(first, last):
                gains[by_element.columns[other]] += change * by_element.chances[other]
            work += last - first
    return work


@compiled
def swap_units(
    by_item: Incidence,
    by_element: Incidence,
    weights: Floats,
    units: Ints,
    caps: Ints,
    room: Room,
    spare: Ints,
) -> int:
    """Lift each unit in turn and put it down where it gains most, until none moves."""
    size = len(units)
    residuals, gains = weights.copy(), np.empty(size)
    for item in range(size):
        if units[item]:
            for entry in range(by_item.starts[item], by_item.starts[item + 1]):
                keep = max(1 - by_item.chances[entry], BLUR)
                residuals[by_item.columns[entry]] *= keep ** units[item]
    for item in range(size):
        gains[item] = gain_of(by_item, item, residuals)
    kept = gains.copy()
    work, item, since_move = len(by_item.chances), 0, 0
    while since_move < size and work < HURRY:
        item, since_move = (item + 1) % size, since_move + 1
        if units[item] <= room.required[item]:
            continue
        work += _shift(by_item, by_element, item, -1, residuals, gains) + 2 * size
        spend(item, -1, room, spare)
        best, most = item, gains[item] * (1 + 1e-7) + 1e-300
        for other in range(size):
            if (
                gains[other] > most
                and units[other] < caps[other]
                and may_move(item, other, room, spare)
            ):
                best, most = other, gains[other]
        spend(best, 1, room, spare)
        if best == item:
            for entry in range(by_item.starts[item], by_item.starts[item + 1]):
                residuals[by_item.columns[entry]] *= max(1 - by_item.chances[entry], BLUR)
            for other in range(size):
                gains[other] = kept[other]
        else:
            units[item], units[best], since_move = units[item] - 1, units[best] + 1, 0
            work += _shift(by_item, by_element, best, 1, residuals, gains)
            for other in range(size):
                kept[other] = gains[other]
    return int(work)
