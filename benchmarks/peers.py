"""Fixed plans beside spopt, Chama and submodlib.

Each side is timed twice: from the game's rows as Python lists, and from its input in its own form
(our checked job; the peer's matrix, tables or sets). Building a peer's model counts in both.
"""

import numpy as np
import pandas as pd
import pulp
from chama.optimize import ImpactFormulation
from scipy.spatial.distance import cdist
from spopt.locate import MCLP, PCenter, PMedian
from submodlib import SetCoverFunction

from benchmarks import games
from benchmarks.sensors import tables
from benchmarks.timing import games_in, header, row, timed, warm
from equator.job import parse_job
from equator.solving import solve_job

CAP = 120  # seconds for a peer's integer program


def ours(game):
    """The seconds to check the game, the solution, and every step of its progress."""
    warm()
    job, checking = timed(parse_job, {"game": game, "solver": {"max_actions": 1, "threads": 1}})
    steps = []
    return checking, solve_job(job, steps.append), [s for s in steps if s.value is not None]


def spopt(game):
    """Returns the function to time."""
    highs, count = pulp.HiGHS(msg=False, threads=1, timeLimit=CAP), game["resources"]
    if game["kind"] == "coverage":
        pairs = pd.DataFrame(game["covers"])
        bare = 1 - pd.crosstab(pairs[1], pairs[0])
        values = dict(game["items"])
        inputs = MCLP, bare.to_numpy(), bare.index.map(values).to_numpy(), 0.5
    else:
        impacts, scenarios = tables(game)
        costs = impacts.pivot(index="Scenario", columns="Sensor", values="Impact")
        weights = scenarios.set_index("Scenario").get("probability", pd.Series(1, costs.index))
        weights = (weights[costs.index] / weights.sum()).to_numpy()
        inputs = (PMedian, costs.to_numpy(), weights)
        inputs = inputs if game["objective"] == "mean" else (PCenter, costs.to_numpy())
    model, *data = inputs
    return lambda: (
        model.from_cost_matrix(*data, count).solve(highs, False).problem.objective.value()
    )


def chama(game):
    impacts, scenarios = tables(game)
    arguments = {"impact": impacts, "scenario": scenarios, "sensor_budget": game["resources"]}
    return lambda: ImpactFormulation().solve(**arguments, mip_solver_name="appsi_highs")[
        "Objective"
    ]


def submodlib(game):
    covers = [set() for _ in range(1 + max(site for site, _ in game["covers"]))]
    for site, point in game["covers"]:
        covers[site].add(point)
    weights = [value for _, value in game["items"]]

    def greedy():
        function = SetCoverFunction(len(covers), covers, len(weights), weights)
        picks = function.maximize(game["resources"], "LazyGreedy", show_progress=False)
        return sum(gain for _, gain in picks)

    return greedy


def location(points, sites, objective):
    places = np.random.default_rng(points).random((points, 2))
    lengths = (1000 * cdist(places, places)).round().tolist()
    return {
        "kind": "impact",
        "impacts": [[a, b, far] for a, own in enumerate(lengths) for b, far in enumerate(own)],
        "scenarios": [{"id": at, "undetected_impact": 2000} for at in range(points)],
        "resources": sites,
        "objective": objective,
    }


def covering(points, sites, count, radius):
    rng = np.random.default_rng([points, sites])
    near = cdist(rng.random((sites, 2)), rng.random((points, 2))) <= radius
    return {
        "kind": "coverage",
        "covers": np.argwhere(near).tolist(),
        "items": list(enumerate(rng.integers(1, 10, points).tolist())),
        "resources": count,
    }


def matches(folder):
    published = "pmed1-median", "pmed6-median", "pmed11-median", "pmed1-center", "rat575-mclp"
    given = {name: game for pattern in published for name, game in games_in(folder, pattern)}
    given = given or {
        "median-200": location(200, 10, "mean"),
        "center-100": location(100, 5, "worst"),
        "covering-1000": covering(1000, 500, 20, 0.12),
    }
    for name, game in given.items():
        yield name, game, spopt
    water = dict(games_in(folder, "net3-hourly-mean")) or {"plumes-100": games.plumes(100, 0)}
    for name, game in water.items():
        yield name, game | {"objective": "mean"}, chama
    for points, sites, count, radius in (5_000, 1_000, 30, 0.08), (20_000, 5_000, 100, 0.05):
        yield f"covering-{points}", covering(points, sites, count, radius), submodlib


def main(folder):
    from_rows, ready = ["From rows", "Ours", "Ratio"], ["From its own form", "Ours", "Ratio"]
    header("Game", "Peer", "Its value", *from_rows, *ready, "Our last value", "Gap", "At")
    for name, game, peer in matches(folder):
        prepared, preparing = timed(peer, game)
        value, seconds = timed(prepared)
        checking, solution, steps = ours(game)
        sign = 1 if solution.sense == "maximize" else -1
        level = next(
            (s.seconds for s in steps if sign * (s.value - value) >= -1e-7 * value), np.inf
        )
        pairs = (preparing + seconds, checking + level), (seconds, level)
        times = (figure for its, own in pairs for figure in (its, own, its / own))
        last = f"{solution.value:.8g}", f"{solution.gap:.4f}", solution.seconds
        row(name, peer.__name__, f"{value:.8g}", *times, *last)
