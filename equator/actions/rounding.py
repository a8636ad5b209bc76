"""Swap rounding on a laminar matroid (Chekuri, Vondrak and Zenklusen 2010).

A point is written as an average of independent sets, which are merged one into the next by
random exchanges. The draw keeps the point's marginals, and is worth at least the multilinear
extension at the point to every submodular function. That inequality is what makes the value of
a fractional strategy a proof.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from equator.actions.mixture import Component
from equator.actions.tree import Tree, loads
from equator.numerics.arrays import Floats, Ints, floats, ints
from equator.numerics.heap import ranking
from equator.numerics.kernels import compiled

# Decomposition counts in whole grains of a unit, so that no rounding error can break a limit.
WHOLE = 1 << 40


class Bases(NamedTuple):
    """A component as its whole units, plus an average of sets that each take one unit more."""

    whole: Ints
    members: Ints  # of one set after another, as positions in the component
    starts: Ints
    weights: Floats


def decompose(component: Component, tree: Tree) -> Bases:
    """Peel off sets that round every item's and group's load up or down, until nothing is left.

    Each set is taken for as long as what remains stays between the same whole numbers, so each
    step settles an item or a group. Equal marginals go as in Euclid's algorithm, in few sets.
    `tree` is that of the component's own items.
    """
    whole = ints(np.floor(component.units))
    spare = tree.quota - ints(loads(tree, np.arange(len(whole)), floats(whole)))
    grains = ints((component.units - whole) * WHOLE)
    members, starts, weights = _peel(grains, tree, np.minimum(spare, len(grains)))
    return Bases(whole, members, starts, weights / WHOLE)


def swap_round(bases: Bases, tree: Tree, random_bytes: Callable[[int], bytes]) -> Ints:
    """One draw, as units on the component's items."""
    # Each exchange takes a word, and a member can be exchanged once in and once out.
    return _merge(bases, tree, np.frombuffer(random_bytes(8 * len(bases.members)), np.uint32))


@compiled
def _group_sums(grains: Ints, tree: Tree) -> Ints:
    sums = np.zeros(len(tree.parent), np.int64)
    for item in range(len(grains)):
        sums[tree.home[item]] += grains[item]
    for group in range(len(sums) - 1, 0, -1):
        sums[tree.parent[group]] += sums[group]
    return sums


@compiled
def _shed_excess(grains: Ints, tree: Tree, spare: Ints) -> None:
    """Take off the few grains by which floating point may have overfilled a group."""
    for group in range(len(spare) - 1, -1, -1):
        excess = _group_sums(grains, tree)[group] - spare[group] * WHOLE
        for item in range(len(grains) if excess > 0 else 0):
            above = tree.home[item]
            while above > group:
                above = tree.parent[above]
            if above == group:
                shed = min(excess, grains[item])
                grains[item] -= shed
                excess -= shed


@compiled
def _peel(grains: Ints, tree: Tree, spare: Ints) -> tuple[Ints, Ints, Ints]:
    _shed_excess(grains, tree, spare)
    groups = len(spare)
    above = np.concatenate((tree.parent, tree.home))  # groups first, then items
    members, starts, weights = [0][:0], [0], [0][:0]
    left = WHOLE
    while left > 0:
        masses = np.concatenate((_group_sums(grains, tree), grains))
        counts, rests = masses // left, masses % left
        # How many of each group's children must round up for it to have its own count.
        owed = counts[:groups].copy()
        for node in range(1, len(masses)):
            owed[above[node]] -= counts[node]
        order = ranking(rests.astype(np.float64))
        raised = np.zeros(len(masses), np.bool_)
        raised[0] = 2 * rests[0] > left
        for group in range(groups):
            owed[group] += raised[group]
            for node in order:
                if owed[group] == 0:
                    break
                if above[node] == group:
                    raised[node] = True
                    owed[group] -= 1
        weight = left
        for node in range(len(masses)):
            weight = min(weight, rests[node] if raised[node] else left - rests[node])
        for item in range(len(grains)):
            if counts[groups + item] + raised[groups + item]:
                members.append(item)
                grains[item] -= weight
        starts.append(len(members))
        weights.append(weight)
        left -= weight
    return np.array(members), np.array(starts), np.array(weights)


@compiled
def _merge(bases: Bases, tree: Tree, noise: NDArray[np.uint32]) -> Ints:
    size, groups = len(bases.whole), len(tree.parent)
    merged = np.zeros(size, np.bool_)
    held, count = np.empty(2 * size, np.int64), 0
    seen = np.full(size, -1)
    # The items in one set and not the other, stacked by side and group.
    top, below = np.full((2, groups), -1), np.empty(size, np.int64)
    total, used = 0.0, 0
    for base in range(len(bases.weights)):
        total += bases.weights[base]
        threshold = bases.weights[base] / total * 2.0**32
        before = count
        for item in bases.members[bases.starts[base] : bases.starts[base + 1]]:
            seen[item] = base
            if not merged[item]:
                below[item], top[1, tree.home[item]] = top[1, tree.home[item]], item
                held[count] = item
                count += 1
        for item in held[:before]:
            if seen[item] != base:
                below[item], top[0, tree.home[item]] = top[0, tree.home[item]], item
        # Pairing inside the smallest groups first keeps every group's count between those of
        # the two sets. An item left over at the top is exchanged with an unused unit.
        for group in range(groups - 1, -1, -1):
            old, new = top[0, group], top[1, group]
            while (old >= 0 and new >= 0) or (group == 0 and (old >= 0 or new >= 0)):
                swap = noise[used] < threshold
                used += 1
                if old >= 0:
                    merged[old], old = not swap, below[old]
                if new >= 0:
                    merged[new], new = swap, below[new]
            side, item, parent = int(new >= 0), max(old, new), tree.parent[group]
            while item >= 0:
                following = below[item]
                below[item], top[side, parent] = top[side, parent], item
                item = following
            top[0, group] = top[1, group] = -1
        before, count = count, 0
        for item in held[:before]:
            if merged[item]:
                held[count] = item
                count += 1
    return bases.whole + merged
