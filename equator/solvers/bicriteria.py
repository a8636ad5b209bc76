"""One set that may exceed the budget: a union of swap roundings (Wilder 2018, Algorithm 2).

The paper's number of rounds would unite nearly the whole support, so the user chooses it.
"""

import numpy as np

from equator.arrays import Floats
from equator.mixture import Component, Mixture
from equator.search import Search
from equator.solvers.frank_wolfe import climb, parameters
from equator.solvers.sampling import draw

ROUNDS = 3
TRIES = 100


def bicriteria(search: Search) -> None:
    game, clock, mixture = search.game, search.clock, search.mixture
    with search.aside(time_share=0.6) as inner:
        mixture = climb(inner, parameters(inner, mixed=False))
    search.stage = "uniting"

    def payoff(units: Floats) -> float:
        return game.evaluate(Mixture.pure(Component.at(units)), clock).payoff

    best, most = np.zeros(game.matroid.size), -np.inf
    for _ in range(TRIES):
        union = np.zeros(game.matroid.size)
        for _ in range(search.options.rounds or ROUNDS):
            action = draw(mixture, game.matroid, search.rng)
            union[action.items] = np.maximum(union[action.items], action.units)
            if clock.expired():
                break
        if (secured := payoff(union)) > most:
            best, most = union, secured
        if clock.expired():
            break
    # Units beyond the budget are kept only where the worst case needs them.
    for item in np.flatnonzero(best):
        if game.matroid.allows(Component.at(best)) or clock.expired():
            break
        units, best[item] = best[item], 0
        best[item] = 0 if payoff(best) >= most else units
    search.offer(Mixture.pure(Component.at(best)))
