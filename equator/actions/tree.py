"""Nested groups with quotas, as arrays, and the compiled loops that spend within them."""

from typing import NamedTuple

import numpy as np

from equator.numerics.arrays import Floats, Ints, floats
from equator.numerics.heap import pop, push
from equator.numerics.kernels import compiled
from equator.numerics.learner import level_off


class Tree(NamedTuple):
    """The groups, as kernels take them. Group 0 is everything, and parents precede children."""

    home: Ints  # each item's smallest group
    parent: Ints
    quota: Ints


def loads(tree: Tree, items: Ints, units: Floats) -> Floats:
    """The units in each group."""
    totals = floats(np.bincount(tree.home[items], units, len(tree.quota)))
    for group in range(len(totals) - 1, 0, -1):
        totals[tree.parent[group]] += totals[group]
    return totals


@compiled
def room_for(item: int, tree: Tree, spare: Ints) -> int:
    group, room = tree.home[item], spare[0]
    while group > 0:
        room = min(room, spare[group])
        group = tree.parent[group]
    return int(room)


@compiled
def spend(item: int, units: int, tree: Tree, spare: Ints) -> None:
    group = tree.home[item]
    while group >= 0:
        spare[group] -= units
        group = tree.parent[group]


@compiled
def fill(gains: Floats, decay: Floats, caps: Ints, tree: Tree, spare: Ints) -> Ints:
    """Spend `spare` greedily, which is optimal on a matroid. Returns each item's units."""
    units = np.zeros(len(gains), np.int64)
    keys, items, size = np.empty(len(gains)), np.empty(len(gains), np.int64), 0
    for item in range(len(gains)):
        if caps[item] > 0:
            size = push(keys, items, size, -gains[item], item)
    while size and spare[0] > 0:
        loss, item = keys[0], items[0]
        size = pop(keys, items, size)
        take = min(caps[item] - units[item], room_for(item, tree, spare))
        if decay[item] < 1 and loss < 0 and take > 1:
            # Vast budgets go in batches, so that the time does not grow with the units.
            take = 1 + min(take - 1, units[item] // 256)
            size = push(keys, items, size, loss * decay[item] ** take, item)
        units[item] += take
        spend(item, take, tree, spare)
    return units


@compiled
def project(point: Floats, caps: Floats, members: Ints, starts: Ints, spare: Ints) -> Floats:
    """The nearest point that fills the polytope; `members` lists the items group by group.

    Levelling off an inner group gives its items the caps that they keep in the outer ones.
    """
    result = caps.copy()
    for group in range(len(spare) - 1, -1, -1):
        items = members[starts[group] : starts[group + 1]]
        levelled = level_off(point[items], result[items], float(spare[group]))
        for place in range(len(items)):
            result[items[place]] = levelled[place]
    return result
