"""The spread of `auto`'s gaps over fresh networks, with k anywhere from 1 to the full cut."""

import networkx as nx
import numpy as np

from benchmarks import games
from benchmarks.timing import header, row, run

COUNT = 200


def full_cut(game):
    graph = nx.DiGraph()
    for edge in game["edges"]:
        arcs = [(edge["from"], edge["to"])] if isinstance(edge, dict) else [edge, edge[::-1]]
        graph.add_edges_from(arcs, capacity=1)
    graph.add_edges_from(("in", source) for source in game["sources"])
    graph.add_edges_from((target["node"], "out") for target in game["targets"])
    return nx.maximum_flow_value(graph, "in", "out")


def fresh(number):
    """Half are the paper's random geometric graphs, and half are street grids."""
    rng, cut = np.random.default_rng([2, number]), 0
    while not cut:
        ends, seed = int(rng.choice([2, 3, 5, 10, 20])), int(rng.integers(1 << 30))
        if number % 2:
            game = games.geometric(int(rng.choice([200, 250, 300, 500])), seed, ends)
        else:
            edges, sources = int(rng.choice([300, 1000, 3000])), int(rng.choice([2, 5, 10]))
            game = games.streets(edges, seed, sources, ends)
        cut = full_cut(game)
    return game | {"resources": int(rng.integers(1, cut + 1))}


def main():
    solutions = [run(fresh(number))[0] for number in range(COUNT)]
    gaps = np.array([solution.gap for solution in solutions])
    seconds = [solution.seconds for solution in solutions]
    header("Gap at most", "Share of games")
    for most in 0.001, 0.01, 0.05, 0.1, gaps.max():
        row(float(most), f"{np.mean(gaps <= most):.1%}")
    spans = [abs(s.value - s.bound) / s.baseline for s in solutions]
    print(f"\nThe widest span from value to bound is {max(spans):.1%} of the unguarded loss.")
    median, high, longest = np.percentile(seconds, [50, 95, 100])
    print(f"Seconds: median {median:.3f}, 95th percentile {high:.1f}, longest {longest:.1f}.")
