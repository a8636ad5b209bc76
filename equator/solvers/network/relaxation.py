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
        lengths = np.append(demands.lengths[edges], 0)[small.edges]
        guarded = _picks(small.edges, small.edge_count, lengths)[:, :-1]
        rises = _picks(small.heads, small.nodes) - _picks(small.tails, small.nodes)
        goals = place[demands.nodes].repeat(demands.rates.shape[1])
        # Each line is divided by its rate, since the rates of deep chords are tiny.
        weights = (self.scale / demands.rates).ravel()
        lines = [None, -_picks(goals, small.nodes), sparse.csr_array(weights[:, None])]
        rows = sparse.block_array([[self._rules.rows, None, None], [-guarded, rises, None], lines])
        most = np.append(0 * lengths, demands.heights / demands.rates)
        self.region = Region(
            np.concatenate([self._rules.lower, np.zeros(small.nodes), [-np.inf]]),
            np.concatenate(
                [
                    self._rules.upper,
                    [0],
                    np.full(small.nodes - 1, np.inf),
                    [demands.ceiling / self.scale],
                ]
            ),
            rows,
            np.append(self._rules.least, np.full(len(most), -np.inf)),
            np.append(self._rules.most, most),
        )

    def program(self) -> Program:
        return Program(np.append(np.zeros(len(self.region.lower) - 1), -1.0), self.region)

    def point(self, x: Floats) -> Component:
        local = Component.at(x[: len(self.edges)].clip(self._rules.lower, self._rules.upper))
        return Component(self.edges[local.items], local.units)

    def dual(self, duals: Floats) -> tuple[Floats, Floats, Floats]:
        """The rules' prices, the flow on each of these edges, and the flow to each target."""
        rules, small = len(self._rules.most), self.small
        on_arcs, on_lines = np.split(-duals[rules:].clip(max=0), [len(small.edges)])
        loads = np.bincount(small.edges, on_arcs, small.edge_count)[:-1]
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
        tight = best.bound - level <= NETWORK.relaxed_gap * abs(level)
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
    room = (prices @ rules.region.rows) / demands.lengths.clip(1e-12)
    room[kept] = np.maximum(loads, room[kept] * (rules.required[kept] == 0))
    # With a grain each, the smallest of the cuts that cost nothing is the one found.
    capacity = np.where(game.guardable, ints((room / grain).clip(0, GRAINS)) + 1, UNLIMITED)
    flow, sent = Flow(game.graph, capacity, clock), np.zeros(len(wanted))
    stoppers = [ints([])]
    for target in np.flatnonzero(wanted >= 2 * grain):
        most = int((1 - 1e-7) * wanted[target] / grain)
        sent[target], behind = flow.send(demands.nodes[target], most=most)
        if behind is not None:
            stoppers.append(
                game.graph.backward.edges[flow.entering(game.graph.backward.at(behind))]
            )
    supply = rules.ceiling(flow.loads() / GRAINS * demands.lengths)
    return demands.bound(sent / GRAINS, supply), np.concatenate(stoppers)
