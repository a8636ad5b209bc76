"""The smoothed gradient of a network game, on the graph contracted to the cuts' edges."""

import numpy as np
from numpy.random import Generator

from equator.arrays import Floats, Ints, compiled
from equator.games.network.attacker import Attacker, escape_costs
from equator.games.network.graph import Arcs, settle
from equator.matroids.laminar import Laminar
from equator.mixture import Component
from equator.protocols import Climb

SAMPLES_AT_ONCE = 2_000_000  # edges times noise samples held in memory


class PathSlope:
    """The relaxation's optimum lies on the attacker's `edges`, so the others are left out."""

    def __init__(self, attacker: Attacker, matroid: Laminar, climb: Climb) -> None:
        self._attacker, self._climb = attacker, climb
        self._matroid = matroid.restricted(attacker.edges)
        self.point = np.zeros(attacker.small.edge_count)

    def gradient(self, noise: Floats) -> Floats:
        """Summed over the rows of noise: the gradient of the worst path at the point plus that."""
        small, stakes = self._attacker.small, self._attacker.stakes
        marginals = (self.point + noise).clip(0, 1 - 1e-9)
        marginals[:, -1] = 0
        costs = -np.log1p(-marginals)
        return _gradient(
            small.forward, costs, self._attacker.targets, stakes.values, stakes.forfeits
        )

    def best_base(self, turn: int, rng: Generator) -> Component:
        size, samples = len(self.point), self._climb.gradient_samples
        batch = max(1, SAMPLES_AT_ONCE // size)
        gains = np.zeros(size)
        for done in range(0, samples, batch):
            noise = rng.random((min(batch, samples - done), size))
            gains += self.gradient(self._climb.smoothing * noise)
        # A sample touches one path, so most edges tie at 0. They go by the harm that passes them.
        rank = np.empty(size)
        rank[np.argsort(-self._payoffs_through(), kind="stable")] = np.arange(size) / size
        base = self._matroid.best_base(
            np.where(gains > 0, 1 + gains / gains.max(initial=1e-300), rank)[:-1]
        )
        return Component(self._attacker.edges[base.items], base.units)

    def advance(self, turn: int, base: Component, step: float) -> None:
        self.point[np.searchsorted(self._attacker.edges, base.items)] += step

    def _payoffs_through(self) -> Floats:
        """For each edge, about the payoff of the worst path that uses it."""
        small, stakes, targets = self._attacker.small, self._attacker.stakes, self._attacker.targets
        costs = escape_costs(self.point)
        before = small.distances(costs)
        after = np.full(small.nodes, np.inf)
        np.minimum.at(
            after, targets, -np.log(stakes.values + 1e-300) if stakes.forfeits.any() else 0
        )
        settle(small.backward, costs, after, -1)
        through = np.full(small.edge_count, np.inf)
        np.minimum.at(
            through, small.edges, before[small.tails] + costs[small.edges] + after[small.heads]
        )
        return through


@compiled
def _gradient(arcs: Arcs, costs: Floats, targets: Ints, values: Floats, forfeits: Floats) -> Floats:
    gains = np.zeros(costs.shape[1])
    for row in costs:
        distance = np.full(len(arcs.starts) - 1, np.inf)
        distance[0] = 0.0
        via = settle(arcs, row, distance, -1)
        node, least, stake = 0, np.inf, 0.0
        for target in range(len(targets)):
            escaping = values[target] * np.exp(-distance[targets[target]])
            payoff = values[target] - escaping - forfeits[target]
            if payoff < least:
                node, least, stake = targets[target], payoff, escaping
        while via[node] >= 0:
            edge = arcs.edges[via[node]]
            gains[edge] += stake * np.exp(row[edge])
            node = arcs.tails[via[node]]
    return gains
