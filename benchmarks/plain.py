"""Algorithm 1 as the paper writes it and sets it, in plain SciPy: the yardstick for speed.

Each function takes a game in the form of `benchmarks.games` and returns a function that solves
it and gives the worst case of the result, so that reading the game is not timed.
"""

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import dijkstra


def frank_wolfe(gradient, size, budget, steps, samples, smoothing):
    rng, point = np.random.default_rng(0), np.full(size, smoothing)
    for _ in range(steps):
        noisy = (point + rng.uniform(-smoothing, smoothing, size) for _ in range(samples))
        average = sum(gradient(x.clip(0, 1 - 1e-9)) for x in noisy) / samples
        point[np.argsort(-average)[:budget]] += 1 / steps
    return (point - smoothing).clip(0, 1 - 1e-9)


def network(game):
    """For undirected networks with whole-number nodes and no parallel edges."""
    tails, heads = np.array(game["edges"]).T
    size, nodes = len(tails), max(tails.max(), heads.max()) + 1
    targets = np.array([target["node"] for target in game["targets"]])
    values = np.array([target["value"] for target in game["targets"]])
    ends = np.append(tails, heads), np.append(heads, tails)
    graph = sparse.csr_array((np.tile(np.arange(size) + 1.0, 2), ends), (nodes, nodes))
    edge_of = graph.data.astype(int) - 1
    between = dict(
        zip(zip(*(e.tolist() for e in ends), strict=True), [*range(size)] * 2, strict=True)
    )

    def worst_path(point):
        graph.data = 1e-12 - np.log1p(-point)[edge_of]
        distance, before, _ = dijkstra(
            graph, indices=game["sources"], min_only=True, return_predecessors=True
        )
        losses = values * np.exp(-distance[targets])
        node, path = targets[losses.argmax()], []
        while before[node] >= 0:
            path.append(between[before[node], node])
            node = before[node]
        return losses.max(), path

    def gradient(point):
        (loss, path), slopes = worst_path(point), np.zeros(size)
        slopes[path] = loss / (1 - point[path])
        return slopes

    return lambda: worst_path(frank_wolfe(gradient, size, game["resources"], 100, 60, 0.1))[0]


def budget(game):
    """Every channel has a copy for each unit of the budget, as in the paper."""
    names, customers, chances = zip(*game["reach"], strict=True)
    channels, units = np.unique(names, return_inverse=True)[1], game["budget"]
    values = np.array([customer["value"] for customer in game["customers"]])
    one_copy = sparse.csr_array((chances, (channels, customers)), (channels.max() + 1, len(values)))
    reach, gamma = sparse.vstack([one_copy] * units).tocoo(), game["uncertainty"]["gamma"]

    def reply(point):
        keep = 1 - point[reach.row] * reach.data
        missed = np.exp(np.bincount(reach.col, np.log(keep), len(values)))
        rank = np.argsort(np.argsort(-values * (1 - missed)))
        return values * (1 - (gamma - rank).clip(0, 1)), missed, keep

    def gradient(point):
        weights, missed, keep = reply(point)
        return np.bincount(reach.row, (weights * missed)[reach.col] * reach.data / keep, len(point))

    def solve():
        weights, missed, _ = reply(frank_wolfe(gradient, reach.shape[0], units, 20, 10, 0.1))
        return weights @ (1 - missed)

    return solve
