"""The smoothed gradient of a network game, on the graph contracted to the cuts' edges."""

import numpy as np
from numpy.random import Generator

from equator.arrays import Floats, Ints, compiled
from equator.clock import Clock
from equator.games.network.attacker import Attacker, escape_costs
from equator.games.network.graph import Arcs, settle
from equator.matroids.laminar import Laminar
from equator.mixture import Component

AT_ONCE = 500_000  # arcs times noise samples, between looks at the clock
# A sample's gradient touches one path. Carrying some over from step to step stands in for many
# more samples (Mokhtari, Hassani and Karbasi 2018).
CARRIED = 0.85


class PathSlope:
    """The relaxation's optimum lies on the attacker's `edges`, so the others are left out."""

    def __init__(self, attacker: Attacker, matroid: Laminar, samples: int, clock: Clock) -> None:
        self._attacker, self._samples, self._clock = attacker, samples, clock
        self._matroid = matroid.restricted(attacker.edges)
        # The last entry is that of the roads that are free.
        self._point, self._gains = np.zeros((2, attacker.small.edge_count))

    def gradient(self, points: Floats) -> Floats:
        """The gradient of the worst path's multilinear extension, summed over the points."""
        small, stakes, targets = self._attacker.small, self._attacker.stakes, self._attacker.targets
        costs = -np.log1p(-points.clip(0, 1 - 1e-9))
        costs[:, -1] = 0
        return _gradient(small.forward, costs, targets, stakes.values, stakes.forfeits)

    def best_base(self, turn: int, smoothing: float, rng: Generator) -> Component:
        size = len(self._point)
        batch = 1 + AT_ONCE // (size + len(self._attacker.small.tails))
        self._gains *= CARRIED
        for done in range(0, self._samples, batch):
            noise = smoothing * rng.random((min(batch, self._samples - done), size))
            self._gains += self.gradient(self._point + noise)
            if self._clock.expired():
                break
        # Edges that no sample has touched go by the harm of the worst path through them.
        rank = np.argsort(np.argsort(-self._cost_through(), kind="stable")) / size
        gains = self._gains / self._gains.max(initial=1e-300) + 1e-3 * rank
        base = self._matroid.best_base(gains[:-1])
        return Component(self._attacker.edges[base.items], base.units)

    def advance(self, turn: int, base: Component, stride: float, kept: float) -> None:
        self._point *= kept
        self._point[np.searchsorted(self._attacker.edges, base.items)] += stride

    def _cost_through(self) -> Floats:
        """For each edge, how unattractive the attacker finds the best path that uses it."""
        small, stakes = self._attacker.small, self._attacker.stakes
        costs, after = escape_costs(self._point), np.full(small.nodes, np.inf)
        np.minimum.at(after, self._attacker.targets, -np.log(stakes.forfeits + 1e-300))
        settle(small.backward, costs, after, -1)
        lengths = small.distances(costs)[small.tails] + costs[small.edges] + after[small.heads]
        through = np.full(small.edge_count, np.inf)
        np.minimum.at(through, small.edges, lengths)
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
