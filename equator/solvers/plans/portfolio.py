"""The best plan against known weights: local search and a search tree, which feed each other."""

import math

import numpy as np
from numpy.random import Generator

from equator.actions.mixture import Component
from equator.actions.room import fill
from equator.numerics.arrays import Floats, Ints, ints
from equator.solvers.plans.crew import Crew
from equator.solvers.plans.demand import Demand
from equator.solvers.plans.effort import LOCAL, ROUNDS, TREE
from equator.solvers.plans.exact.node import Variables, root
from equator.solvers.plans.exact.tree import Tree
from equator.solvers.plans.local.annealing import Annealer, Found, Run
from equator.solvers.plans.local.gains import empty_ledger
from equator.solvers.plans.local.weighting import CoverSearch


class Portfolio:
    """`best` is the best plan found, and no plan is worth more than `bound`."""

    def __init__(
        self, demand: Demand, variables: Variables, start: Component, rng: Generator
    ) -> None:
        self._demand, self._variables, self._rng = demand, variables, rng
        self._rules = variables.rules
        self.best = Found(-math.inf, ints(start.dense(demand.size)))
        self.bound = demand.total
        self._slice = min(ROUNDS.longest, ROUNDS.shortest + 2e-9 * demand.entries)
        self._walkers: dict[int, Annealer | CoverSearch] = {}
        self._tree: Tree | None = None
        self._hint: Floats | None = None
        self._root_bound, self._sweeps, self._turn = math.inf, LOCAL.first_sweeps, 0
        # What the sums of floats may be off by.
        self._fuzz = 1e-13 * demand.total

    @property
    def action(self) -> Component:
        return Component.at(self.best.units)

    @property
    def is_spent(self) -> bool:
        """Whether nothing above the cutoff is left to find."""
        return not self._demand.entries or (self._tree is not None and not len(self._tree))

    def replant(self) -> None:
        """Start the tree again, so that it can be held to a lower cutoff than it has been."""
        self._tree, self._root_bound = None, math.inf

    def advance(self, crew: Crew, cutoff: float = -math.inf) -> None:
        """One round of work. Plans that are worth `cutoff` or less need not be found."""
        if not self._demand.entries:
            self.best = self.best._replace(worth=0.0)
            return
        if not self._walkers:
            self._keep(crew.run([self._walker(0)]))
            return
        if len(self._demand.chances.items) > TREE.most_chances:
            self._keep(crew.run(self._next_walkers(ROUNDS.tasks // 2)))
            return
        cutoff, grain = max(cutoff, self.best.worth + self._fuzz), self._demand.grain
        if grain > 1e3 * self._fuzz:
            cutoff = grain * (math.floor(cutoff / grain + 1e-4) + 1 - 1e-3)
        tree = self._tree = self._plant() if self._tree is None else self._tree
        # A tree that has come this far is likely to close, and gets most of the work.
        closing = tree.bound - cutoff < ROUNDS.closing * (self._root_bound - cutoff) < math.inf
        visits = tree.visits(
            ROUNDS.tasks - 1 if closing else ROUNDS.tasks // 2, cutoff, self._slice
        )
        walkers = self._next_walkers(min(len(visits), ROUNDS.tasks - len(visits)))
        self._keep(crew.run([*visits, *walkers], brief=self._slice < ROUNDS.brief))
        tree.gather(visits)
        self._hint = next((v.point for v in visits if v.point is not None), self._hint)
        if len(tree) > 1 and self._root_bound == math.inf:
            self._root_bound = tree.bound
        bound = tree.bound
        if grain > 1e3 * self._fuzz and math.isfinite(bound):
            bound = grain * math.floor(bound / grain + 1e-4)
        self.bound = min(self.bound, max(bound, self.best.worth))
        self._slice = min(ROUNDS.longest, self._slice * ROUNDS.growth)

    def _keep(self, results: list[Found | None]) -> None:
        for found in results:
            if found is not None and found.worth > self.best.worth + self._fuzz:
                self.best = found

    def _plant(self) -> Tree:
        first, variables = self._walkers[0], self._variables
        assert isinstance(first, Annealer)
        margin = max(first.margin, 1e-4 * self._demand.total / max(self.best.units.sum(), 1))
        return Tree(variables, root(self._demand, variables, self.best.units, margin))

    def _next_walkers(self, count: int) -> list[Annealer | CoverSearch]:
        """In turn, among few enough that each gets on."""
        kinds = count + 1 + self._may_cover_all
        self._turn += count
        return [self._walker(turn % kinds) for turn in range(self._turn - count, self._turn)]

    @property
    def _may_cover_all(self) -> bool:
        return self._demand.is_cover and self.best.worth > LOCAL.nearly_all * self._demand.total

    def _walker(self, number: int) -> Annealer | CoverSearch:
        """The first polishes the tree's fractional plans. The others anneal for ever longer."""
        demand, rules, rng = self._demand, self._rules, self._rng
        if number == 1 and self._may_cover_all:
            number = -1
        if number not in self._walkers:
            own = rng.spawn(1)[0]
            self._walkers[number] = (
                CoverSearch(demand, rules, self.best.units, own)
                if number < 0
                else Annealer(empty_ledger(demand), rules, own)
            )
        walker = self._walkers[number]
        walker.slice = self._slice
        if isinstance(walker, Annealer) and walker.is_done:
            heat = LOCAL.warm * (LOCAL.hot / LOCAL.warm) ** rng.random()
            if number == 0:
                heat = LOCAL.cold if self._hint is None else heat * LOCAL.warm / LOCAL.hot
                sweeps = LOCAL.first_sweeps if self._hint is None else self._sweeps / 4
                walker.begin(Run(self._rounded(), max(sweeps, LOCAL.first_sweeps), heat))
            else:
                self._sweeps = min(self._sweeps * LOCAL.lengthening, LOCAL.most_sweeps)
                walker.begin(Run(self.best.units, self._sweeps, heat))
        return walker

    def _rounded(self) -> Ints:
        if self._hint is None:
            return self.best.units
        rules, hint = self._rules, self._hint
        order = (hint % 1) * (1 + 0.3 * self._rng.random(len(hint))) * rules.burdens[0]
        start = rules.completed(Component.at(np.floor(hint + 1e-6)), order)
        if start is None:
            return self.best.units
        units = ints(start.dense(rules.size))
        room = np.minimum(rules.caps - units, hint > units + 1e-3)
        return units + fill(
            order / rules.burdens[0], np.ones(len(hint)), room, rules.room, rules.spare(start)
        )
