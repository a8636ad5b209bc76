"""What a strategy uses of what the rules allow, and which of them bind."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
from scipy import sparse

from equator.actions.allowed import Actions
from equator.actions.mixture import Component, Mixture
from equator.actions.rules import Rules
from equator.actions.stated import MONEY, UNCAPPED, Stated
from equator.numerics.arrays import Floats, floats, ints


def most_units(mixture: Mixture) -> int:
    return max(math.ceil(float(component.units.sum()) - 1e-7) for component in mixture.components)


def _extreme(rules: Rules, component: Component, gains: Floats) -> Component:
    """Of the actions that a component can be rounded to, the one of greatest gain.

    Rounding takes each item's and each group's units to the whole number above or below.
    """
    if component.is_action:
        return component
    loads, local = rules.loads(component), rules.restricted(component.items)
    most, least = ints(np.ceil(loads - 1e-7)), ints(np.floor(loads + 1e-7))
    if np.all(gains <= 0):
        most[0] = least[0]
    room = local.room._replace(spans=most - least, required=ints(component.units))
    room.spans[0] = most[0]
    local = replace(
        local, own_caps=ints(np.ceil(component.units)), quota=most, room=room, witness=None
    )
    best = local.best_base(gains[component.items])
    return Component(component.items[best.items], best.units)


def cost_range(rules: Actions, mixture: Mixture) -> tuple[float, float] | None:
    """Of the cheapest and the dearest action, if the game has prices."""
    if not isinstance(rules, Rules) or (rules.costs is None and rules.max_cost == math.inf):
        return None
    costs = np.ones(rules.size) if rules.costs is None else rules.costs
    low = min(rules.cost(_extreme(rules, part, -costs)) for part in mixture.components)
    high = max(rules.cost(_extreme(rules, part, costs)) for part in mixture.components)
    return float(f"{low:.14g}"), float(f"{high:.14g}")


def _held_back_by_money(rules: Rules, stated: Stated, mixture: Mixture) -> bool:
    """Whether some action could take one more unit, were it not for the price."""
    for part in mixture.components:
        action = _extreme(rules, part, floats(stated.prices))
        units = action.dense(rules.size)
        fits = units < stated.caps
        for limit in stated.limits:
            if limit.most is not None and units[limit.items].sum() >= limit.most:
                fits[limit.items] = False
        left = MONEY - stated.prices[action.items] @ action.units
        counted = stated.count is not None and action.units.sum() >= stated.count
        if left < 1e-9 * MONEY or (not counted and np.any(stated.prices[fits] > left)):
            return True
    return False


def rule_rows(
    rules: Rules, stated: Stated, mixture: Mixture, id_of: Callable[[int], str]
) -> list[dict[str, Any]]:
    """A rule binds if some action is right up against it."""
    parts = mixture.components
    entries = np.concatenate([c.units for c in parts]), np.concatenate([c.items for c in parts])
    starts = np.cumsum([0, *(len(c.items) for c in parts)])
    by_item = sparse.csr_array((*entries, starts), (len(parts), rules.size))

    def row(
        rule: str, name: str | None, loads: Floats, least: int, most: int | None
    ) -> dict[str, Any]:
        low, high = math.floor(loads.min() + 1e-7), math.ceil(loads.max() - 1e-7)
        binds = 0 < least >= low or (most is not None and high >= most)
        return {
            "rule": rule,
            "name": name,
            "min": least or None,
            "max": most,
            "least": low,
            "most": high,
            "binds": binds,
        }

    rows = []
    if stated.count is not None:
        rows.append(row(stated.count_name, None, by_item.sum(axis=1), 0, stated.count))
    if stated.max_cost is not None and (costs := cost_range(rules, mixture)):
        binds = _held_back_by_money(rules, stated, mixture)
        spent = {"least": costs[0], "most": costs[1], "binds": binds}
        rows.append(
            {"rule": "max_cost", "name": None, "min": None, "max": stated.max_cost, **spent}
        )
    capped = mixture.support[stated.caps[mixture.support] < UNCAPPED]
    singles = (
        np.flatnonzero(stated.required).tolist(),
        capped.tolist() * (stated.count_name == "budget"),
    )
    groups = [*(limit.items for limit in stated.limits), *ints(singles[0] + singles[1])[:, None]]
    if groups:
        starts, members = np.cumsum([0, *map(len, groups)]), np.concatenate(groups)
        holds = sparse.csr_array(
            (np.ones(len(members)), members, starts), (len(groups), rules.size)
        )
        loads = iter((holds @ by_item.T).toarray())
        for at, limit in enumerate(stated.limits):
            own = row("limit", limit.name, next(loads), limit.least, limit.most)
            rows.append(own | ({"index": at} if limit.is_listed else {"rule": "required"}))
        rows += [
            row("required", id_of(at), next(loads), int(stated.required[at]), None)
            for at in singles[0]
        ]
        rows += [
            row("max_units", id_of(at), next(loads), 0, int(stated.caps[at])) for at in singles[1]
        ]
    return rows


def unused(
    rules: Rules, stated: Stated, mixture: Mixture, is_optimal: bool
) -> dict[str, Any] | None:
    """What no action uses. That more would gain nothing is said only where it is proven."""
    left: dict[str, Any] = {}
    if stated.count is not None and stated.count > most_units(mixture):
        left["units"] = stated.count - most_units(mixture)
    costs = cost_range(rules, mixture)
    if stated.max_cost is not None and costs and costs[1] < stated.max_cost * (1 - 1e-9):
        left["cost"] = float(f"{stated.max_cost - costs[1]:.12g}")
    if not left:
        return None
    if any(
        rules.has_room(_extreme(rules, part, np.ones(rules.size))) for part in mixture.components
    ):
        return left | {"why": "no_gain" if is_optimal else None}
    too_dear = "cost" in left and _held_back_by_money(rules, stated, mixture)
    return left | {"why": "too_dear" if too_dear else "rules"}
