"""Randomized sensor placement beside column generation that calls a MILP every round."""

import time

import numpy as np
import pandas as pd
from scipy import sparse
from scipy.optimize import LinearConstraint, linprog, milp

from benchmarks import games
from benchmarks.timing import games_in, header, row, run, timed

CAP = 120  # seconds for column generation
GAP = 0.001


def tables(game):
    impacts = pd.DataFrame(game["impacts"], columns=["scenario", "sensor", "impact"])
    impacts = impacts.rename(columns=str.title)
    scenarios = pd.DataFrame(game["scenarios"]).rename(
        columns={"id": "Scenario", "undetected_impact": "Undetected Impact"}
    )
    for table, names in (impacts, ["Scenario", "Sensor"]), (scenarios, ["Scenario"]):
        table[names] = table[names].astype(str).astype(object)
    return impacts, scenarios


def spending(game, sensors):
    """What each sensor takes of the count or the money, and how much of that there is."""
    if "max_cost" not in game:
        return np.ones(len(sensors)), game["resources"]
    rows = ((row["id"], row["cost"]) if isinstance(row, dict) else row for row in game["costs"])
    costs = {str(sensor): cost for sensor, cost in rows}
    return np.array([costs.get(sensor, 1) for sensor in sensors]), game["max_cost"]


def column_generation(game, impacts, scenarios):
    """The value and the gap that it ends with. Its MILP is Chama's, for the weighted scenarios."""
    scenario = pd.Index(scenarios["Scenario"]).get_indexer(impacts["Scenario"])
    sensor, names = pd.factorize(impacts["Sensor"])
    prices, supply = spending(game, names)
    impact, undetected = impacts["Impact"].to_numpy(), scenarios["Undetected Impact"].to_numpy()
    count, size, ends = len(undetected), len(names), time.perf_counter() + CAP
    weights, columns, bound = np.full(count, 1 / count), [], 0.0
    is_mean = game.get("objective") == "mean"
    while True:
        rows = np.flatnonzero(weights[scenario] > 0)
        own, ones = np.arange(len(rows)), np.ones(len(rows))
        placed = sparse.csr_array((ones, (own, sensor[rows])), (len(rows), size))
        first = sparse.csr_array((ones, (scenario[rows], own)), (count, len(rows)))
        blocks = [[-placed, sparse.eye_array(len(rows))], [None, first], [prices[None], None]]
        most = np.concatenate([0 * ones, np.ones(count), [supply]])
        costs = np.append(
            np.zeros(size), (weights[scenario] * (impact - undetected[scenario]))[rows]
        )
        rules = LinearConstraint(sparse.block_array(blocks), ub=most)
        reply = milp(
            costs, constraints=rules, integrality=np.arange(len(costs)) < size, bounds=(0, 1)
        )
        bound = max(bound, weights @ undetected + reply.mip_dual_bound)
        columns.append(undetected.copy())
        chosen = reply.x[sensor] > 0.5
        np.minimum.at(columns[-1], scenario[chosen], impact[chosen])
        if is_mean:
            # The adversary has no choice, so one round ends it.
            return (value := weights @ columns[-1]), 1 - bound / value
        master = linprog(
            np.append(np.zeros(count), -1),
            np.column_stack([-np.array(columns), np.ones(len(columns))]),
            np.zeros(len(columns)),
            [np.append(np.ones(count), 0)],
            [1],
        )
        weights, value = master.x[:-1], -master.fun
        if bound >= (1 - GAP) * value or time.perf_counter() > ends:
            return value, 1 - bound / value


def main(folder):
    given = dict(games_in(folder, "water-net3")) | dict(games_in(folder, "water-costs"))
    if "water-costs" in given:
        given["water-costs, worst"] = given["water-costs"] | {"objective": "worst"}
    header("Game", "`auto`", "Gap", "Seconds", "Column generation", "Gap", "Seconds", "Ratio")
    for name, game in (given or {"plumes-100": games.plumes(100, 0)}).items():
        ours, _ = run(game)
        (value, gap), seconds = timed(column_generation, game, *tables(game))
        theirs = f"{value:.3f}", gap, seconds, seconds / ours.seconds
        row(name, f"{ours.value:.3f}", ours.gap, ours.seconds, *theirs)
