"""Nested minimum cuts, split into a forest of rings, and the bound that they prove.

Cut i parts the sources from the i most demanding targets, as near to the targets as it can. One
flow is carried from each cut to the next, so all of them together cost one maximum flow.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from equator.actions.mixture import Component
from equator.actions.rules import Rules
from equator.actions.stated import MONEY
from equator.games.network.targets import Targets
from equator.numerics.arrays import Flags, Floats, Ints, floats, ints
from equator.numerics.clock import Clock
from equator.numerics.flow import UNLIMITED, Flow
from equator.numerics.graph import Graph

GRAINS = 1 << 30  # of capacity, in all of the money


class Tariff(NamedTuple):
    """One rule, as a flow sees it: for every action, the sum over its items of capacity times
    detection is at most `supply`. What is required has no capacity, and uses none."""

    capacity: Ints
    supply: float


def tariff_of(rules: Rules, detection: Floats, guardable: Flags) -> Tariff:
    """The money if that binds, and else the count."""
    spare, known = rules.spare(Component.at(rules.required)), detection[guardable]
    best = float(known.max(initial=0)) or 1.0
    if rules.is_priced:
        prices, supply = rules.room.prices * (GRAINS / MONEY), float(spare[-1] * (GRAINS / MONEY))
    else:
        # Equal capacities of 1 keep the flow's paths few.
        unit = 1 if known.min(initial=best) == best else GRAINS // 1024
        prices, supply = np.full(rules.size, float(unit)), float(unit * spare[0])
    capacity = (prices * (best / detection.clip(1e-200))).clip(max=16 * GRAINS) * (
        rules.required == 0
    )
    return Tariff(np.where(guardable, ints(capacity), UNLIMITED), supply * best)


@dataclass(frozen=True, eq=False)
class Rings:
    """A ring is the edges into one connected part of a cut's target side.

    Ring r first appears in cut `levels[r]` and lasts until its parent, the ring around it,
    appears. Children come before their parents, and -1 is no parent.
    """

    targets: Targets  # those that were cut off, which are all that matter unless time ran out
    cut_sizes: Ints  # by capacity
    edges: list[Ints]
    levels: Ints
    parents: Ints

    @cached_property
    def widths(self) -> Ints:
        return ints([len(edges) for edges in self.edges])

    def demands(self, payoff: float) -> Floats:
        """How often each ring must catch one who crosses it, to secure the payoff."""
        needs = np.append(self.targets.needs(payoff)[self.levels], 0.0)
        return floats(needs[:-1] - needs[self.parents])

    def without(self, left_out: Flags) -> "Rings":
        return replace(self, edges=[edges[~left_out[edges]] for edges in self.edges])

    def cut(self, level: int) -> Ints:
        ends = np.append(self.levels, len(self.cut_sizes))[self.parents]
        live = np.flatnonzero((self.levels <= level) & (level < ends))
        return np.unique(np.concatenate([ints([]), *(self.edges[ring] for ring in live)]))

    def bound(self, supply: float) -> float:
        """The best payoff that a tariff's supply could secure on the flow's paths alone.

        Those paths keep within the capacities, so their needs add up. Needs are linear
        in the payoff, and leaving out the least demanding paths only weakens the condition.
        """
        values = self.targets.values
        paths = np.diff(self.cut_sizes, prepend=0)
        fixed = np.cumsum(paths * (self.targets.forfeits / values))
        rising = np.cumsum(paths / values)
        return float(np.min((supply - fixed[rising > 0]) / rising[rising > 0], initial=np.inf))


def find_rings(graph: Graph, targets: Targets, tariff: Tariff, clock: Clock) -> Rings:
    """Every target must be worth something, within reach, and possible to cut off.

    It ends at the first target that is not worth an attack even at the bound.
    """
    forward, backward = graph.forward, graph.backward
    flow = Flow(graph, tariff.capacity, clock)
    ring_of = flow.ring_of
    # What the flow so far would take, to hold the loss down to each target's value.
    spent, has_losses = np.zeros(len(targets.nodes)), targets.forfeits.any()
    cut_sizes, total = [], 0
    arcs: list[Ints] = []
    levels: list[int] = []
    parents = np.full(len(targets.nodes), -1)
    outermost = np.arange(len(targets.nodes))
    for level, target in enumerate(targets.nodes):
        if (level and clock.expired()) or spent[level] > tariff.supply:
            break
        if ring_of[target] < 0:
            ring = len(arcs)
            added, inside = flow.send(target, ring)
            if inside is None:
                break
            total += added
            spent += added * (1 - targets.forfeits / targets.values[level]).clip(0) * has_losses
            entering = backward.at(inside)
            beside = ring_of[np.append(backward.heads[entering], forward.heads[forward.at(inside)])]
            children = np.unique(outermost[beside[(beside >= 0) & (beside != ring)]])
            parents[children] = ring
            outermost[np.isin(outermost, children)] = ring
            arcs.append(flow.entering(np.concatenate([entering, *(arcs[c] for c in children)])))
            levels.append(level)
        cut_sizes.append(total)
    done = targets.only(np.arange(len(targets.nodes)) < len(cut_sizes))
    edges = [np.unique(backward.edges[ring]) for ring in arcs]
    return Rings(done, ints(cut_sizes), edges, ints(levels), parents[: len(arcs)])
