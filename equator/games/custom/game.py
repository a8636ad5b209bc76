"""A user's own game, as solvers see it. Its strategies are always lists of actions."""

from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import Any

import numpy as np
from numpy.random import Generator

from equator.arrays import Floats, floats
from equator.clock import Clock
from equator.games.custom.branching import maximize
from equator.games.custom.objectives import CALL, Objective, Objectives
from equator.matroids.independence import Tested
from equator.matroids.listing import all_bases
from equator.minimax import Equilibrium, Minimax, simplex
from equator.mixture import NOTHING, Component, Mixture
from equator.model.options import Method
from equator.model.result import Sense
from equator.protocols import Climb, Table, Verdict
from equator.search import Search
from equator.submodular import SetFunction, lazy_greedy

ORACLE_SETS = 8  # drawn from a point, for the adversary to reply to


class Functions:
    sense: Sense = "maximize"

    def __init__(
        self, objectives: Objectives, matroid: Tested, ids: Sequence[str], exact: bool
    ) -> None:
        self.objectives, self.matroid, self.ids = objectives, matroid, ids
        self.estimated = not exact
        self.methods: tuple[Method, ...] = ("auto", "equator", "bicriteria", "double_oracle")
        self.methods += ("saturate",) if objectives.listed else ()
        self.warnings = (
            [] if exact else ["the game is marked as not exact, so `value` is an estimate"]
        )

    def describe(self, item: int) -> dict[str, Any]:
        return {"id": self.ids[item]}

    @cached_property
    def baseline(self) -> float:
        return self.objectives.worst(Mixture.pure(NOTHING), Clock(np.inf))[1]

    @cached_property
    def _with_everything(self) -> tuple[Objective, float]:
        return self.objectives.worst(Mixture.pure(Component.at(self.matroid.caps)), Clock(np.inf))

    @property
    def scale(self) -> float:
        return max(abs(self.baseline), abs(self._with_everything[1]))

    def evaluate(self, mixture: Mixture, clock: Clock) -> Verdict:
        objective, payoff = self.objectives.worst(mixture, clock)
        found = next(
            ({"index": at} for at, f in enumerate(self.objectives.listed) if f is objective), {}
        )
        return Verdict(payoff, lambda: {"objective": objective, **found})

    def scenario_payoffs(self, action: Component) -> Floats:
        return floats([self.objectives.value(f, action) for f in self.objectives.listed])

    def blend(self, functions: Sequence[Objective], shares: Floats, clock: Clock) -> SetFunction:
        used = [(share, f) for share, f in zip(shares, functions, strict=True) if share > 0]

        def weighted(action: Component) -> float:
            clock.spend(CALL * (3 + len(used)))
            return float(sum(share * self.objectives.value(f, action) for share, f in used))

        return weighted

    def first_action(self, clock: Clock) -> Component:
        functions = self.objectives.listed or [self._with_everything[0]]
        even = np.full(len(functions), 1 / len(functions))
        return self.filled(lazy_greedy(self.blend(functions, even, clock), self.matroid, clock))

    def filled(self, action: Component) -> Component:
        return self.matroid.best_base(action.dense(self.matroid.size))

    def opening_actions(self, clock: Clock) -> Sequence[Component]:
        return [self.first_action(clock)]

    def relax(self, search: Search) -> None:
        """No set beats all the items at once, nor the best reply to any one function."""
        search.prove(self._with_everything[1])
        worst = self.objectives.worst(search.mixture, search.clock)[0]
        function = self.blend([worst], np.ones(1), search.clock)
        search.prove(maximize(function, self.matroid, NOTHING, search.clock, 0.02, 0.0).ceiling)

    def climb(self, mixed: bool, clock: Clock) -> Climb:
        return Climb(40, 4, 0.02)

    def slope(self, climb: Climb, clock: Clock) -> "SampledSlope":
        return SampledSlope(self, climb, clock)

    def table(self, clock: Clock) -> "FunctionTable":
        return FunctionTable(self, clock)

    def refine(self, search: Search, table: Table) -> None:
        table.add(self.opening_actions(search.clock))

    def short_plans(self, search: Search, count: int, pool: Mixture) -> None:
        if count == 1 and (bases := all_bases(self.matroid, 5_000)) is not None:
            for base in bases:
                search.offer(Mixture.pure(base))
                search.check()
            search.prove(search.value)


class SampledSlope:
    def __init__(self, game: Functions, climb: Climb, clock: Clock) -> None:
        self._game, self._climb, self._clock = game, climb, clock
        self._point = np.zeros(game.matroid.size)

    def best_base(self, turn: int, smoothing: float, rng: Generator) -> Component:
        objectives, size = self._game.objectives, len(self._point)
        gains = np.zeros(size)
        for _ in range(self._climb.gradient_samples):
            noisy = (self._point + smoothing * rng.random(size)).clip(max=1)
            sets = Mixture.of(map(Component.at, 1 * (rng.random((ORACLE_SETS, size)) < noisy)))
            gains += objectives.gradient(objectives.worst(sets, self._clock)[0], noisy, rng)
            if self._clock.expired():
                break
        return self._game.matroid.best_base(gains)

    def advance(self, turn: int, base: Component, stride: float, kept: float) -> None:
        self._point *= kept
        self._point[base.items] += stride


class FunctionTable:
    """Some actions against the functions that the adversary has played."""

    def __init__(self, game: Functions, clock: Clock) -> None:
        self._game, self._clock = game, clock
        self.actions: list[Component] = []
        self._functions: list[Objective] = []
        self._minimax = Minimax(simplex(), game.scale)
        self._equilibrium = Equilibrium(np.zeros(0), np.zeros(0), -np.inf)

    def add(self, actions: Iterable[Component]) -> bool:
        known = {action.key for action in self.actions}
        fresh = list({a.key: a for a in actions if a.key not in known}.values())
        if fresh:
            self.actions += fresh
            rows = [[self._game.objectives.value(f, a) for f in self._functions] for a in fresh]
            self._minimax.add_actions(np.zeros(len(fresh)), floats(rows))
        return bool(fresh)

    def _add_function(self, function: Objective) -> None:
        self._functions.append(function)
        column = [[self._game.objectives.value(function, action)] for action in self.actions]
        self._minimax.add_attacks(floats(column))

    def _mixture(self) -> Mixture:
        return Mixture.of(self.actions[: len(self._equilibrium.defence)], self._equilibrium.defence)

    def solve(self) -> Mixture:
        if not self._functions:
            self._add_function(
                self._game.objectives.worst(Mixture.of(self.actions), self._clock)[0]
            )
        self._equilibrium = self._minimax.solve(self._clock)
        return self._mixture()

    def attack(self, search: Search) -> bool:
        verdict = self._game.evaluate(self._mixture(), self._clock)
        search.offer(self._mixture(), verdict)
        beaten = verdict.payoff < self._equilibrium.level - 1e-8 * self._game.scale
        if beaten:
            self._add_function(verdict.worst_case()["objective"])
        return beaten

    def _attack(self) -> SetFunction:
        shares = self._equilibrium.attack.clip(0)
        return self._game.blend(self._functions[: len(shares)], shares / shares.sum(), self._clock)

    def _add_better(self, action: Component) -> bool:
        better = self._attack()(action) > self._equilibrium.level + 1e-8 * self._game.scale
        return better and self.add([self._game.filled(action)])

    def defend(self) -> bool:
        return self._add_better(lazy_greedy(self._attack(), self._game.matroid, self._clock))

    def prove(self, search: Search) -> bool:
        function, slack = self._attack(), search.slack(search.value)
        start = max(self._mixture().components, key=function)
        reply = maximize(function, self._game.matroid, start, self._clock, search.patience, slack)
        search.prove(reply.ceiling)
        return self._add_better(reply.action)
