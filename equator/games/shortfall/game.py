"""A budget or coverage game with shortfall, as solvers see it."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.random import Generator
from scipy import sparse

from equator.actions.mixture import Component, Mixture
from equator.actions.rules import Rules
from equator.games.covering.incidence import gradient, incidence, missed
from equator.games.effort import REPLIES
from equator.games.omissions import one_by_one
from equator.games.protocols import Gradient, Verdict
from equator.games.reach.game import Reach
from equator.games.shortfall.damage import Harm, cells_of, worst_hits
from equator.model.result import Sense
from equator.numerics.arrays import Floats, Ints
from equator.numerics.clock import Clock


class Sabotage:
    """`nominal` is the same game with no shortfall. The adversary hits up to `gamma` items."""

    sense: Sense = "maximize"
    estimated = False

    def __init__(self, nominal: Reach, gamma: int, drop: float) -> None:
        self.nominal, self.gamma, self.kept = nominal, min(gamma, nominal.actions.size), 1 - drop
        self.actions, self.ids, self.estimates = nominal.actions, nominal.ids, nominal.estimates
        self.scale, self.resolution = nominal.scale, 1e-11 * float(nominal.estimates.sum())
        self.warnings, self.baseline, self.describe = nominal.warnings, 0.0, nominal.describe
        self.first_action, self.reach = nominal.first_action, nominal.coverage.matrix
        # Each item as it should be and then, after all of those, as it is when hit.
        self.both = incidence(sparse.vstack([self.reach, self.kept * self.reach]))

    def with_actions(self, actions: Rules) -> "Sabotage":
        return Sabotage(self.nominal.with_actions(actions), self.gamma, 1 - self.kept)

    def reached(self, component: Component, hit: Ints) -> Floats:
        is_hit = np.zeros(self.actions.size, np.int64)
        is_hit[hit] = self.actions.size
        rows = component.items + is_hit[component.items]
        return 1 - missed(self.both, rows, component.units, len(self.estimates))

    def worst(self, mixture: Mixture, clock: Clock, work: float) -> Harm:
        cells = cells_of(self.reach, self.estimates, self.kept, mixture)
        clock.spend(3e5 + 200 * len(cells.items))
        return worst_hits(cells, mixture.support, self.gamma, clock, work)

    def evaluate(self, mixture: Mixture, clock: Clock) -> Verdict:
        return self.verdict(self.worst(mixture, clock, REPLIES.shortfall_work))

    def verdict(self, harm: Harm) -> Verdict:
        # The blur must not show as a payoff of 38.99999999999.
        payoff = float(f"{harm.floor:.11g}") if harm.floor > self.resolution else 0.0
        return Verdict(payoff, lambda: {"items": [self.ids[item] for item in harm.hit]})

    def weakened(self, shares: Floats) -> Reach:
        """The game in which each item is, once and for all, that share of the way to being hit."""
        factors = 1 - (1 - self.kept) * shares
        return self.nominal.with_reach(sparse.diags_array(factors) @ self.reach, self.estimates)

    def against(self, hits: Sequence[Ints], shares: Floats) -> Reach:
        """The game against a mixture of hits: an element has a copy for each that touches it."""
        blocks, weights, untouched = [], [], np.ones(len(self.estimates))
        for hit, share in zip(hits, shares, strict=True):
            touched, factors = np.unique(self.reach[hit].indices), np.ones(self.actions.size)
            factors[hit] = self.kept
            blocks.append(sparse.diags_array(factors) @ self.reach[:, touched])
            weights.append(share * self.estimates[touched])
            untouched[touched] -= share
        values = np.concatenate([untouched.clip(0) * self.estimates, *weights])
        return self.nominal.with_reach(sparse.hstack([self.reach, *blocks]), values)

    def smoothed_gradient(self, items: Ints, samples: int, clock: Clock) -> Gradient:
        def at(points: Floats, turn: int, noise: float, rng: Generator) -> tuple[Floats, Floats]:
            point, size = points[turn] * (points[turn] > 1e-5), len(items)
            used, (gains, seconds) = np.flatnonzero(point), np.zeros((2, size))
            for _ in range(samples):
                units = (point[used] + noise * (rng.random(len(used)) - 0.5)).clip(0)
                noisy = Component(used, units.clip(max=self.actions.caps[used]))
                hit, rows = self.worst(Mixture.pure(noisy), clock, 0).hit, np.arange(size)
                rows[hit] += size
                residuals = self.estimates * (1 - self.reached(Component.at(point), hit))
                first, decay = gradient(self.both, np.tile(point, 2), residuals)
                gains, seconds = gains + first[rows], seconds + (first * decay)[rows]
                if clock.expired():
                    break
            return gains, seconds / gains.clip(1e-300)

        return at

    def without(self, mixture: Mixture, verdict: Verdict, clock: Clock) -> Floats:
        return one_by_one(self.evaluate, mixture, clock)

    def outcome_rows(self, mixture: Mixture) -> list[dict[str, Any]]:
        hit = self.worst(mixture, Clock(np.inf), REPLIES.shortfall_work).hit
        reached = mixture.probabilities @ [self.reached(c, hit) for c in mixture.components]
        rows = zip(self.nominal.outcome_rows(mixture), reached.tolist(), strict=True)
        return [row | {"worst_reached": chance} for row, chance in rows]
