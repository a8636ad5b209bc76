"""An impact game, as solvers see it. Outcomes are the negatives of the scenarios' impacts."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from scipy import sparse

from equator.actions.laminar import Laminar
from equator.actions.mixture import NOTHING, Component
from equator.games.bilinear.adversary import Shares
from equator.games.bilinear.game import BilinearGame, Linear
from equator.games.covering.branching import Wear, branch_and_bound
from equator.games.covering.integer import Reply, covering_region
from equator.games.covering.tangents import Ceiling
from equator.games.effort import REPLIES
from equator.games.impact import detections as kernels
from equator.games.impact.detections import Detections
from equator.model.result import Sense
from equator.numerics.arrays import Flags, Floats, ints, resolution
from equator.numerics.clock import Clock


class Placement(BilinearGame):
    sense: Sense = "minimize"

    def __init__(
        self,
        seen: Detections,
        actions: Laminar,
        ids: Sequence[str],
        scenario_ids: Sequence[str],
        adversary: Shares,
        probabilities: Floats,
        objective: str,
        warnings: list[str],
    ) -> None:
        super().__init__(actions, ids, adversary, probabilities, objective == "worst", warnings)
        self.detections, self._scenario_ids, self.shares = seen, scenario_ids, adversary
        self.scale = float(seen.undetected.max())
        self.resolution = resolution(np.append(seen.impacts, seen.undetected))

    def with_impacts(self, seen: Detections) -> "Placement":
        names = self.ids, self._scenario_ids
        return Placement(seen, self.actions, *names, self.shares, self.estimates, "mean", [])

    def outcomes(self, component: Component) -> Floats:
        return -kernels.expected_impacts(self.detections, component.items, component.units)

    def gradient(self, point: Floats, weights: Floats, clock: Clock) -> tuple[Floats, Floats]:
        clock.spend(2e4 + 5 * len(self.detections.sensors))
        return kernels.savings_gradient(self.detections, point, weights), np.zeros(len(point))

    def greedy(self, weights: Floats, clock: Clock, start: Component = NOTHING) -> Component:
        placed = ints(start.dense(self.actions.size))
        kernels.place_lazily(
            self.detections, weights, placed, self.actions.tree, self.actions.spare(start)
        )
        clock.spend(5e4 + 6 * len(self.detections.sensors))
        return Component.at(placed)

    def improve(self, action: Component, weights: Floats, clock: Clock) -> Component:
        placed, spare = ints(action.dense(self.actions.size)), self.actions.spare(action)
        clock.spend(
            5e4 + kernels.swap_sensors(self.detections, weights, placed, self.actions.tree, spare)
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
        saved = kernels.all_savings(self.detections, levels, weights)
        base, constant = (
            self.actions.best_base(saved),
            weights @ (self.detections.undetected - levels),
        )
        return Ceiling(float(constant + saved[base.items].sum()), float(constant), saved), base

    def linear(self, among: Flags | None = None) -> Linear | None:
        """Each distinct impact of a scenario is an element, covered by every sensor as good."""
        seen, size = self.detections, self.actions.size
        rows = (
            np.arange(len(seen.sensors)) if among is None else np.flatnonzero(among[seen.scenarios])
        )
        if len(rows) > REPLIES.most_impact_rows:
            return None
        scenarios, impacts = seen.scenarios[rows], seen.impacts[rows]
        fresh = (np.diff(scenarios, prepend=-1) != 0) | (np.diff(impacts, prepend=-1) != 0)
        scenarios, impacts, count = scenarios[fresh], impacts[fresh], int(fresh.sum())
        covers = sparse.csr_array(
            (np.ones(len(rows)), (fresh.cumsum() - 1, seen.sensors[rows])), (count, size)
        )
        goes_on = np.diff(scenarios, append=-1) == 0
        steps = np.where(goes_on, np.roll(impacts, -1), seen.undetected[scenarios]) - impacts
        chained = np.flatnonzero(goes_on)
        after = sparse.csr_array((np.ones(len(chained)), (chained + 1, chained)), (count, count))
        savings = sparse.csr_array(
            (steps, (scenarios, size + np.arange(count))), (len(seen.undetected), size + count)
        )
        return Linear(covering_region(covers, self.actions, after), size, -seen.undetected, savings)

    def _tight_ceiling(self, weights: Floats, start: Component, clock: Clock) -> Ceiling:
        """Subgradient steps on the levels, sized by Polyak's rule."""
        seen, levels, boldness = self.detections, -self.outcomes(start), 1.0
        known, best = weights @ (seen.undetected - levels), self._ceiling(weights, levels)[0]
        for _ in range(REPLIES.level_steps):
            ceiling, base = self._ceiling(weights, levels)
            best, boldness = (
                (ceiling, boldness) if ceiling.top < best.top else (best, 0.95 * boldness)
            )
            slack = (1 - kernels.beating(seen, base.dense(self.actions.size), levels)) * (
                weights > 0
            )
            slack[(slack > 0) & (levels >= seen.undetected)] = 0
            clock.spend(5e4 + 3 * len(seen.sensors))
            if not slack.any() or clock.expired():
                break
            step = boldness * (ceiling.top - known) / (weights @ slack**2)
            levels = (levels + step * slack).clip(0, seen.undetected)
        return best

    def branch(self, weights: Floats, start: Component, clock: Clock, work: float) -> Reply:
        seen, shape = self.detections, (self.actions.size, len(weights))
        entries = weights[seen.scenarios] * seen.impacts, (seen.sensors, seen.scenarios)
        wear = Wear(sparse.csr_array(entries, shape), weights * seen.undetected, lowers_to=True)
        unseen, ceiling = float(wear.start.sum()), self._tight_ceiling(weights, start, clock)
        incumbent = start, unseen + float(weights @ self.outcomes(start))
        reply = branch_and_bound(wear, self.actions, incumbent, ceiling, clock, work)
        return Reply(reply.action, min(0.0, reply.ceiling - unseen))
