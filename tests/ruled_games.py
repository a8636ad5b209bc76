"""Small seeded games with rules mixed at random, and a judge of them apart from the engine."""

import random
from collections import Counter
from fractions import Fraction
from itertools import combinations, product

import numpy as np
from scipy.optimize import linprog

from tests import referee
from tests.random_games import KINDS

PRICES = [[1, 2, 3], [0, 0.1, 0.2, 0.3, 0.7], [1e-3, 1e-3, 1e9, 5e8], [1.4, 2.6, 4.5, 2.9, 0]]


def exact(number):
    """The decimal that was written, so that 0.1 + 0.2 is 0.3."""
    return Fraction(repr(number))


def ruled_game(kind, seed):
    """The rules may clash. Two in every five have shortfall, where the kind has that."""
    rng = random.Random(f"rules {kind} {seed}")
    game, count = KINDS[kind](rng), "budget" if kind == "budget" else "resources"
    game[count] = rng.randint(2, 4)
    items = list(referee.caps(game))
    if rng.random() < 0.65:
        prices = rng.choice(PRICES)
        game["costs"] = [[item, rng.choice(prices)] for item in items if rng.random() < 0.9]
        game["max_cost"] = float(sum(exact(rng.choice(prices)) for _ in range(rng.randint(2, 3))))
        if kind != "budget" and rng.random() < 0.5:
            del game[count]
    if rng.random() < 0.4:
        game["required"] = rng.choices(items, k=rng.choice([1, 1, 2]))
    sides = [{"min": 1}, {"min": 1, "max": 1}, {"min": 2}, {"max": 1}, {"max": 2}, {"max": 0}]
    game["limits"] = [
        {"items": rng.sample(items, rng.randint(1, min(4, len(items)))), **rng.choice(sides)}
        for _ in range(rng.choice([0, 1, 1, 2, 3]))
    ]
    if "uncertainty" in game and seed % 5 > 2:
        doubt = {"gamma": rng.randint(1, 3), "drop": rng.choice([1, 1, 0.5, 0.8])}
        game["uncertainty"] = {"kind": "shortfall", **doubt}
    return game


def cost(game, action):
    prices = {str(item): price for item, price in game.get("costs", [])}
    return sum(int(units) * exact(prices.get(item, 1)) for item, units in action.items())


def _caps(game):
    return referee.caps({"resources": 99, **game})


def keeps(game, action):
    caps, count = _caps(game), game.get("budget", game.get("resources", np.inf))
    loads = [sum(action.get(str(i), 0) for i in set(g["items"])) for g in game.get("limits", [])]
    return (
        sum(action.values()) <= count
        and all(units <= caps[item] for item, units in action.items())
        and Counter(map(str, game.get("required", []))) <= Counter(action)
        and ("max_cost" not in game or cost(game, action) <= exact(game["max_cost"]))
        and all(
            limit.get("min", 0) <= load <= limit.get("max", load)
            for limit, load in zip(game.get("limits", []), loads, strict=True)
        )
    )


def all_actions(game):
    caps = _caps(game)
    if game["kind"] == "budget":
        tried = referee.all_actions(game | {"limits": []})
    else:
        tried = [
            +Counter(dict(zip(caps, u, strict=True))) for u in product((0, 1), repeat=len(caps))
        ]
    return [action for action in tried if keeps(game, action)]


def linear_form(game, actions):
    doubt = game.get("uncertainty", {})
    if doubt.get("kind") != "shortfall":
        return referee.linear_form(game, actions)
    links, field = referee.links(game), "reach" if game["kind"] == "budget" else "covers"
    items, columns = list(_caps(game)), []
    for hit in combinations(items, min(doubt["gamma"], len(items))):
        rows = [[i, e, p * (1 - doubt.get("drop", 1) * (i in hit))] for i, e, p in links]
        certain = {"kind": "scenarios", "values": [{}]}
        columns.append(
            referee.linear_form(game | {field: rows, "uncertainty": certain}, actions)[0]
        )
    return np.hstack(columns), referee.mixing([1] * len(columns))


def worst_case(game, plan):
    payoffs, weights = linear_form(game, [action for _, action in plan])
    return referee.sign(game) * linprog(np.array([p for p, _ in plan]) @ payoffs, **weights).fun


def optima(game, actions):
    """Of the randomized game, and of the best fixed plan."""
    payoffs, weights = linear_form(game, actions)
    payoffs = np.unique(payoffs, axis=0)
    payoffs = payoffs[[((payoffs >= row).all(axis=1)).sum() == 1 for row in payoffs]]
    zeros = np.zeros((len(weights["b_ub"]), 1))
    left = np.block([[payoffs, -np.ones((len(payoffs), 1))], [weights["A_ub"], zeros]])
    right, bounds = [0] * len(payoffs) + list(weights["b_ub"]), [*weights["bounds"], (None, None)]
    mixed = linprog([0] * payoffs.shape[1] + [1], left, right, bounds=bounds).fun
    fixed = max(linprog(row, **weights).fun for row in payoffs)
    return referee.sign(game) * mixed, referee.sign(game) * fixed
