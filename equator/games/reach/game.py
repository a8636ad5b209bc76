"""A budget or coverage game, as solvers see it."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from scipy import sparse

from equator.arrays import Flags, Floats
from equator.clock import Clock
from equator.covering.branching import Stakes, branch_and_bound
from equator.covering.incidence import gradient
from equator.covering.integer import Reply, covering_region
from equator.covering.problem import Coverage
from equator.covering.tangents import Ceiling, Relaxation
from equator.games.weighted.adversary import Adversary
from equator.games.weighted.game import WeightedGame
from equator.games.weighted.plans import Linear
from equator.mixture import NOTHING, Component, Mixture
from equator.model.result import Sense
from equator.protocols import Table
from equator.search import Search

# HiGHS needs longer than a solve has for the first LP of a larger integer program.
MOST_INTEGER_ENTRIES = 60_000


class Reach(WeightedGame):
    sense: Sense = "maximize"

    def __init__(
        self,
        coverage: Coverage,
        ids: Sequence[str],
        element_ids: Sequence[str],
        values: Floats,
        adversary: Adversary,
        has_scenarios: bool,
        warnings: list[str],
    ) -> None:
        super().__init__(coverage.matroid, ids, adversary, values, has_scenarios, warnings)
        self._coverage, self._element_ids, self._has_scenarios = (
            coverage,
            element_ids,
            has_scenarios,
        )
        self.scale = float(max(values.max(), adversary.shifts.max()))
        self._relaxation: Relaxation | None = None
        self._attack = adversary.centre

    def outcomes(self, component: Component) -> Floats:
        return self._coverage.reached(component)

    def gradient(self, point: Floats, weights: Floats, clock: Clock) -> tuple[Floats, Floats]:
        clock.spend(5e4 + 1.5 * self._coverage.matrix.nnz)
        stakes = weights * (1 - self.outcomes(Component.at(point)))
        return gradient(self._coverage.by_item, point, stakes)

    def greedy(self, weights: Floats, clock: Clock, start: Component = NOTHING) -> Component:
        return self._coverage.greedy(weights, clock, start)

    def improve(self, action: Component, weights: Floats, clock: Clock) -> Component:
        return self._coverage.improve(action, weights, clock)

    def explain(self, attack: Floats, outcomes: Floats) -> dict[str, Any]:
        weights = self.adversary.weights(attack)
        changed = np.flatnonzero(np.abs(weights - self.estimates) > 1e-12 * self.estimates)
        values = {self._element_ids[at]: float(f"{weights[at]:.13g}") for at in changed.tolist()}
        return {"values": values} | (
            {"scenario": int(attack.argmax())} if self._has_scenarios else {}
        )

    def relax(self, search: Search) -> None:
        self._seek_saddle(search, 20)

    def refine(self, search: Search, table: Table) -> None:
        super().refine(search, table)
        search.begin("relaxation")
        point = self._seek_saddle(search, 200)
        search.offer(Mixture.pure(point))
        table.add([point])

    def _seek_saddle(self, search: Search, rounds: int) -> Component:
        """The adversary lowers the relaxation as the point climbs it. Every round is a bound."""
        adversary, clock = self.adversary, search.clock
        if self._relaxation is None:
            self._relaxation = Relaxation(self._coverage, self.first_action(clock))
            self._player = adversary.player(adversary.centre, 0.5, clock)
        before = np.inf
        for turn in range(1, rounds + 1):
            ceiling, reached = self._relaxation.step(adversary.weights(self._player.point), clock)
            self._player.learn(-(adversary.shifts @ reached))
            search.prove(ceiling.top)
            if search.gap_reached or clock.expired():
                break
            if turn % 25 == 0:
                if before - search.bound < 1e-4 * search.bound:
                    break
                before = search.bound
        return Component.at(self._relaxation.point)

    def _ceiling(self, weights: Floats, start: Component, clock: Clock) -> Ceiling:
        relaxation = Relaxation(self._coverage, start)
        best = relaxation.step(weights, clock)[0]
        for _ in range(40):
            if clock.expired():
                break
            best = min(best, relaxation.step(weights, clock)[0], key=lambda ceiling: ceiling.top)
        return best

    def branch(self, weights: Floats, start: Component, clock: Clock, work: float) -> Reply:
        ceiling, value = self._ceiling(weights, start, clock), float(weights @ self.outcomes(start))
        stakes = Stakes(self._coverage.matrix, weights)
        return branch_and_bound(stakes, self.matroid, (start, value), ceiling, clock, work)

    def linear(self, among: Flags | None = None) -> Linear | None:
        coverage, size = self._coverage, self.matroid.size
        if not coverage.is_certain or coverage.matrix.nnz > MOST_INTEGER_ENTRIES:
            return None
        outcomes = sparse.eye_array(coverage.elements, size + coverage.elements, k=size)
        region = covering_region(coverage.matrix.T, self.matroid)
        return Linear(region, size, np.zeros(coverage.elements), outcomes)
