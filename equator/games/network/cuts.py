"""Nested minimum cuts, split into a forest of rings, and the bound that they prove.

Cut i parts the sources from the i most demanding targets, as near to the targets as it can. One
flow is carried from each cut to the next, so all of them together cost one maximum flow.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from equator.games.network.targets import Targets
from equator.numerics.arrays import Floats, Ints, floats, ints
from equator.numerics.clock import Clock
from equator.numerics.flow import Flow
from equator.numerics.graph import Graph


@dataclass(frozen=True, eq=False)
class Rings:
    """A ring is the edges into one connected part of a cut's target side.

    Ring r first appears in cut `levels[r]` and lasts until its parent, the ring around it,
    appears. Children come before their parents, and -1 is no parent.
    """

    targets: Targets  # the targets that were cut off, which are all unless time ran out
    cut_sizes: Ints
    edges: list[Ints]
    levels: Ints
    parents: Ints

    @cached_property
    def widths(self) -> Ints:
        return ints([len(edges) for edges in self.edges])

    def demands(self, payoff: float) -> Floats:
        """The share of the time for which each ring must be guarded to secure the payoff."""
        needs = np.append(self.targets.needs(payoff)[self.levels], 0.0)
        return floats(needs[:-1] - needs[self.parents])

    def cut(self, level: int) -> Ints:
        ends = np.append(self.levels, len(self.cut_sizes))[self.parents]
        live = np.flatnonzero((self.levels <= level) & (level < ends))
        return np.concatenate([ints([]), *(self.edges[ring] for ring in live)])

    def bound(self, budget: int) -> float:
        """The best payoff that `budget` checkpoints could secure on the flow's paths alone.

        Those paths share no edge that can be guarded, so their needs add up. Needs are linear
        in the payoff, and leaving out the least demanding paths only weakens the condition.
        """
        values = self.targets.values
        paths = np.diff(self.cut_sizes, prepend=0)
        fixed = np.cumsum(paths * (self.targets.forfeits / values))
        rising = np.cumsum(paths / values)
        return float(np.min((budget - fixed[rising > 0]) / rising[rising > 0], initial=np.inf))


def find_rings(graph: Graph, targets: Targets, capacity: Ints, clock: Clock) -> Rings:
    """Every target must be worth something, within reach, and possible to cut off."""
    forward, backward = graph.forward, graph.backward
    flow = Flow(graph, capacity, clock)
    ring_of = flow.ring_of
    cut_sizes, total = [], 0
    arcs: list[Ints] = []
    levels: list[int] = []
    parents = np.full(len(targets.nodes), -1)
    outermost = np.arange(len(targets.nodes))
    for level, target in enumerate(targets.nodes):
        if level and clock.expired():
            break
        if ring_of[target] < 0:
            ring = len(arcs)
            added, inside = flow.send(target, ring)
            if inside is None:
                break
            total += added
            entering = backward.at(inside)
            beside = ring_of[np.append(backward.heads[entering], forward.heads[forward.at(inside)])]
            children = np.unique(outermost[beside[(beside >= 0) & (beside != ring)]])
            parents[children] = ring
            outermost[np.isin(outermost, children)] = ring
            arcs.append(flow.entering(np.concatenate([entering, *(arcs[c] for c in children)])))
            levels.append(level)
        cut_sizes.append(total)
    done = targets.only(np.arange(len(targets.nodes)) < len(cut_sizes))
    edges = [np.sort(backward.edges[ring]) for ring in arcs]
    return Rings(done, ints(cut_sizes), edges, ints(levels), parents[: len(arcs)])
