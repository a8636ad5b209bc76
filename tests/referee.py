"""An adversary and an exact solver by brute force, which share no code with the engine.

A plan is a list of (probability, {id: units}). Figures are in the game's own sense.
"""

from collections import Counter
from itertools import combinations_with_replacement

import networkx as nx
import numpy as np
from scipy import sparse
from scipy.optimize import LinearConstraint, linprog, milp


def rows(game, field, *names):
    """The rows of a field as dicts, with ids as strings."""
    for row in game.get(field, []):
        row = dict(row) if isinstance(row, dict) else dict(zip(names, row, strict=False))
        yield {key: str(value) if key in ID_FIELDS else value for key, value in row.items()}


ID_FIELDS = {
    "id",
    "from",
    "to",
    "node",
    "channel",
    "customer",
    "action",
    "item",
    "scenario",
    "sensor",
}


def edges(game):
    listed = rows(game, "edges", "from", "to", "id", "directed", "protectable")
    defaults = {"directed": game.get("directed", False), "protectable": True}
    return [{**defaults, "id": str(at), **edge} for at, edge in enumerate(listed)]


def links(game):
    """(item, element, number) for the three kinds that have a table of pairs."""
    field, *names = {
        "budget": ("reach", "channel", "customer", "probability"),
        "coverage": ("covers", "action", "item", "probability"),
        "impact": ("impacts", "scenario", "sensor", "impact"),
    }[game["kind"]]
    table = [[row.get(name, 1) for name in names] for row in rows(game, field, *names)]
    return [(b, a, c) if game["kind"] == "impact" else (a, b, c) for a, b, c in table]


def budget(game):
    return game.get("budget", game.get("resources"))


def caps(game):
    if game["kind"] == "network":
        return {edge["id"]: int(edge["protectable"]) for edge in edges(game)}
    most = budget(game) if game["kind"] == "budget" else 1
    given = {c["id"]: c.get("max_units", most) for c in rows(game, "channels", "id", "max_units")}
    return {item: most for item, _, _ in links(game)} | given


def feasible(game, action, most=None):
    most = most or caps(game)
    return (
        sum(action.values()) <= budget(game)
        and all(0 < units <= most[item] for item, units in action.items())
        and all(
            sum(action.get(item, 0) for item in set(map(str, limit["items"]))) <= limit["max"]
            for limit in game.get("limits", [])
        )
    )


def all_actions(game):
    most = caps(game)
    choices = combinations_with_replacement([None, *most], min(budget(game), sum(most.values())))
    actions = (Counter(item for item in chosen if item is not None) for chosen in choices)
    return [action for action in actions if feasible(game, action, most)]


def street_graph(game):
    closed = {n["id"] for n in rows(game, "nodes", "id") if not n.get("through", True)}
    closed -= set(map(str, game["sources"]))
    graph = nx.MultiDiGraph()
    for edge in edges(game):
        graph.add_nodes_from([edge["from"], edge["to"]])
        for tail, head in [(edge["from"], edge["to"]), (edge["to"], edge["from"])][
            : 2 - edge["directed"]
        ]:
            if tail not in closed:
                graph.add_edge(tail, head, key=edge["id"])
    return graph


def attacks(game):
    """Every path, as its set of edge ids and its target's value."""
    graph = street_graph(game)
    return [
        ({key for _, _, key in path}, target["value"])
        for source in game["sources"]
        for target in rows(game, "targets", "node", "value")
        for path in nx.all_simple_edge_paths(graph, str(source), target["node"])
    ]


def sign(game):
    maximized = game["kind"] in {"budget", "coverage"} or game.get("payoff") == "interception"
    return 1 if maximized else -1


def linear_form(game, actions):
    """A matrix with a row an action, and linprog's arguments for the weights on its columns."""
    if game["kind"] == "network":
        loss = sign(game) < 0
        paths = attacks(game) or [(set(), 0)]
        table = [[v * (bool(path & a.keys()) - loss) for path, v in paths] for a in actions]
        return np.array(table, float), mixing([1] * len(paths))
    pairs = links(game)
    if game["kind"] == "impact":
        scenarios = list(rows(game, "scenarios", "id", "undetected_impact", "probability"))
        seen = {s["id"]: [(i, c) for i, e, c in pairs if e == s["id"]] for s in scenarios}
        table = [
            [
                -min([c for i, c in seen[s["id"]] if i in a], default=s["undetected_impact"])
                for s in scenarios
            ]
            for a in actions
        ]
        chances = np.array([s.get("probability", 1) for s in scenarios], float)
        tail = {"worst": None, "mean": 1, "cvar": game.get("tail")}[game.get("objective", "worst")]
        return np.array(table, float), mixing(
            chances / chances.sum() / tail if tail else [1] * len(scenarios)
        )
    field = "customers" if game["kind"] == "budget" else "items"
    listed = list(rows(game, field, "id", "value", "min_value"))
    listed = listed or [{"id": name} for name in dict.fromkeys(e for _, e, _ in pairs)]
    names = [element["id"] for element in listed]
    column, by_item = {name: at for at, name in enumerate(names)}, {}
    for item, element, chance in pairs:
        by_item.setdefault(item, np.ones(len(names)))[column[element]] = 1 - chance
    reached = np.array(
        [
            1
            - np.prod(
                [
                    np.ones(len(names)),
                    *(by_item.get(i, np.ones(len(names))) ** u for i, u in a.items()),
                ],
                0,
            )
            for a in actions
        ]
    )
    high = np.array([element.get("value", 1) for element in listed], float)
    low = np.array([element.get("min_value", 0) for element in listed], float)
    doubt = game.get("uncertainty", {"kind": "d_norm", "gamma": 0})
    if doubt["kind"] == "scenarios":
        values = [[s.get(n, v) for n, v in zip(names, high, strict=True)] for s in doubt["values"]]
        return reached @ np.array(values).T, mixing([1] * len(values))
    left, right = [np.zeros(len(names))], [0]
    if doubt["kind"] == "d_norm":
        inverse = np.divide(1, high - low, np.zeros(len(names)), where=high > low)
        left, right = [-inverse], [doubt["gamma"] - inverse @ high]
    for constraint in doubt.get("constraints", []):
        weights = np.array([constraint["weights"].get(name, 0) for name in names], float)
        for side, direction in ("max", 1), ("min", -1):
            if side in constraint:
                left.append(direction * weights)
                right.append(direction * constraint[side])
    return reached, {
        "A_ub": np.array(left),
        "b_ub": right,
        "bounds": list(zip(low, high, strict=True)),
    }


def mixing(most):
    ones = np.ones(len(most))
    return {"A_ub": np.array([ones, -ones]), "b_ub": [1, -1], "bounds": [(0, m) for m in most]}


def worst_case(game, plan):
    table, weights = linear_form(game, [action for _, action in plan])
    return sign(game) * linprog(np.array([share for share, _ in plan]) @ table, **weights).fun


def optimum(game, actions=None):
    table, weights = linear_form(game, actions or all_actions(game))
    left = np.block(
        [[table, -np.ones((len(table), 1))], [weights["A_ub"], np.zeros((len(weights["b_ub"]), 1))]]
    )
    right, bounds = [0] * len(table) + list(weights["b_ub"]), [*weights["bounds"], (None, None)]
    return sign(game) * linprog([0] * table.shape[1] + [1], left, right, bounds=bounds).fun


def best_fixed(game):
    table, weights = linear_form(game, all_actions(game))
    return sign(game) * max(linprog(row, **weights).fun for row in np.unique(table, axis=0))


def drawn_plan(samples):
    counts = Counter(frozenset((e["id"], e["units"]) for e in sample) for sample in samples)
    return [(count / len(samples), dict(action)) for action, count in counts.items()]


def network_loss(game, plan):
    """The worst loss on a network too large to list paths in, by an integer program a target."""
    guarded = {edge for _, action in plan for edge in action}
    graph = street_graph(game)
    graph.add_edges_from(("start", str(source), "free", {}) for source in game["sources"])
    free = nx.DiGraph((a, b) for a, b, key in graph.edges(keys=True) if key not in guarded)
    free.add_nodes_from(graph)
    place = nx.condensation(free).graph["mapping"]
    arcs = [
        (place[a], place[b], key if key in guarded else None)
        for a, b, key in graph.edges(keys=True)
    ]
    arcs = list({arc for arc in arcs if arc[0] != arc[1]})
    width, places = len(arcs) + len(plan), max(place.values()) + 1
    balance, hits = np.zeros((places, width)), []
    for at, (tail, head, key) in enumerate(arcs):
        balance[tail, at], balance[head, at] = -1, 1
        hits += [(at, len(arcs) + a) for a, (_, action) in enumerate(plan) if key in action]
    caught = sparse_differences(hits, width)
    costs, loss = [0] * len(arcs) + [share for share, _ in plan], 0.0
    for target in sorted(rows(game, "targets", "node", "value"), key=lambda t: -t["value"]):
        if target["value"] > loss:
            supply = 1.0 * (np.arange(places) == place[target["node"]])
            supply[place["start"]] -= 1
            rules = [LinearConstraint(balance, supply, supply), LinearConstraint(caught, ub=0)]
            whole = np.arange(width) < len(arcs)
            found = milp(costs, constraints=rules, integrality=whole, bounds=(0, 1))
            if found.success:
                loss = max(loss, target["value"] * (1 - found.fun))
    return loss


def sparse_differences(pairs, width):
    table = sparse.lil_array((max(len(pairs), 1), width))
    for row, (first, second) in enumerate(pairs):
        table[row, first], table[row, second] = 1, -1
    return table.tocsr()
