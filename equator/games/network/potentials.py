"""The cut relaxation as a program over node potentials, for games with limits.

A node's potential is a floor under the checkpoints that any path to it passes. It rises along an
edge by no more than the edge's marginal, and must reach each target's need. With whole
marginals, this is exactly the best fixed plan.
"""

from typing import Any

import numpy as np
from scipy import sparse

from equator.arrays import Floats, Ints, floats
from equator.clock import Clock
from equator.games.network.graph import Graph
from equator.games.network.stakes import Stakes
from equator.linear import Program, Region
from equator.matroids.laminar import Laminar

MOST_ARCS = 200_000  # beyond which the program would take the whole time limit


def relax_with_limits(
    graph: Graph, stakes: Stakes, matroid: Laminar, clock: Clock, work: float | None = None
) -> tuple[float, Floats | None]:
    """A bound, and the marginals that meet it. Given `work`, the same for one fixed plan."""
    arcs, targets, size = len(graph.tails), len(stakes.nodes), matroid.size
    if arcs > MOST_ARCS:
        return np.inf, None
    scale = float(stakes.values.max())

    def picks(columns: Ints, rows: int, width: int, data: Floats | None = None) -> Any:
        data = np.ones(rows) if data is None else data
        return sparse.csr_array((data, (np.arange(rows), columns)), (rows, width))

    rise = picks(graph.heads, arcs, graph.nodes) - picks(graph.tails, arcs, graph.nodes)
    earned = picks(stakes.nodes, targets, graph.nodes, -stakes.values / scale)
    rows = sparse.block_array(
        [
            [-picks(graph.edges, arcs, size), rise, None],
            [None, earned, np.ones((targets, 1))],
            [matroid.membership, None, None],
        ],
        format="csr",
    )
    most = floats(np.hstack([np.zeros(arcs), -stakes.forfeits / scale, matroid.tree.quota]))
    upper = np.concatenate([matroid.caps, graph.depth > 0, [1.0]])
    lower = np.append(np.zeros(len(upper) - 1), -1.0)
    region = Region(lower, upper, rows, np.full(len(most), -np.inf), most)
    costs = np.append(np.zeros(len(upper) - 1), -1.0)
    if work is None:
        x, prices, _ = Program(costs, region).solve(clock)
        lowest = region.lowest(costs, prices)
    else:
        whole = np.arange(len(upper)) < size
        x, _, lowest = Program(1e4 * costs, region, whole).solve(clock, work=work)
        lowest /= 1e4
    return -lowest * scale, None if x is None else x[:size].clip(0, 1)
