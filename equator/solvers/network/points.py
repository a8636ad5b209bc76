"""What `equator` does on a network when its point is far from the bound.

A point is only proven to do as well as independent checkpoints, which waste much where a path
crosses two cuts that are guarded in part.
"""

from typing import Any

import numpy as np

from equator.actions.allowed import draw
from equator.actions.mixture import Mixture
from equator.games.network.game import Interdiction
from equator.solvers.frank_wolfe import frank_wolfe
from equator.solvers.network.effort import MIXING, POINTS
from equator.solvers.network.mixer import Mixer
from equator.solvers.network.mixing import on_one_thread
from equator.solvers.search import Search


def mend_point(search: Search[Any], point: Mixture) -> None:
    """Run again with wide noise, which favours whole cuts. If that fails too, weigh some draws."""
    if _is_short(search, POINTS.fair):
        wide = search.recipe.steps(search.game)._replace(smoothing=POINTS.wide_smoothing)
        points = [point, frank_wolfe(search, wide)]
        if _is_short(search, POINTS.poor):
            _weigh_draws(search, points)


def _is_short(search: Search[Interdiction], share: float) -> bool:
    return search.bound - search.value > share * (search.bound - search.game.baseline)


@on_one_thread()
def _weigh_draws(search: Search[Interdiction], points: list[Mixture]) -> None:
    """Play swap roundings of the points (Wilder 2018, Theorem 3), each as often as is best."""
    search.begin("sampling")
    game, clock, short = search.game, search.clock, search.bound - search.value
    drawn = Mixture.of(draw(point, game.actions, search.rng) for point in points * POINTS.draws)
    edges = np.union1d(drawn.support, game.fillers)
    mixer, attacker = Mixer(search, edges), game.attacker(edges, only=True)
    attacks, until = attacker.guess(drawn, np.inf, clock, MIXING.beam), clock.work + search.patience
    mixer.add(drawn.components, attacks)
    while True:
        mixture, level = mixer.solve(MIXING.roughness * short / 4)
        attacks = attacker.guess(mixture, level, clock, MIXING.beam)
        if not attacks or attacks[0].payoff > level - short / 20 or clock.work > until:
            proof = attacker.prove(mixture, clock, search.patience, MIXING.beam)
            search.offer(mixture, game.verdict(mixture, proof))
            attacks += proof.attacks
            if proof.payoff > level - short / 20 or clock.work > until:
                return
        search.check()
        if not mixer.add([], attacks):
            return
