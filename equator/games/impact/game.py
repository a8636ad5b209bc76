"""An impact game, as solvers see it. Outcomes are the negatives of the scenarios' impacts."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from scipy import sparse

from equator.arrays import Flags, Floats, ints
from equator.clock import Clock
from equator.covering.branching import Stakes, branch_and_bound
from equator.covering.integer import Reply, covering_region
from equator.covering.tangents import Ceiling
from equator.games.impact import detections as kernels
from equator.games.impact.detections import Detections
from equator.games.impact.fixed import bisect_covers, bisect_tails
from equator.games.impact.relaxation import relax_by_cuts
from equator.games.weighted.adversary import Shares
from equator.games.weighted.game import WeightedGame
from equator.games.weighted.plans import Linear
from equator.matroids.laminar import Laminar
from equator.mixture import NOTHING, Component, Mixture
from equator.model.result import Sense
from equator.protocols import Table
from equator.search import Search

MOST_INTEGER_ROWS = 300_000


class Placement(WeightedGame):
    sense: Sense = "minimize"

    def __init__(
        self,
        table: Detections,
        matroid: Laminar,
        ids: Sequence[str],
        scenario_ids: Sequence[str],
        adversary: Shares,
        probabilities: Floats,
        objective: str,
        warnings: list[str],
    ) -> None:
        self._worst = objective == "worst"
        super().__init__(matroid, ids, adversary, probabilities, self._worst, warnings)
        self._table, self._scenario_ids, self._shares = table, scenario_ids, adversary
        self._rounded = NOTHING
        self.scale = float(table.undetected.max())

    def outcomes(self, component: Component) -> Floats:
        return -kernels.expected_impacts(self._table, component.items, component.units)

    def gradient(self, point: Floats, weights: Floats, clock: Clock) -> tuple[Floats, Floats]:
        clock.spend(2e4 + 5 * len(self._table.sensors))
        return kernels.savings_gradient(self._table, point, weights), np.zeros(len(point))

    def greedy(self, weights: Floats, clock: Clock, start: Component = NOTHING) -> Component:
        placed = ints(start.dense(self.matroid.size))
        kernels.place_lazily(
            self._table, weights, placed, self.matroid.tree, self.matroid.spare(start)
        )
        clock.spend(5e4 + 6 * len(self._table.sensors))
        return Component.at(placed)

    def improve(self, action: Component, weights: Floats, clock: Clock) -> Component:
        placed, spare = ints(action.dense(self.matroid.size)), self.matroid.spare(action)
        clock.spend(
            5e4 + kernels.swap_sensors(self._table, weights, placed, self.matroid.tree, spare)
        )
        return Component.at(placed)

    def explain(self, attack: Floats, outcomes: Floats) -> dict[str, Any]:
        """The scenarios that the objective weighs, and the next worst, costliest first."""
        order = np.lexsort((-attack, outcomes))
        shown = order[(attack[order] > 0) | (np.arange(len(order)) < 20)]
        rows = [
            {
                "id": self._scenario_ids[at],
                "impact": 0.0 - float(outcomes[at]),
                "weight": float(attack[at]),
            }
            for at in shown
        ]
        worst = next(row for row in rows if row["weight"])
        return {"scenario": worst["id"], "impact": worst["impact"], "scenarios": rows}

    def _ceiling(self, weights: Floats, levels: Floats) -> tuple[Ceiling, Component]:
        """The Lagrangian bound on the weighted savings, and the base that meets it.

        Whatever the levels, up to going undetected, a scenario costs at least its level less
        what each placed sensor saves below it.
        """
        saved = kernels.all_savings(self._table, levels, weights)
        base, constant = self.matroid.best_base(saved), weights @ (self._table.undetected - levels)
        return Ceiling(float(constant + saved[base.items].sum()), float(constant), saved), base

    def relax(self, search: Search) -> None:
        everything = Component.of(np.flatnonzero(self.matroid.caps))
        search.prove(self.adversary.reply(self.outcomes(everything), search.clock)[1])
        self._rounded = relax_by_cuts(self._table, self.matroid, self._shares.caps, search)

    def refine(self, search: Search, table: Table) -> None:
        """The relaxation's point is often nearly a placement, and for the mean nearly the best."""
        action = self.improve(self._rounded, self.estimates, search.clock)
        search.offer(Mixture.pure(action))
        table.add([action])
        super().refine(search, table)

    def linear(self, among: Flags | None = None) -> Linear | None:
        """Each distinct impact of a scenario is an element, covered by every sensor as good."""
        table, size = self._table, self.matroid.size
        rows = (
            np.arange(len(table.sensors))
            if among is None
            else np.flatnonzero(among[table.scenarios])
        )
        if len(rows) > MOST_INTEGER_ROWS:
            return None
        scenarios, impacts = table.scenarios[rows], table.impacts[rows]
        fresh = (np.diff(scenarios, prepend=-1) != 0) | (np.diff(impacts, prepend=-1) != 0)
        scenarios, impacts, count = scenarios[fresh], impacts[fresh], int(fresh.sum())
        covers = sparse.csr_array(
            (np.ones(len(rows)), (fresh.cumsum() - 1, table.sensors[rows])), (count, size)
        )
        goes_on = np.diff(scenarios, append=-1) == 0
        steps = np.where(goes_on, np.roll(impacts, -1), table.undetected[scenarios]) - impacts
        chained = np.flatnonzero(goes_on)
        after = sparse.csr_array((np.ones(len(chained)), (chained + 1, chained)), (count, count))
        savings = sparse.csr_array(
            (steps, (scenarios, size + np.arange(count))), (len(table.undetected), size + count)
        )
        return Linear(
            covering_region(covers, self.matroid, after), size, -table.undetected, savings
        )

    def _tight_ceiling(self, weights: Floats, start: Component, clock: Clock) -> Ceiling:
        """Subgradient steps on the levels, sized by Polyak's rule."""
        table, levels, boldness = self._table, -self.outcomes(start), 1.0
        known, best = weights @ (table.undetected - levels), self._ceiling(weights, levels)[0]
        for _ in range(150):
            ceiling, base = self._ceiling(weights, levels)
            best, boldness = (
                (ceiling, boldness) if ceiling.top < best.top else (best, 0.95 * boldness)
            )
            slack = (1 - kernels.beating(table, base.dense(self.matroid.size), levels)) * (
                weights > 0
            )
            slack[(slack > 0) & (levels >= table.undetected)] = 0
            clock.spend(5e4 + 3 * len(table.sensors))
            if not slack.any() or clock.expired():
                break
            step = boldness * (ceiling.top - known) / (weights @ slack**2)
            levels = (levels + step * slack).clip(0, table.undetected)
        return best

    def branch(self, weights: Floats, start: Component, clock: Clock, work: float) -> Reply:
        table, shape = self._table, (self.matroid.size, len(weights))
        entries = weights[table.scenarios] * table.impacts, (table.sensors, table.scenarios)
        stakes = Stakes(
            sparse.csr_array(entries, shape), weights * table.undetected, lowers_to=True
        )
        unseen, ceiling = float(stakes.start.sum()), self._tight_ceiling(weights, start, clock)
        incumbent = start, unseen + float(weights @ self.outcomes(start))
        reply = branch_and_bound(stakes, self.matroid, incumbent, ceiling, clock, work)
        return Reply(reply.action, min(0.0, reply.ceiling - unseen))

    def _tail_reply(self, table: Detections, search: Search) -> Reply:
        """The best placement for other impacts, each scenario at its greatest weight."""
        names, caps = (self.ids, self._scenario_ids), self._shares.caps
        other = Placement(table, self.matroid, *names, self._shares, self.estimates, "mean", [])
        return other.best_reply(caps, other.reply(caps, search.clock), search)

    def short_plans(self, search: Search, count: int, pool: Mixture) -> None:
        if count == 1 and self._worst:
            bisect_covers(self._table, self.matroid, search)
        elif count == 1:
            bisect_tails(self._table, self._tail_reply, search)
        super().short_plans(search, count, pool)
