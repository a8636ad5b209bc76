"""From stated rules to allowed actions, if there are any."""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np

from equator.actions.laminar import Crossing, Group, Laminar
from equator.actions.mixture import NOTHING, Component
from equator.actions.room import Room
from equator.actions.rules import Rules
from equator.actions.stated import GRAINS, Stated
from equator.numerics.arrays import Ints, floats, ints
from equator.numerics.clock import Clock
from equator.numerics.linear import Program

QUICK_WORK = 0.5  # to decide whether any action keeps the rules, before a job is queued
FULL_WORK = 30.0  # the same, once it is being solved


def _rules(stated: Stated) -> Rules:
    """A matroid wherever they make one. There may be no action that keeps them."""
    budget, caps = stated.most_units, stated.caps if stated.max_cost is None else stated.usable
    groups = [Group(g.items, budget if g.most is None else g.most, g.least) for g in stated.limits]
    rules: Rules
    try:
        rules = Laminar.of(caps, budget, groups, stated.required)
    except Crossing:
        rules = _general(stated.usable, budget, groups, stated.required)
    rules = replace(rules, costs=stated.costs)
    if stated.max_cost is None:
        return rules
    priced = Rules(
        rules.own_caps,
        rules.room._replace(prices=stated.prices),
        rules.quota,
        stated.costs,
        stated.max_cost,
    )
    # Money does not bind if it pays for the dearest action that the other rules allow.
    is_matroid = isinstance(rules, Laminar) and rules.completed(NOTHING)
    if is_matroid and priced.allows(rules.best_base(floats(stated.prices))):
        return replace(rules, max_cost=stated.max_cost)
    return priced


def kept(stated: Stated, work: float) -> Rules | bool:
    """The rules, if an action is found that keeps them; or else whether one may yet exist."""
    crowded = any(
        g.least > min(stated.most_units, stated.usable[g.items].sum(dtype=float))
        for g in stated.limits
    )
    if crowded or any(g.most is not None and g.least > g.most for g in stated.limits):
        return False
    rules = _rules(stated)
    if not rules.has_floors or rules.completed(NOTHING):
        return rules
    if not rules.least.any() or np.any(rules.required > rules.caps):
        return False
    # Only items in a group with a minimum can help. Money is left out of the program and
    # made its objective, since a solver's tolerances would blur a price of 1e-3 beside 1e9.
    items = np.flatnonzero((rules.least @ rules.membership + rules.required > 0) & (rules.caps > 0))
    local = rules.restricted(items)
    free = replace(local, room=local.room._replace(prices=0 * local.room.prices))
    costs = local.room.prices * (1e9 / GRAINS) if local.is_priced else np.ones(len(items))
    x, lowest = Program(floats(costs), free.region).solve_whole(len(items), Clock(math.inf), work)
    if x is not None and local.allows(action := Component.at(np.rint(x))):
        return replace(rules, witness=Component(items[action.items], action.units))
    return lowest < (1e9 * (1 + 1e-14) if local.is_priced else math.inf)


def _general(caps: Ints, budget: int, groups: Sequence[Group], required: Ints) -> Rules:
    # A ban needs no group once its items' caps are 0, and often that is all that crossed.
    groups = [g._replace(items=g.items[caps[g.items] > 0]) for g in groups]
    with suppress(Crossing):
        return Laminar.of(caps, budget, groups, required)
    groups = sorted(groups, key=lambda group: -len(group.items))
    home, chains = np.zeros(len(caps), np.int64), [list[int]()]
    for at, group in enumerate(groups, 1):
        old, which = np.unique(home[group.items], return_inverse=True)
        home[group.items] = len(chains) + which
        chains += [[*chains[before], at] for before in old]
    used, home = np.unique(home, return_inverse=True)
    chains = [chains[at] for at in used]
    quota, least = ints([budget, *(g.most for g in groups)]), ints([0, *(g.least for g in groups)])
    starts, listed = np.cumsum([0, *map(len, chains)]), [g for chain in chains for g in chain]
    return Rules(
        caps, Room(home, ints(starts), ints(listed), quota - least, 0 * caps, required), quota
    )
