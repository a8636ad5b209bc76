"""A budget or coverage game, as solvers see it."""

from collections.abc import Sequence
from copy import copy
from typing import Any, Self

import numpy as np
from scipy import sparse

from equator.actions.mixture import NOTHING, Component, Mixture
from equator.actions.relaxing import Ceiling
from equator.actions.rules import Rules
from equator.games.bilinear.adversary import Adversary, Shares
from equator.games.bilinear.game import BilinearGame, Linear
from equator.games.covering.branching import Wear, branch_and_bound
from equator.games.covering.incidence import add_omissions, gradient
from equator.games.covering.integer import Reply, covering_region
from equator.games.covering.problem import Coverage
from equator.games.covering.tangents import Relaxation
from equator.games.effort import REPLIES
from equator.model.result import Sense
from equator.numerics.arrays import Flags, Floats, resolution
from equator.numerics.clock import Clock


class Reach(BilinearGame):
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
        super().__init__(coverage.actions, ids, adversary, values, has_scenarios, warnings)
        self.coverage, self._element_ids = coverage, element_ids
        self.scale = float(max(values.max(), adversary.shifts.max()))
        self.resolution = resolution(np.append(values, self.scale))

    def outcomes(self, component: Component) -> Floats:
        return self.coverage.reached(component)

    def gradient(self, point: Floats, weights: Floats, clock: Clock) -> tuple[Floats, Floats]:
        clock.spend(5e4 + 1.5 * self.coverage.matrix.nnz)
        residuals = weights * (1 - self.outcomes(Component.at(point)))
        return gradient(self.coverage.by_item, point, residuals)

    def greedy(self, weights: Floats, clock: Clock, start: Component = NOTHING) -> Component:
        return self.coverage.greedy(weights, clock, start)

    def improve(self, action: Component, weights: Floats, clock: Clock) -> Component:
        return self.coverage.improve(action, weights, clock)

    def explain(self, attack: Floats, outcomes: Floats) -> dict[str, Any]:
        weights = self.adversary.weights(attack)
        changed = np.flatnonzero(np.abs(weights - self.estimates) > 1e-12 * self.estimates)
        values = {self._element_ids[at]: float(f"{weights[at]:.13g}") for at in changed.tolist()}
        return {"values": values} | (
            {"scenario": int(attack.argmax())} if self.has_scenarios else {}
        )

    def omissions(self, mixture: Mixture) -> Any:
        coverage, losses = self.coverage, 0 * self.coverage.matrix
        for part, share in zip(mixture.components, mixture.probabilities, strict=True):
            view = part.items, part.units, float(share), coverage.elements
            add_omissions(coverage.by_item, *view, losses.data)
        return losses

    def outcome_rows(self, mixture: Mixture) -> list[dict[str, Any]]:
        reached = self.expected(mixture)
        worst = self.adversary.weights(self.adversary.reply(reached, Clock(np.inf))[0])
        columns = self._element_ids, self.estimates.tolist(), reached.tolist(), worst.tolist()
        return [
            {
                "id": id_,
                "value": value,
                "reached": chance,
                "worst_reached": chance,
                "worst_value": float(f"{low:.13g}"),
            }
            for id_, value, chance, low in zip(*columns, strict=True)
        ]

    def with_actions(self, actions: Rules) -> Self:
        game = super().with_actions(actions)
        game.coverage = copy(self.coverage)
        game.coverage.actions = actions
        return game

    def with_reach(self, matrix: Any, values: Floats) -> "Reach":
        """The same items and rules, against values that are certain."""
        certain = Shares(values, sparse.csr_array((1, len(values))), np.ones(1), 0.0)
        coverage = Coverage(matrix, self.actions)
        return Reach(coverage, self.ids, self._element_ids, values, certain, False, [])

    def _ceiling(self, weights: Floats, start: Component, clock: Clock) -> Ceiling:
        relaxation = Relaxation(self.coverage, start)
        best = relaxation.step(weights, clock)[0]
        for _ in range(REPLIES.tangent_steps):
            if clock.expired():
                break
            best = min(best, relaxation.step(weights, clock)[0], key=lambda ceiling: ceiling.top)
        return best

    def branch(self, weights: Floats, start: Component, clock: Clock, work: float) -> Reply:
        ceiling, value = self._ceiling(weights, start, clock), float(weights @ self.outcomes(start))
        wear = Wear(self.coverage.matrix, weights)
        return branch_and_bound(wear, self.actions, (start, value), ceiling, clock, work)

    def linear(self, among: Flags | None = None) -> Linear | None:
        coverage, size = self.coverage, self.actions.size
        if not coverage.is_certain or coverage.matrix.nnz > REPLIES.most_cover_entries:
            return None
        outcomes = sparse.eye_array(coverage.elements, size + coverage.elements, k=size)
        region = covering_region(coverage.matrix.T, self.actions)
        return Linear(region, size, np.zeros(coverage.elements), outcomes)
