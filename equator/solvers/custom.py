"""A user's own game: its quick bound, and its restricted game."""

from typing import Any

import numpy as np

from equator.actions.mixture import NOTHING, Component, Mixture
from equator.games.custom.branching import maximize
from equator.games.custom.game import Functions
from equator.games.submodular import SetFunction, lazy_greedy
from equator.model.custom import Objective
from equator.numerics.arrays import floats
from equator.numerics.minimax import Minimax, simplex
from equator.solvers.effort import BOUNDS
from equator.solvers.search import RestrictedGame, Search


def bound_by_one_function(search: Search[Functions]) -> None:
    """No set beats all the items at once, nor the best reply to any one function."""
    game, clock = search.game, search.clock
    search.prove(game.with_everything[1])
    function = game.blend([game.objectives.worst(search.mixture, clock)[0]], np.ones(1), clock)
    search.prove(maximize(function, game.actions, NOTHING, clock, BOUNDS.quick_work, 0.0).ceiling)


class RestrictedFunctions(RestrictedGame):
    """Some actions against the functions that the adversary has played."""

    def __init__(self, search: Search[Functions]) -> None:
        super().__init__(search)
        self._game, self._functions = search.game, list[Objective]()
        self._minimax = Minimax(simplex(), search.game.scale)

    def _enter(self, fresh: list[Component]) -> None:
        rows = [[self._game.objectives.value(f, a) for f in self._functions] for a in fresh]
        self._minimax.add_actions(np.zeros(len(fresh)), floats(rows))

    def _add_function(self, function: Objective) -> None:
        self._functions.append(function)
        column = [[self._game.objectives.value(function, action)] for action in self.actions]
        self._minimax.add_attacks(floats(column))

    def solve(self) -> Mixture:
        if not self._functions:
            self._add_function(
                self._game.objectives.worst(Mixture.of(self.actions), self._clock)[0]
            )
        self._equilibrium = self._minimax.solve(self._clock)
        return self._mixture()

    def attack(self, search: Search[Any]) -> bool:
        verdict = self._game.evaluate(self._mixture(), self._clock)
        search.offer(self._mixture(), verdict)
        beaten = verdict.payoff < self._equilibrium.level - 1e-8 * self._minimax.scale
        if beaten:
            self._add_function(verdict.worst_case()["objective"])
        return beaten

    def _attack(self) -> SetFunction:
        shares = self._equilibrium.attack.clip(0)
        return self._game.blend(self._functions[: len(shares)], shares / shares.sum(), self._clock)

    def _add_better(self, action: Component) -> bool:
        better = self._attack()(action) > self._equilibrium.level + 1e-8 * self._minimax.scale
        return better and self.add([self._game.filled(action)])

    def defend(self) -> bool:
        return self._add_better(lazy_greedy(self._attack(), self._game.actions, self._clock))

    def prove(self, search: Search[Any]) -> bool:
        function, slack = self._attack(), search.slack(search.value)
        start = max(self._mixture().components, key=function)
        reply = maximize(function, self._game.actions, start, self._clock, search.patience, slack)
        search.prove(reply.ceiling)
        return self._add_better(reply.action)
