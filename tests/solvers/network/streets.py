"""Small seeded street games with everything mixed, and a referee apart from the engine."""

import random
from fractions import Fraction
from itertools import combinations

import networkx as nx
import numpy as np
from scipy.optimize import linprog

PRICES = [[1, 2, 3], [0, 0.1, 0.2, 0.3], [1e-3, 1e9, 5e8], [1.4, 2.6, 1.1, 2.9]]


def exact(number):
    return Fraction(repr(number))


def street_game(seed):
    """Its rules may clash."""
    rng = random.Random(f"streets {seed}")
    nodes, chances = list(range(rng.randint(4, 6))), rng.choice([[1], [0.6], [0, 0.3, 0.8, 1]])
    ends = [[rng.randrange(node), node] for node in nodes[1:]]
    ends += [rng.sample(nodes, 2) for _ in range(rng.randint(1, 4))]
    edges = [{"from": a, "to": b, "directed": rng.random() < 0.25} for a, b in ends]
    junctions = [{"node": node} for node in rng.sample(nodes, rng.choice([0, 0, 1, 3]))]
    for row in edges + junctions:
        row |= {"detection": rng.choice(chances)} if rng.random() < 0.6 else {}
    for edge in edges:
        edge |= {"protectable": rng.random() < 0.7} if rng.random() < 0.3 else {}
    game = {
        "kind": "network",
        "edges": edges,
        "nodes": [{"id": node, "through": rng.random() < 0.93} for node in nodes],
        "junctions": junctions,
        "detection": rng.choice(chances),
        "protectable": not junctions or rng.random() < 0.8,
        "sources": [{"nodes": nodes[: rng.choice([1, 1, 2])]}],
        "targets": [
            {"nodes": rng.sample(nodes[2:], rng.randint(1, 2)), "value": rng.randint(1, 9)}
            for _ in range(rng.randint(1, 3))
        ],
        "resources": rng.randint(1, 4),
        "payoff": rng.choice(["loss", "loss", "interception"]),
    }
    items = list(detections(game)) or ["0"]
    if rng.random() < 0.4:
        prices = rng.choice(PRICES)
        game["costs"] = [[item, rng.choice(prices)] for item in items if rng.random() < 0.9]
        game["max_cost"] = float(sum(exact(rng.choice(prices)) for _ in range(rng.randint(2, 3))))
        game["resources"] = rng.choice([game["resources"], None])
    game["required"] = rng.sample(items, rng.choice([0, 0, 0, 1]))
    sides = [{"min": 1}, {"min": 1, "max": 1}, {"min": 2}, {"max": 1}, {"max": 2}, {"max": 0}]
    game["limits"] = [
        {"items": rng.sample(items, rng.randint(1, min(5, len(items)))), **rng.choice(sides)}
        for _ in range(rng.choice([0, 0, 1, 2]))
    ]
    return game


def detections(game):
    """For each item that can be guarded."""
    rows = {
        str(at): e
        for at, e in enumerate(game["edges"])
        if e.get("protectable", game["protectable"])
    }
    rows |= {f"node:{row['node']}": row for row in game["junctions"]}
    return {item: row.get("detection", game["detection"]) for item, row in rows.items()}


def keeps(game, action):
    prices, most = dict(game.get("costs", [])), game["resources"]
    loads = [(limit, len(action & set(limit["items"]))) for limit in game["limits"]]
    return (
        set(game["required"]) <= action <= set(detections(game))
        and (most is None or len(action) <= most)
        and sum(exact(prices.get(item, 1)) for item in action) <= exact(game.get("max_cost", 99))
        and all(limit.get("min", 0) <= load <= limit.get("max", load) for limit, load in loads)
    )


def all_actions(game):
    items = list(detections(game))
    sizes = range(1 + (game["resources"] or len(items)))
    return [set(some) for k in sizes for some in combinations(items, k) if keeps(game, set(some))]


def attacks(game):
    """For every simple path: its target's position, and the items that it passes."""
    graph, closed = nx.MultiDiGraph(), {node["id"] for node in game["nodes"] if not node["through"]}
    for at, edge in enumerate(game["edges"]):
        graph.add_edge(edge["from"], edge["to"], str(at))
        if not edge["directed"]:
            graph.add_edge(edge["to"], edge["from"], str(at))
    return [
        (at, {item for _, head, key in path for item in (key, f"node:{head}")})
        for at, target in enumerate(game["targets"])
        for source in game["sources"][0]["nodes"]
        for path in nx.all_simple_edge_paths(graph, source, target["nodes"])
        if not closed & {tail for tail, _, _ in path[1:]}
    ]


def payoffs(game, actions):
    """A row for each action and a column for each attack. The defender wants them high."""
    chances, found = detections(game), attacks(game)
    escapes = [[np.prod([1 - chances[i] for i in a & path]) for _, path in found] for a in actions]
    values = np.array([game["targets"][at]["value"] for at, _ in found])
    table = ((game["payoff"] == "interception") - np.array(escapes)) * values
    return table if found else np.zeros((len(actions), 1))


def optimum(table):
    rows, columns = table.shape
    answer = linprog(
        np.append(np.zeros(rows), -1),
        np.column_stack([-table.T, np.ones(columns)]),
        np.zeros(columns),
        [np.append(np.ones(rows), 0)],
        [1],
        [(0, 1)] * rows + [(None, None)],
    )
    return -answer.fun
