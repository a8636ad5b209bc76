"""Nested groups with quotas, as arrays."""

from typing import NamedTuple

import numpy as np

from equator.numerics.arrays import Floats, Ints, floats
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
