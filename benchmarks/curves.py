"""A curve of ten points beside each of its points solved alone."""

import time

from benchmarks import games
from benchmarks.timing import games_in, header, row, run, warm
from equator.job import parse_job
from equator.solving import solve_job


def main(folder):
    given = dict(games_in(folder, "water-net3")) | dict(games_in(folder, "budget-1000"))
    generated = {"plumes-100": games.plumes(100, 0), "budget-1000": games.bipartite(1000, 0)}
    warm()
    header("Game", "Points", "Seconds", "Dearest alone", "Ratio", "Most lost", "Largest gap")
    for name, game in (given or generated).items():
        over = "budget" if "budget" in game else "resources"
        step = max(1, game[over] // 5)
        amounts = [step * at for at in range(1, 11)]
        job = parse_job({"game": game, "curve": {"over": over, "at": amounts}})
        began = time.perf_counter()
        curve = solve_job(job).curve
        seconds = time.perf_counter() - began
        alone = [run(game | {over: amount})[0] for amount in amounts]
        dearest = max(solution.seconds for solution in alone)
        sign = 1 if alone[0].sense == "maximize" else -1
        lost = max(sign * (1 - p["value"] / s.value) for p, s in zip(curve, alone, strict=True))
        figures = seconds, dearest, seconds / dearest, f"{lost:.2%}", max(p["gap"] for p in curve)
        row(name, f"{amounts[0]} to {amounts[-1]}", *figures)
