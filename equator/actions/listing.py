"""Every full action, where there are few."""

import math
from itertools import combinations, combinations_with_replacement

import numpy as np

from equator.actions.allowed import Actions, Matroid
from equator.actions.mixture import Component
from equator.actions.room import spend
from equator.actions.rules import Rules


def all_bases(actions: Actions, most: int) -> list[Component] | None:
    """Those to which no unit can be added. None if that would mean trying more than `most`."""
    if isinstance(actions, Rules) and not isinstance(actions, Matroid):
        return _all_full(actions, most)
    items = np.flatnonzero(actions.caps).tolist()
    rank = int(actions.best_base(np.ones(actions.size)).units.sum())
    repeats = bool(np.any(actions.caps > 1))
    pool = len(items) + (rank - 1) * repeats
    if rank > 200 or math.comb(pool, rank) > most:
        return None
    sets = (combinations_with_replacement if repeats else combinations)(items, rank)
    return [base for base in map(Component.of, sets) if actions.allows(base)]


def _all_full(rules: Rules, most: int) -> list[Component] | None:
    full, fixed = [], Component.at(rules.required)
    stack = [(rules.required, rules.spare(fixed), 0)]
    # Most of the actions that are met on the way are not full.
    for _ in range(4 * most):
        units, spare, first = stack.pop()
        fitting = np.flatnonzero(np.minimum(rules.room_left(spare), rules.caps - units) > 0)
        if not len(fitting) and rules.allows(action := Component.at(units)):
            full.append(action)
        for item in fitting[fitting >= first].tolist():
            stack.append((units.copy(), spare.copy(), item))
            stack[-1][0][item] += 1
            spend(item, 1, rules.room, stack[-1][1])
        if not stack:
            return full if len(full) <= most else None
        if len(stack) * rules.size > 50 * most:
            break
    return None
