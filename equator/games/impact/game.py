"""An impact game, as solvers see it. Outcomes are the negatives of the scenarios' impacts."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from scipy import sparse

from equator.actions.laminar import Laminar
from equator.actions.mixture import NOTHING, Component, Mixture
from equator.actions.relaxing import Ceiling
from equator.actions.rules import Rules
from equator.games.bilinear.adversary import Shares
from equator.games.bilinear.game import BilinearGame, Linear
from equator.games.covering.branching import Wear, branch_and_bound
from equator.games.covering.integer import Reply, covering_region
from equator.games.effort import REPLIES
from equator.games.impact import detections as kernels
from equator.games.impact.detections import Detections
from equator.model.result import Sense
from equator.numerics.arrays import Flags, Floats, ints, resolution
from equator.numerics.clock import Clock


def shares_of(objective: str, tail: float | None, chances: Floats) -> Shares:
    """Every objective is the costliest average of the scenarios, each weight under its cap."""
    caps = (chances / (tail if objective == "cvar" and tail else 1.0)).clip(max=1)
    caps = np.ones(len(chances)) if objective == "worst" else caps
    return Shares(0 * chances, sparse.eye_array(len(chances)), caps, 1.0)


class Placement(BilinearGame):
    sense: Sense = "minimize"

    def __init__(
        self,
        seen: Detections,
        actions: Rules,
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

    def with_objective(self, objective: str, tail: float | None) -> "Placement":
        names, shares = (self.ids, self._scenario_ids), shares_of(objective, tail, self.estimates)
        return Placement(
            self.detections, self.actions, *names, shares, self.estimates, objective, []
        )

    def with_impacts(self, seen: Detections) -> "Placement":
        names = self.ids, self._scenario_ids
        return Placement(seen, self.actions, *names, self.shares, self.estimates, "mean", [])

    def outcomes(self, component: Component) -> Floats:
        return -kernels.expected_impacts(self.detections, component.items, component.units)

    def gradient(self, point: Floats, weights: Floats, clock: Clock) -> tuple[Floats, Floats]:
        clock.spend(2e4 + 5 * len(self.detections.sensors))
        return kernels.savings_gradient(self.detections, point, weights), np.zeros(len(point))

    def greedy(self, weights: Floats, clock: Clock, start: Component = NOTHING) -> Component:
        rules, seen, found = self.actions, self.detections, []
        if rules.has_floors and not rules.allows(start):
            gains = kernels.all_savings(seen, seen.undetected, weights)
            start = rules.completed(start, gains) or rules.floor(gains)
        for burdens in rules.burdens:
            placed = ints(start.dense(rules.size))
            kernels.place_lazily(
                seen, weights, burdens, placed, rules.caps, rules.room, rules.spare(start)
            )
            clock.spend(5e4 + 6 * len(seen.sensors))
            found.append(Component.at(placed))
        return (
            max(found, key=lambda a: float(weights @ self.outcomes(a))) if found[1:] else found[0]
        )

    def improve(self, action: Component, weights: Floats, clock: Clock) -> Component:
        rules, placed = self.actions, ints(action.dense(self.actions.size))
        work = kernels.swap_sensors(
            self.detections, weights, placed, rules.caps, rules.room, rules.spare(action)
        )
        clock.spend(5e4 + work)
        moved = Component.at(placed)
        # A move to a cheaper site, or out of a full group, may have made room for more.
        is_full = isinstance(rules, Laminar) or not rules.has_room(moved)
        return moved if is_full else self.greedy(weights, clock, moved)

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

    def omissions(self, mixture: Mixture) -> Any:
        seen, size = self.detections, self.actions.size
        losses = np.zeros(len(seen.sensors))
        for part, share in zip(mixture.components, mixture.probabilities, strict=True):
            kernels.add_omissions(seen, part.dense(size), float(share), losses)
        rows = np.flatnonzero(losses)
        entries = losses[rows], (seen.sensors[rows], seen.scenarios[rows])
        return sparse.csr_array(entries, (size, len(seen.undetected)))

    def outcome_rows(self, mixture: Mixture) -> list[dict[str, Any]]:
        figures = 0.0 - self.expected(mixture), self.detections.undetected, self.estimates
        names = "id", "impact", "undetected_impact", "probability"
        rows = zip(self._scenario_ids, *(column.tolist() for column in figures), strict=True)
        return [dict(zip(names, row, strict=True)) for row in rows]

    def _ceiling(self, weights: Floats, levels: Floats) -> Ceiling:
        """The Lagrangian bound on the weighted savings.

        Whatever the levels, up to going undetected, a scenario costs at least its level less
        what each placed sensor saves below it.
        """
        saved = kernels.all_savings(self.detections, levels, weights)
        return self.actions.relaxed(saved).plus(
            float(weights @ (self.detections.undetected - levels))
        )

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
        known, best = weights @ (seen.undetected - levels), self._ceiling(weights, levels)
        for _ in range(REPLIES.level_steps):
            ceiling = self._ceiling(weights, levels)
            best, boldness = (
                (ceiling, boldness) if ceiling.top < best.top else (best, 0.95 * boldness)
            )
            slack = (1 - kernels.beating(seen, ceiling.point, levels)) * (weights > 0)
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
