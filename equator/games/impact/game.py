"""An impact game, as solvers see it. Outcomes are the negatives of the scenarios' impacts."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from scipy import sparse

from equator.arrays import Flags, Floats, ints
from equator.clock import Clock
from equator.covering.integer import Reply, best_cover, covering_region
from equator.games.impact import detections as kernels
from equator.games.impact.detections import Detections
from equator.games.impact.fixed import bisect_covers
from equator.games.weighted.adversary import Shares
from equator.games.weighted.game import WeightedGame
from equator.games.weighted.plans import Linear
from equator.matroids.laminar import Laminar
from equator.mixture import NOTHING, Component, Mixture
from equator.result import Sense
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
        self._table, self._scenario_ids = table, scenario_ids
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

    def _floor(self, weights: Floats, levels: Floats) -> tuple[float, Component]:
        """The Lagrangian bound on the weighted impact, and the base that meets it.

        Whatever the levels, up to going undetected, a scenario costs at least its level less
        what each placed sensor saves below it.
        """
        saved = kernels.all_savings(self._table, levels, weights)
        base = self.matroid.best_base(saved)
        return float(weights @ levels - saved[base.items].sum()), base

    def relax(self, search: Search) -> None:
        """Subgradient steps on the levels, and on the weights too, by Polyak's rule."""
        table, adversary, clock = self._table, self.adversary, search.clock
        everything = Component.of(np.flatnonzero(self.matroid.caps))
        least, levels = -self.outcomes(everything), -self.expected(search.mixture)
        search.prove(adversary.reply(-least, clock)[1])
        player, point = adversary.player(adversary.centre, 0.5, clock), np.zeros(self.matroid.size)
        for turn in range(1, 101):
            weights = adversary.weights(player.point)
            floor, base = self._floor(weights, levels)
            search.prove(-floor)
            clock.spend(1e5 + 5 * len(table.sensors))
            if search.gap_reached or clock.expired():
                return
            point += (base.dense(len(point)) - point) * 2 / (turn + 1)
            beating, _ = kernels.usage(table, base.dense(len(point)), levels)
            step = (table.undetected - least) * 0.3 / turn**0.75
            levels = (levels + step * (1 - beating).clip(-2)).clip(least, table.undetected)
            player.learn(kernels.usage(table, point, levels)[1])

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

    def best_reply(self, weights: Floats, start: Component, search: Search) -> Reply:
        linear = self.linear(weights > 0)
        if linear is None:
            return Reply(start, -self._floor(weights, -self.outcomes(start))[0])
        savings, slack = (
            (weights @ linear.outcomes)[linear.whole :],
            0.25 * search.options.gap * -search.value,
        )
        reply = best_cover(linear.region, savings, start, search.clock, 3 * search.patience, slack)
        return Reply(reply.action, min(0.0, reply.ceiling + float(weights @ linear.constant)))

    def short_plans(self, search: Search, count: int, pool: Mixture) -> None:
        if count == 1 and self._worst:
            bisect_covers(self._table, self.matroid, search)
        super().short_plans(search, count, pool)
