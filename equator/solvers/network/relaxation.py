"""The best marginals under any rules, as a linear program on a few of the edges.

Each node has a potential, which rises along an arc by at most that arc's marginal. The program
is solved on the graph contracted to some edges, and its dual is a flow to the targets. If the
whole graph carries that flow within the dual's prices, no other edge could help. If not, the cuts
that stop it join the program. Whatever flow does get through proves a bound.
"""

from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from equator.actions.mixture import Component
from equator.games.network.chords import Demands
from equator.games.network.game import Interdiction
from equator.numerics.arrays import Floats, Ints, floats, ints
from equator.numerics.clock import Clock
from equator.numerics.flow import UNLIMITED, Flow
from equator.numerics.linear import Program, Region
from equator.solvers.network.effort import NETWORK

GRAINS = 1 << 36  # in the whole flow, so that capacities are whole numbers


class Relaxed(NamedTuple):
    bound: float
    point: Component  # the best marginals found
    edges: Ints  # that the program came to hold
    cuts: list[Ints]  # where the point's potentials pass each level


def _picks(columns: Ints, width: int, entries: Floats | None = None) -> Any:
    entries = np.ones(len(columns)) if entries is None else entries
    return sparse.csr_array((entries, columns, np.arange(len(columns) + 1)), (len(columns), width))


class Potentials:
    """The program on some edges. Its variables are their marginals, potentials, and the payoff."""

    def __init__(self, game: Interdiction, demands: Demands, edges: Ints) -> None:
        self.edges, self._demands = edges, demands
        small, place = game.graph.contract(edges)
        self.small, self._rules = small, game.actions.restricted(edges).region
        self.scale = float(max(np.abs(demands.heights[:, 0]).max(), demands.rates.max()))
        ways = len(demands.lengths)
        lengths = np.pad(demands.lengths[:, edges], ((0, 0), (0, 1)))[:, small.edges].ravel()
        guarded = _picks(np.tile(small.edges, ways), small.edge_count, lengths)[:, :-1]
        rises = _picks(small.heads, small.nodes) - _picks(small.tails, small.nodes)
        goals = (demands.measures * small.nodes + place[demands.nodes]).repeat(
            demands.rates.shape[1]
        )
        # Each line is divided by its rate, since the rates of deep chords are tiny.
        weights = sparse.csr_array((self.scale / demands.rates).reshape(-1, 1))
        rows = [
            [self._rules.rows, None, None],
            [-guarded, sparse.block_diag([rises] * ways), None],
            [None, -_picks(goals, ways * small.nodes), weights],
        ]
        most = np.append(0 * lengths, demands.heights / demands.rates)
        highest = np.tile(np.where(np.arange(small.nodes), np.inf, 0), ways)
        self.region = Region(
            np.concatenate([self._rules.lower, np.zeros(len(highest)), [-np.inf]]),
            np.concatenate([self._rules.upper, highest, [demands.ceiling / self.scale]]),
            sparse.block_array(rows),
            np.append(self._rules.least, np.full(len(most), -np.inf)),
            np.append(self._rules.most, most),
        )

    def program(self) -> Program:
        return Program(np.append(np.zeros(len(self.region.lower) - 1), -1.0), self.region)

    def point(self, x: Floats) -> Component:
        local = Component.at(x[: len(self.edges)].clip(self._rules.lower, self._rules.upper))
        return Component(self.edges[local.items], local.units)

    def dual(self, duals: Floats) -> tuple[Floats, Floats, Floats]:
        """The rules' prices, each measure's flow on these edges, and the flow to each demand."""
        rules, small, ways = len(self._rules.most), self.small, len(self._demands.lengths)
        on_arcs, on_lines = np.split(-duals[rules:].clip(max=0), [ways * len(small.edges)])
        loads = [
            np.bincount(small.edges, row, small.edge_count)[:-1]
            for row in on_arcs.reshape(ways, -1)
        ]
        return -duals[:rules], floats(loads), on_lines.reshape(len(self._demands.nodes), -1).sum(1)

    def cuts(self, point: Component) -> list[Ints]:
        small, lengths = self.small, np.zeros(self.small.edge_count)
        lengths[np.searchsorted(self.edges, point.items)] = point.units
        depth = small.distances(lengths).round(9)
        return [
            self.edges[
                np.unique(small.edges[(depth[small.tails] < at) & (at <= depth[small.heads])])
            ]
            for at in np.unique(depth[(depth > 0) & np.isfinite(depth)])
        ]


def relax(
    game: Interdiction,
    demands: Demands,
    edges: Ints,
    clock: Clock,
    work: float,
    enough: float = -np.inf,
) -> Relaxed:
    """Start from those edges, and end early with a bound below `enough`."""
    edges, until = np.union1d(edges, game.fillers), clock.work + work
    best = Relaxed(demands.ceiling, game.actions.cheapest, edges, [])
    gap = NETWORK.relaxed_gap if len(demands.lengths) == 1 else NETWORK.uneven_gap
    while len(demands.nodes) and not clock.expired():
        potentials = Potentials(game, demands, edges)
        x, duals, _ = potentials.program().solve(clock)
        clock.spend(2e6 + 30 * len(game.graph.tails))
        if x is None:
            break
        bound, stoppers = _carry(game, demands, potentials, duals, clock)
        point, level = potentials.point(x), x[-1] * potentials.scale
        best = Relaxed(min(best.bound, bound), point, edges, [])
        edges = np.union1d(edges, stoppers)
        tight = best.bound - level <= gap * abs(level)
        if tight or len(edges) == len(best.edges) or best.bound < enough or clock.work > until:
            return best._replace(cuts=potentials.cuts(point))
    return best


def _carry(
    game: Interdiction, demands: Demands, potentials: Potentials, duals: Floats, clock: Clock
) -> tuple[float, Ints]:
    """Send the dual's flow through the whole graph: the bound, and the cuts that stop it."""
    prices, loads, wanted = potentials.dual(duals)
    if wanted.sum() <= 0:
        return demands.ceiling, ints([])
    rules, kept, grain = game.actions, potentials.edges, wanted.sum() / GRAINS
    # Where all of the program's edges are free of charge, it has no row for the money.
    prices = np.pad(prices, (0, len(rules.region.most) - len(prices)))
    room, reserved = floats(prices @ rules.region.rows), loads * demands.lengths[:, kept]
    room[kept] = (room[kept] * (rules.required[kept] == 0) - reserved.sum(axis=0)).clip(0)
    sent, used, stoppers = np.zeros(len(wanted)), np.zeros(rules.size), [ints([])]
    # The measures share the room, which each in turn takes as it needs.
    for measure in np.unique(demands.measures[wanted >= 2 * grain]):
        lengths, backward = demands.lengths[measure], game.graph.backward
        room[kept] += reserved[measure]
        # With a grain each, the smallest of the cuts that cost nothing is the one found.
        capacity = ints((room / lengths.clip(1e-12) / grain).clip(0, GRAINS)) + 1
        flow = Flow(game.graph, np.where(game.guardable, capacity, UNLIMITED), clock)
        for at in np.flatnonzero((wanted >= 2 * grain) & (demands.measures == measure)):
            sent[at], behind = flow.send(
                demands.nodes[at], most=int((1 - 1e-7) * wanted[at] / grain)
            )
            if behind is not None:
                stoppers.append(backward.edges[flow.entering(backward.at(behind))])
        taken = flow.loads() * lengths
        room, used = room - taken * grain, used + taken
    return demands.bound(sent / GRAINS, rules.ceiling(used / GRAINS)), np.concatenate(stoppers)
