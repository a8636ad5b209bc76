"""The parts of a result that let a planner explain a strategy."""

import math
from typing import Any

import numpy as np

from equator.actions.mixture import Mixture
from equator.actions.rules import Rules
from equator.actions.usage import cost_range, most_units, rule_rows, unused
from equator.games.protocols import Explained, Game, Verdict
from equator.numerics.clock import Clock


def in_own_sense(game: Game, payoff: float) -> float:
    return (-payoff if game.sense == "minimize" else payoff) + 0.0


def size_of(game: Game, mixture: Mixture) -> dict[str, Any]:
    costs = cost_range(game.actions, mixture)
    fixed = len(mixture.components) == 1 and mixture.is_explicit
    return {"units": most_units(mixture), "cost": costs and costs[1], "fixed": fixed}


def marginal_rows(game: Game, mixture: Mixture) -> list[dict[str, Any]]:
    items = mixture.support
    units = mixture.marginals(game.actions.size)[items].round(12)
    order = np.argsort(-units, kind="stable")
    return [game.describe(int(items[at])) | {"marginal": float(units[at])} for at in order]


def accounts(
    game: Game, mixture: Mixture, verdict: Verdict, is_optimal: bool, work: float
) -> dict[str, Any]:
    """What each item contributes, as far as `work` allows, and how the rules stand."""
    rules = game.actions
    if not isinstance(rules, Rules) or (stated := rules.stated) is None:
        return {}
    items, losses = mixture.support, np.full(len(mixture.support), np.nan)
    if isinstance(game, Explained) and len(items):
        clock: Clock = Clock(math.inf, lambda: clock.work > work)
        losses = (verdict.payoff - game.without(mixture, verdict, clock)).clip(0)
        losses[losses <= game.resolution] = 0
    units, rows = mixture.marginals(rules.size)[items].round(12), []
    for at in np.argsort(-units, kind="stable").tolist():
        item, loss = int(items[at]), float(losses[at])
        row = game.describe(item) | {"units": float(units[at])}
        if stated.costs is not None or stated.max_cost is not None:
            row["cost"] = float(
                f"{units[at] * (1 if stated.costs is None else stated.costs[item]):.13g}"
            )
        rows.append(
            row
            | {"loss": None if math.isnan(loss) else loss, "required": bool(stated.required[item])}
        )
    return {
        "contributions": rows,
        "rules": rule_rows(rules, stated, mixture, lambda item: game.describe(item)["id"]),
        "unused": unused(rules, stated, mixture, is_optimal),
    }
