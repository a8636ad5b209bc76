"""The adversary lowers the concave relaxation as a point ascends it. Every round is a bound."""

import numpy as np

from equator.actions.mixture import Component, Mixture
from equator.games.bilinear.adversary import Player
from equator.games.covering.tangents import Relaxation
from equator.games.reach.game import Reach
from equator.solvers.effort import BOUNDS
from equator.solvers.search import Search


def bound_by_saddle(search: Search[Reach]) -> None:
    _seek(search, BOUNDS.first_saddle_rounds)


def round_saddle(search: Search[Reach]) -> None:
    search.begin("relaxation")
    point = _seek(search, BOUNDS.saddle_rounds)
    if search.game.actions.allows(point):
        search.offer(Mixture.pure(point))
        search.restricted.add([point])
    else:
        game, weights = search.game, search.game.adversary.weights(search.once(_players)[1].point)
        draws = game.actions.as_actions(Mixture.pure(point)).components
        search.restricted.add(game.greedy(weights, search.clock, draw) for draw in draws)
        search.restricted.solve()
        search.restricted.attack(search)


def _players(search: Search[Reach]) -> tuple[Relaxation, Player]:
    game, clock = search.game, search.clock
    relaxation = Relaxation(game.coverage, game.first_action(clock))
    return relaxation, game.adversary.player(game.adversary.centre, 0.5, clock)


def _seek(search: Search[Reach], rounds: int) -> Component:
    (relaxation, player), adversary, before = search.once(_players), search.game.adversary, np.inf
    for turn in range(1, rounds + 1):
        ceiling, reached = relaxation.step(adversary.weights(player.point), search.clock)
        player.learn(-(adversary.shifts @ reached))
        search.prove(ceiling.top)
        if search.gap_reached or search.clock.expired():
            break
        if turn % 25 == 0:
            if before - search.bound < 1e-4 * search.bound:
                break
            before = search.bound
    return Component.at(relaxation.point)
