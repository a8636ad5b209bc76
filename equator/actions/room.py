"""The rules as kernels take them, and the compiled loops that spend within them.

`spare` goes with a `Room`: the units that each group has left, and last of all the money.
"""

from typing import NamedTuple

import numpy as np

from equator.numerics.arrays import Floats, Ints
from equator.numerics.heap import pop, push
from equator.numerics.kernels import compiled


class Room(NamedTuple):
    """Items that are in the same groups share a `home`. Group 0 is everything, and not listed."""

    home: Ints
    starts: Ints  # of each home's groups
    groups: Ints
    spans: Ints  # the most that each group may have spare, and keep its minimum
    prices: Ints  # in whole grains, so that sums are exact; 0 where money does not bind
    required: Ints


@compiled
def room_for(item: int, room: Room, spare: Ints) -> int:
    home, price = room.home[item], room.prices[item]
    units = min(spare[0], spare[-1] // price) if price else spare[0]
    for at in range(room.starts[home], room.starts[home + 1]):
        units = min(units, spare[room.groups[at]])
    return int(units)


@compiled
def spend(item: int, units: int, room: Room, spare: Ints) -> None:
    home = room.home[item]
    spare[0] -= units
    spare[-1] -= units * room.prices[item]
    for at in range(room.starts[home], room.starts[home + 1]):
        spare[room.groups[at]] -= units


@compiled
def may_move(lifted: int, item: int, room: Room, spare: Ints) -> bool:
    """Whether a unit that has been lifted fits on `item`, and makes up every minimum again."""
    old, new = room.home[lifted], room.home[item]
    for at in range(room.starts[old], room.starts[old + 1]):
        group = room.groups[at]
        made_up = spare[group] <= room.spans[group]
        for other in range(room.starts[new], room.starts[new + 1]):
            made_up = made_up or room.groups[other] == group
        if not made_up:
            return False
    return room_for(item, room, spare) > 0


@compiled
def fill(gains: Floats, decay: Floats, caps: Ints, room: Room, spare: Ints) -> Ints:
    """Spend `spare` greedily, which is optimal on a matroid. Returns each item's units."""
    units = np.zeros(len(gains), np.int64)
    keys, items, size = np.empty(len(gains)), np.empty(len(gains), np.int64), 0
    for item in range(len(gains)):
        if caps[item] > 0:
            size = push(keys, items, size, -gains[item], item)
    while size and spare[0] > 0:
        loss, item = keys[0], items[0]
        size = pop(keys, items, size)
        take = min(caps[item] - units[item], room_for(item, room, spare))
        if decay[item] < 1 and loss < 0 and take > 1:
            # Vast budgets go in batches, so that the time does not grow with the units.
            take = 1 + min(take - 1, units[item] // 256)
            size = push(keys, items, size, loss * decay[item] ** take, item)
        units[item] += take
        spend(item, take, room, spare)
    return units
