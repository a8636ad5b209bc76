"""Generated games. `geometric` and `bipartite` follow the paper's experiments."""

import numpy as np
from scipy.spatial import KDTree


def _ends(rng, nodes, sources, targets):
    chosen = rng.choice(nodes, sources + targets, replace=False).tolist()
    values = rng.uniform(0, 100, targets).round(2).tolist()
    return {
        "sources": chosen[:sources],
        "targets": [{"node": n, "value": v} for n, v in zip(chosen[sources:], values, strict=True)],
    }


def geometric(nodes, seed, ends=None, radius=0.1):
    """Points in the unit square, joined when near; checkpoints for 1% of the edges."""
    rng = np.random.default_rng([seed, nodes])
    edges = KDTree(rng.random((nodes, 2))).query_pairs(radius, output_type="ndarray")
    ends = ends or (20 if nodes >= 1000 else 3)
    return {
        "kind": "network",
        "edges": edges.tolist(),
        "resources": max(1, round(len(edges) / 100)),
        **_ends(rng, np.unique(edges), ends, ends),
    }


def streets(edges, seed, sources=40, targets=100, resources=50):
    """A square grid with a tenth of its blocks missing, and a fifth of the rest one-way."""
    rng = np.random.default_rng([seed, edges])
    side = int(np.sqrt(edges / 1.8)) + 3
    grid = np.arange(side * side).reshape(side, side)
    across = np.column_stack([grid[:, :-1].ravel(), grid[:, 1:].ravel()])
    down = np.column_stack([grid[:-1].ravel(), grid[1:].ravel()])
    pairs = np.vstack([across, down])
    pairs = rng.permuted(pairs[np.sort(rng.permutation(len(pairs))[:edges])], axis=1)
    one_way = (rng.random(len(pairs)) < 0.2).tolist()
    return {
        "kind": "network",
        "edges": [
            {"from": a, "to": b, "directed": True} if directed else [a, b]
            for (a, b), directed in zip(pairs.tolist(), one_way, strict=True)
        ],
        "resources": resources,
        **_ends(rng, np.unique(pairs), sources, targets),
    }


def _budget(rng, channels, customers, count, budget):
    chances = rng.uniform(0, 0.2, len(channels)).round(3).tolist()
    values = rng.uniform(0.5, 1.5, count).round(3).tolist()
    rows = zip(channels.tolist(), customers.tolist(), chances, strict=True)
    return {
        "kind": "budget",
        "reach": [[f"c{channel}", customer, chance] for channel, customer, chance in rows],
        "customers": [{"id": at, "value": value} for at, value in enumerate(values)],
        "budget": budget,
        "uncertainty": {"kind": "d_norm", "gamma": count / 2},
    }


def bipartite(size, seed):
    """As many channels as customers, a fifth of the pairs joined, and half the values in doubt."""
    rng = np.random.default_rng([seed, size])
    channels, customers = np.nonzero(rng.random((size, size)) < 0.2)
    return _budget(rng, channels, customers, size, 5 + size // 100)


def audience(channels, seed, budget=100):
    """Ten customers for every channel, and 200 of them reached by each."""
    rng = np.random.default_rng([seed, channels])
    count = 10 * channels
    reached = np.concatenate([rng.choice(count, 200, replace=False) for _ in range(channels)])
    return _budget(rng, np.repeat(np.arange(channels), 200), reached, count, budget)


def plumes(sensors, seed, resources=5):
    """Releases that drift east past scattered sensors, and do harm until one of them sees it."""
    rng = np.random.default_rng([seed, sensors])
    places, releases = rng.random((sensors, 2)), rng.random((5 * sensors // 2, 2))
    east, north = (places[None] - releases[:, None]).transpose(2, 0, 1)
    rates = rng.uniform(500, 1000, len(releases))
    seen = zip(*np.nonzero((east > 0) & (np.abs(north) < 0.1 + 0.4 * east)), strict=True)
    return {
        "kind": "impact",
        "impacts": [[int(r), int(s), float(round(rates[r] * east[r, s]))] for r, s in seen],
        "scenarios": [
            {"id": at, "undetected_impact": float(round(rate * (1 - releases[at, 0])))}
            for at, rate in enumerate(rates)
        ],
        "resources": resources,
    }
