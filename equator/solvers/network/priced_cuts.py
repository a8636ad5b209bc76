"""The cut relaxation when limits bind, and the best fixed plan under them."""

from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from equator.actions.laminar import Laminar
from equator.actions.mixture import Component
from equator.games.network.cuts import find_rings
from equator.games.network.targets import Targets
from equator.numerics.arrays import Floats, Ints, floats, ints
from equator.numerics.clock import Clock
from equator.numerics.flow import UNLIMITED
from equator.numerics.graph import Graph
from equator.numerics.linear import Program, Region
from equator.solvers.network.effort import NETWORK

GRADES = 20_000  # prices are whole numbers up to this, so that flows are exact


class Limited(NamedTuple):
    bound: float
    marginals: Floats  # of the relaxation's best point
    cuts: list[Ints]  # that the point is a blend of


def _picks(columns: Ints, width: int, data: Floats | None = None) -> Any:
    data = np.ones(len(columns)) if data is None else data
    return sparse.csr_array((data, (np.arange(len(columns)), columns)), (len(columns), width))


def relax_with_limits(graph: Graph, targets: Targets, matroid: Laminar, clock: Clock) -> Limited:
    """Put a price on each group, so that the limits add up to one budget for priced edges.

    The nested cuts at any prices prove a bound. A linear program blends the cuts found so far
    within the limits, and its dual gives the next prices. Its variables are the payoff, how
    often each target is cut off, and then each cut's share of the time.
    """
    count, groups, scale = len(targets.nodes), matroid.membership.tocsc(), targets.values.max()
    quota, ones = floats(matroid.tree.quota), np.ones((count, 1))
    nested = sparse.eye_array(count) - sparse.eye_array(count, k=1)
    earned, unused = sparse.diags_array(-targets.values / scale), sparse.csr_array((len(quota), 1))
    rows = sparse.block_array([[ones, earned], [None, nested], [unused, None]])
    most = np.concatenate([-targets.forfeits / scale, np.zeros(count), quota])
    lower = np.append(-1.0, np.zeros(count))
    region = Region(lower, np.ones(count + 1), rows, np.full(len(most), -np.inf), most)
    program = Program(lower, region)
    prices = np.eye(1, len(quota), dtype=np.int64)[0]
    bound, shares, until = np.inf, np.zeros(0), clock.work + NETWORK.pricing_work
    cuts: list[Ints] = []
    for _ in range(NETWORK.pricing_rounds):
        capacity = np.where(matroid.caps > 0, ints(prices @ groups), UNLIMITED)
        rings = find_rings(graph, targets, capacity, clock)
        bound = min(bound, rings.bound(int(prices @ matroid.tree.quota)))
        clock.spend(2e5 * count + 200 * len(graph.tails))
        ends = np.append(rings.levels[1:], len(rings.cut_sizes)) - 1
        fresh = [np.sort(rings.cut(level)) for level in ends]
        loads = floats([groups[:, cut].sum(axis=1) for cut in fresh])
        columns = sparse.hstack([-_picks(count + ends, 2 * count), loads]).T
        zeros = np.zeros(len(fresh))
        program.add_columns(zeros, zeros, zeros + np.inf, columns)
        cuts += fresh
        x, duals, _ = program.solve(clock)
        if x is None:
            break
        shares, duals = x[count + 1 :], -duals[2 * count :].clip(max=0)
        tight = bound - x[0] * scale <= 2e-4 * abs(bound) or not duals.any()
        if tight or clock.work > until or clock.expired():
            break
        prices = ints(GRADES * duals / duals.max())
    marginals = np.zeros(matroid.size)
    used = [(cut, share) for cut, share in zip(cuts, shares, strict=False) if share > 1e-9]
    for cut, share in used:
        marginals[cut] += share
    return Limited(bound, (1 - 1e-9) * marginals.clip(max=1), [cut for cut, _ in used])


def cut_off_all(
    graph: Graph, goals: Ints, matroid: Laminar, clock: Clock, work: float
) -> Component | bool:
    """An action that cuts all of the targets off, or else whether one may yet exist."""
    ones = np.ones(len(goals))
    relaxed = relax_with_limits(graph, Targets.ranked(goals, ones, False), matroid, clock)
    if relaxed.bound < 1 - 1e-9:
        return False
    for cut in map(Component.of, relaxed.cuts):
        costs = np.where(cut.dense(graph.edge_count) > 0, np.inf, 0.0)
        if matroid.allows(cut) and np.isinf(graph.distances(costs)[goals]).all():
            return cut
    # A node is 1 if it is cut off, and an edge must be guarded where that rises along it.
    rise = _picks(graph.heads, graph.nodes) - _picks(graph.tails, graph.nodes)
    rows = sparse.block_array(
        [[-_picks(graph.edges, graph.edge_count)[:, :-1], rise], [matroid.membership, None]]
    )
    most = floats(np.append(0 * graph.tails, matroid.tree.quota))
    lower = floats(np.append(0 * matroid.caps, np.isin(np.arange(graph.nodes), goals)))
    upper = floats(np.append(matroid.caps, graph.depth > 0))
    program = Program(0 * lower, Region(lower, upper, rows, np.full(len(most), -np.inf), most))
    x, bound = program.solve_whole(matroid.size, clock, work)
    return bound < np.inf if x is None else Component.at(np.rint(x[: matroid.size]))
