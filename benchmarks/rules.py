"""What prices and required items cost in time, on budget, coverage and impact games."""

import numpy as np

from benchmarks import games
from benchmarks.timing import games_in, header, row, run


def with_rules(game, plan):
    """Random prices, money for a plan of the same size, and a tenth of such a plan required."""
    rng, count = np.random.default_rng(0), "budget" if "budget" in game else "resources"
    prices = {entry["id"]: round(rng.uniform(0.5, 1.5), 2) for entry in plan}
    required = rng.choice(list(prices), max(1, round(game[count] / 10)), replace=False)
    ruled = {key: value for key, value in game.items() if key != count}
    return ruled | {
        "costs": list(prices.items()),
        "max_cost": game[count],
        "required": required.tolist(),
    }


def settled(game):
    """The solution, and when its value first came within 1% of its last."""
    solution, steps = run(game)
    near = (s for s in steps if s.value is not None and abs(s.value / solution.value - 1) <= 0.01)
    return solution, next(near).seconds


def main(folder):
    given = dict(games_in(folder, "budget-*")) | dict(games_in(folder, "water-net3"))
    given = given or {"budget-500": games.bipartite(500, 0), "plumes-100": games.plumes(100, 0)}
    # The shared cases have no large coverage game, so one is made of a budget game's pairs.
    name, budget = max(
        (pair for pair in given.items() if "reach" in pair[1]), key=lambda pair: pair[1]["budget"]
    )
    renamed = {"reach": "covers", "customers": "items", "budget": "resources"}
    given[f"{name} as coverage"] = {renamed.get(k, k): v for k, v in budget.items()} | {
        "kind": "coverage"
    }
    header("Game", "Seconds, no rules", "Gap", "Seconds, with rules", "Gap", "Ratio")
    for name, game in given.items():
        free, plain = settled(game)
        ruled, seconds = settled(with_rules(game, free.marginals(dense=True)))
        row(name, plain, f"{free.gap:.4f}", seconds, f"{ruled.gap:.4f}", seconds / plain)
