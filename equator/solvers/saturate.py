"""Saturate (Krause, McMahan, Guestrin and Gupta 2008): one set, for listed scenarios.

A set secures a level when the scenarios' payoffs, each cut off at that level, average to it. That
average is submodular, so greedy reaches it with a few times the units that the best set needs.
"""

from functools import partial
from typing import cast

import numpy as np

from equator.actions.allowed import Matroid
from equator.actions.mixture import Component, Mixture
from equator.games.protocols import Listed
from equator.games.submodular import lazy_greedy
from equator.solvers.effort import SEARCH
from equator.solvers.search import Search


def saturate(search: Search[Listed]) -> None:
    game, clock = search.game, search.clock
    search.begin("saturate")
    times = search.options.rounds or SEARCH.rounds
    wide = cast(Matroid, game.actions).widened(times)

    def shortfall(level: float, action: Component) -> float:
        clock.spend(1e5)
        return float(np.minimum(game.scenario_payoffs(action) - level, 0).mean())

    everything = Component.at(wide.caps)
    low, high = search.value, float(game.scenario_payoffs(everything).min())
    # Payoffs are submodular, so each budget's worth gains no more than the best one does.
    high = level = min(high, game.baseline + times * (search.bound - game.baseline))
    until = clock.work + SEARCH.saturate_patience * search.patience
    for _ in range(SEARCH.saturate_levels):
        action = lazy_greedy(partial(shortfall, level), wide, clock, enough=0.0)
        payoff = search.offer(Mixture.pure(action))
        low, high = max(low, payoff), high if payoff >= level else level
        if clock.expired() or clock.work > until or high - low <= search.options.gap * abs(low):
            return
        level = (low + high) / 2
