"""The incremental flow, against SciPy's."""

import numpy as np
import pytest
from scipy import sparse
from scipy.sparse.csgraph import maximum_flow

from equator.numerics.clock import Clock
from equator.numerics.flow import Flow
from equator.numerics.graph import Graph


@pytest.mark.parametrize("seed", range(6))
def test_each_target_brings_the_flow_to_a_maximum_and_its_cut_to_the_same(seed):
    """Sources fill up on a grid this size, so searches stray and distances are measured again."""
    rng, side = np.random.default_rng(seed), 50
    grid = np.arange(side * side).reshape(side, side)
    tails, heads = np.append(grid[:, :-1], grid[:-1]), np.append(grid[:, 1:], grid[1:])
    tails, heads = rng.permuted([tails, heads], axis=0)[:, rng.random(len(tails)) > 0.1]
    sources, targets = rng.choice(grid.size, (2, 12), replace=False)
    graph = Graph.of(grid.size, tails, heads, rng.random(len(tails)) < 0.2, sources, sources[:0])
    capacity = rng.integers(1 - seed % 2, 2 + 9 * (seed % 2), len(tails))
    flow, total = Flow(graph, capacity, Clock(np.inf)), 0
    for count, target in enumerate(targets, 1):
        total += flow.send(target)[0]
        starts = np.concatenate([graph.tails, np.full(12, grid.size), targets[:count]])
        ends = np.concatenate([graph.heads, sources, np.full(count, grid.size + 1)])
        room = np.append(capacity[graph.edges], np.full(12 + count, 10**6)).astype(np.int32)
        whole = sparse.csr_array((room, (starts, ends)), (grid.size + 2,) * 2)
        assert total == maximum_flow(whole, grid.size, grid.size + 1).flow_value
        assert total == capacity[flow.cut()].sum()
    assert np.all(flow.loads() <= capacity)
