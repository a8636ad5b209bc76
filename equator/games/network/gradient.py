"""The smoothed gradient of a network game, on the graph contracted to the cuts' edges."""

import numpy as np
from numpy.random import Generator

from equator.games.network.attack.attacker import Attacker, escape_costs
from equator.numerics.arrays import Floats, Ints, floats
from equator.numerics.clock import Clock
from equator.numerics.graph import Arcs, settle
from equator.numerics.kernels import compiled

AT_ONCE = 500_000  # arcs times noise samples, between looks at the clock
# A sample's gradient touches one path. Carrying some over from step to step stands in for many
# more samples (Mokhtari, Hassani and Karbasi 2018).
CARRIED = 0.85


class PathGradient:
    """At points on the attacker's `edges`. Arrays here end with an entry for the free roads."""

    def __init__(self, attacker: Attacker, samples: int, clock: Clock) -> None:
        self._attacker, self._samples, self._clock = attacker, samples, clock
        self._gains = np.zeros(attacker.small.edge_count)

    def gradient(self, points: Floats) -> Floats:
        """The gradient of the worst path's multilinear extension, summed over the points."""
        small, targets, goals = self._attacker.small, self._attacker.targets, self._attacker.goals
        detection = self._attacker.detection
        costs = -np.log1p(-detection * points.clip(0, 1 - 1e-9))
        gains = _gradient(small.forward, costs, goals, targets.values, targets.forfeits)
        return floats(detection * gains)

    def __call__(
        self, points: Floats, turn: int, smoothing: float, rng: Generator
    ) -> tuple[Floats, None]:
        point, size = np.append(points[turn], 0), len(self._gains)
        batch = 1 + AT_ONCE // (size + len(self._attacker.small.tails))
        self._gains *= CARRIED
        for done in range(0, self._samples, batch):
            noise = smoothing * rng.random((min(batch, self._samples - done), size))
            self._gains += self.gradient(point + noise)
            if self._clock.expired():
                break
        # Edges that no sample has touched go by the harm of the worst path through them.
        rank = np.argsort(np.argsort(-self._cost_through(point), kind="stable")) / size
        gains = self._gains / self._gains.max(initial=1e-300) + 1e-3 * rank
        return gains[:-1], None

    def _cost_through(self, point: Floats) -> Floats:
        """For each edge, how unattractive the attacker finds the best path that uses it."""
        small, targets = self._attacker.small, self._attacker.targets
        costs, after = escape_costs(point * self._attacker.detection), np.full(small.nodes, np.inf)
        np.minimum.at(after, self._attacker.goals, -np.log(targets.forfeits + 1e-300))
        settle(small.backward, costs, after, -1)
        lengths = small.distances(costs)[small.tails] + costs[small.edges] + after[small.heads]
        through = np.full(small.edge_count, np.inf)
        np.minimum.at(through, small.edges, lengths)
        return through


@compiled
def _gradient(arcs: Arcs, costs: Floats, goals: Ints, values: Floats, forfeits: Floats) -> Floats:
    gains = np.zeros(costs.shape[1])
    for row in costs:
        distance = np.full(len(arcs.starts) - 1, np.inf)
        distance[0] = 0.0
        via = settle(arcs, row, distance, len(distance))
        node, least, worth = 0, np.inf, 0.0
        for target in range(len(goals)):
            escaping = values[target] * np.exp(-distance[goals[target]])
            payoff = values[target] - escaping - forfeits[target]
            if payoff < least:
                node, least, worth = goals[target], payoff, escaping
        while via[node] >= 0:
            edge = arcs.edges[via[node]]
            gains[edge] += worth * np.exp(row[edge])
            node = arcs.tails[via[node]]
    return gains
