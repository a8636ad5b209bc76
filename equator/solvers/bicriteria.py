"""One set that may exceed the budget: a union of swap roundings (Wilder 2018, Algorithm 2).

The paper's number of rounds would unite nearly the whole support, so the user chooses it.
"""

import numpy as np

from equator.mixture import Component, Mixture
from equator.search import Search
from equator.solvers.frank_wolfe import climb, parameters
from equator.solvers.sampling import draw

ROUNDS = 3
TRIES = 100


def bicriteria(search: Search) -> None:
    matroid, mixture = search.game.matroid, search.mixture
    with search.aside(time_share=0.8) as inner:
        mixture = climb(inner, parameters(inner, mixed=False))
    search.stage = "uniting"
    for _ in range(TRIES):
        union = np.zeros(matroid.size)
        for _ in range(search.options.rounds or ROUNDS):
            action = draw(mixture, matroid, search.rng)
            union[action.items] = np.maximum(union[action.items], action.units)
            if search.clock.expired():
                break
        search.offer(Mixture.pure(Component.at(union)))
        if search.clock.expired():
            return
