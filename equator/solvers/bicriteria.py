"""One set that may exceed the budget: a union of swap roundings (Wilder 2018, Algorithm 2).

The paper's number of rounds would unite nearly the whole support, so the user chooses it.
"""

import numpy as np

from equator.actions.allowed import draw
from equator.actions.mixture import Component, Mixture
from equator.games.protocols import Differentiable
from equator.numerics.arrays import Floats
from equator.solvers.effort import SEARCH
from equator.solvers.frank_wolfe import frank_wolfe
from equator.solvers.search import Search


def bicriteria(search: Search[Differentiable]) -> None:
    game, clock, mixture = search.game, search.clock, search.mixture
    with search.aside(time_share=0.6) as inner:
        mixture = frank_wolfe(inner, search.recipe.steps(game))
    search.stage = "uniting"

    def payoff(units: Floats) -> float:
        return game.evaluate(Mixture.pure(Component.at(units)), clock).payoff

    best, most = np.zeros(game.actions.size), -np.inf
    for _ in range(SEARCH.unions):
        union = np.zeros(game.actions.size)
        for _ in range(search.options.rounds or SEARCH.rounds):
            action = draw(mixture, game.actions, search.rng)
            union[action.items] = np.maximum(union[action.items], action.units)
            if clock.expired():
                break
        if (secured := payoff(union)) > most:
            best, most = union, secured
        if clock.expired():
            break
    # Units beyond the budget are kept only where the worst case needs them.
    for item in np.flatnonzero(best):
        if game.actions.allows(Component.at(best)) or clock.expired():
            break
        units, best[item] = best[item], 0
        best[item] = 0 if payoff(best) >= most else units
    search.offer(Mixture.pure(Component.at(best)))
