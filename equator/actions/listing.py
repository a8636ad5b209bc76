"""Every full action, where there are few."""

import math
from itertools import combinations, combinations_with_replacement

import numpy as np

from equator.actions.allowed import Actions, Matroid
from equator.actions.mixture import Component
from equator.actions.room import room_for, spend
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


def _has_more_than(rules: Rules, most: int) -> bool:
    """Whether one action, spread as evenly as can be, already has more parts than that."""
    added, spare = np.zeros(rules.size), rules.spare(Component.at(rules.required))
    fitting = np.flatnonzero(rules.caps > rules.required)
    fitting = fitting[np.argsort(rules.room.prices[fitting], kind="stable")].tolist()
    for item in fitting:
        if added[item] < rules.caps[item] - rules.required[item] and room_for(
            item, rules.room, spare
        ):
            spend(item, 1, rules.room, spare)
            added[item] += 1
            fitting.append(item)
            if np.prod(added + 1) > most:
                return True
    return False


def _all_full(rules: Rules, most: int) -> list[Component] | None:
    if _has_more_than(rules, 2 * most):
        return None
    full, fixed = [], Component.at(rules.required)
    stack = [(rules.required, rules.spare(fixed), 0)]
    # Most of the actions that are met on the way are not full.
    for _ in range(2 * most):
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
