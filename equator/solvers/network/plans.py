"""Plans of few actions on a network: whole cuts, and the ring schedule in equal turns."""

import numpy as np

from equator.actions.mixture import Mixture
from equator.games.network.game import Interdiction
from equator.games.network.targets import Targets
from equator.solvers.network.priced_cuts import cut_off_all
from equator.solvers.network.schedule import slot_schedule
from equator.solvers.plans.effort import PLANS
from equator.solvers.search import Search


def network_plans(search: Search[Interdiction], count: int, pool: Mixture) -> None:
    game = search.game
    rings = game.rings(search.clock)
    if count == 1:
        # A fixed plan stops a target's every path or loses it, so it must hold a whole cut.
        open_targets = rings.targets.payoffs(0.0)[rings.cut_sizes > game.actions.budget]
        search.prove(min([game.ceiling, *open_targets]))
        search.check()
        _largest_cut(search, rings.targets)
        return
    low, high = game.baseline, search.bound
    for _ in range(PLANS.bisections):
        search.check()
        payoff = (low + high) / 2
        plan = Mixture.of(slot_schedule(rings, game.actions, payoff, count))
        low, high = (payoff, high) if search.offer(plan) >= payoff else (low, payoff)


def _largest_cut(search: Search[Interdiction], targets: Targets) -> None:
    """Under limits: cut off one more target at a time, until that cannot be done."""
    game, unguarded = search.game, targets.payoffs(0.0)
    for level in np.flatnonzero(unguarded < search.bound):
        search.check()
        if unguarded[level] >= search.value:
            goals, work = targets.nodes[: level + 1], PLANS.cut_patience * search.patience
            found = cut_off_all(game.graph, goals, game.actions, search.clock, work)
            if isinstance(found, bool):
                search.prove(np.inf if found else unguarded[level])
            else:
                search.offer(Mixture.pure(found))
