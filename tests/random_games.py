"""Small seeded games, with every quirk that a game may have."""

import random

from tests import referee


def network(rng):
    nodes = rng.randint(4, 6)
    pairs = [(rng.randrange(at), at) for at in range(1, nodes)]
    pairs += [(rng.randrange(nodes), rng.randrange(nodes)) for _ in range(rng.randint(2, 6))]
    one_way = rng.choice([0, 0.3, 1])
    ends = rng.sample(range(1, nodes), nodes - 1)
    return {
        "kind": "network",
        "edges": [
            {
                "from": a,
                "to": b,
                "directed": rng.random() < one_way,
                "protectable": rng.random() > 0.08,
            }
            for a, b in pairs
        ],
        "nodes": [{"id": ends[0], "through": rng.random() > 0.2}],
        "sources": [0, *ends[-1:] * (rng.random() < 0.2)],
        "targets": [
            {"node": node, "value": rng.choice([0, 5, 5, *range(1, 30)])}
            for node in ends[: rng.randint(1, 3)]
        ],
        "resources": rng.choice([0, 1, 1, 2, 2, 2, 3, 3, 4]),
        "payoff": rng.choice(["loss", "loss", "interception"]),
    }


def _uncertainty(rng, elements):
    names = [str(element["id"]) for element in elements]
    kind = rng.choice(["d_norm", "polyhedron", "scenarios"])
    if kind == "d_norm":
        return {"kind": kind, "gamma": rng.choice([0, 0.5, 1, 1.7, 2.5, 3, 50])}
    if kind == "scenarios":
        values = [{n: rng.choice([0, 0.3, 1, 4]) for n in rng.sample(names, 3)} for _ in range(4)]
        return {"kind": kind, "values": values}
    inside = {str(e["id"]): rng.uniform(e["min_value"], e["value"]) for e in elements}
    constraints = []
    for _ in range(rng.randint(1, 3)):
        weights = {name: rng.choice([1, 1, 2, -1]) for name in rng.sample(names, 3)}
        total = sum(weight * inside[name] for name, weight in weights.items())
        sides = rng.choice([["min"], ["min"], ["max"], ["min", "max"]])
        constraints.append({"weights": weights} | dict.fromkeys(sides, total))
    return {"kind": kind, "constraints": constraints}


def _reach(rng, chances):
    items, count = rng.randint(3, 7), rng.randint(4, 7)
    pairs = [
        [f"i{i}", e, rng.choice(chances)]
        for i in range(items)
        for e in rng.sample(range(count), rng.randint(1, 4))
    ]
    values = [rng.choice([0, *range(1, 9)]) for _ in range(count)]
    elements = [
        {"id": at, "value": value, "min_value": value * rng.choice([0, 0, 0.3, 1])}
        for at, value in enumerate(values)
    ]
    return pairs, elements, _uncertainty(rng, elements)


def budget(rng):
    pairs, customers, uncertainty = _reach(rng, [0, 0.05, 0.1, 0.2, 0.35, 0.5, 0.8, 0.99, 1])
    return {
        "kind": "budget",
        "reach": pairs,
        "customers": customers,
        "channels": [
            {"id": f"i{at}", "max_units": rng.randint(0, 3)} for at in range(rng.randint(0, 2))
        ],
        "budget": rng.choice([0, 1, 2, 3, 3, 4, 4]),
        "uncertainty": uncertainty,
    }


def coverage(rng):
    pairs, items, uncertainty = _reach(rng, rng.choice([[1], [1, 1, 0.6, 0.2]]))
    resources = rng.choice([1, 2, 2, 3, 9])
    return {
        "kind": "coverage",
        "covers": pairs,
        "items": items,
        "resources": resources,
        "uncertainty": uncertainty,
    }


def impact(rng):
    sensors, count, weighted = rng.randint(4, 7), rng.randint(3, 7), rng.random() < 0.5
    objective = rng.choice([{}, {}, {"objective": "mean"}, {"objective": "cvar", "tail": 0.4}])
    return {
        "kind": "impact",
        "impacts": [
            [scenario, f"n{sensor}", rng.randrange(0, 61, 4)]
            for scenario in range(count)
            for sensor in rng.sample(range(sensors), rng.randint(1, 4))
        ],
        "scenarios": [
            {"id": at, "undetected_impact": rng.choice([60, 80, 100])}
            | ({"probability": rng.choice([0.1, 0.2, 0.5])} if weighted else {})
            for at in range(count)
        ],
        "resources": rng.randint(1, 3),
    } | objective


KINDS = {"network": network, "budget": budget, "coverage": coverage, "impact": impact}


def random_game(kind, seed):
    """Every other game has limits: two disjoint groups, and one nested in the first."""
    rng = random.Random(f"{kind} {seed}")
    game = KINDS[kind](rng)
    if seed % 2:
        items = list(referee.caps(game))
        rng.shuffle(items)
        half = len(items) // 2 + 1
        groups = [(items[: half // 2], [0, 1, 1]), (items[:half], [1, 2]), (items[half:], [1, 2])]
        game["limits"] = [{"items": group, "max": rng.choice(most)} for group, most in groups]
    return game
