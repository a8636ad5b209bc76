"""Our methods beside the plain transcription of Algorithm 1, on the paper's largest games."""

from benchmarks import games, plain
from benchmarks.timing import games_in, header, row, run, timed

CAP = 60  # seconds for double oracle


def first_time(steps, reached):
    return next((step.seconds for step in steps if step.value is not None and reached(step)), None)


def compare(name, game, transcription, goal, reached):
    """`reached` takes a step of progress, and says if the goal is met."""
    value, yardstick = timed(transcription(game))
    row(name, "plain transcription", float(value), "its end", yardstick, 1)
    single, _ = run(game, method="equator")
    row(name, "`equator`", single.value, "its end", single.seconds, yardstick / single.seconds)
    for method, limit in ("auto", 30), ("double_oracle", CAP):
        solution, steps = run(game, method=method, time_limit=limit)
        seconds = first_time(steps, reached)
        missed = f"not met in {solution.seconds:.0f}", "-"
        row(
            name,
            f"`{method}`",
            solution.value,
            goal,
            *((seconds, yardstick / seconds) if seconds else missed),
        )


def main(folder):
    networks = dict(games_in(folder, "geometric-1000*")) or {
        "geometric-1000": games.geometric(1000, 0)
    }
    budgets = dict(games_in(folder, "budget-1000")) or {"budget-1000": games.bipartite(1000, 0)}
    header("Game", "Method", "Final value", "Timed to", "Seconds", "Times as fast")
    for name, game in networks.items():
        compare(
            name,
            game,
            plain.network,
            "a gap of 0.001",
            lambda step: step.bound is not None and step.bound >= 0.999 * step.value,
        )
    for name, game in budgets.items():
        # A longer solve stands in for the best known value.
        known = run(game, time_limit=300)[0].value
        compare(
            name,
            game,
            plain.budget,
            f"99% of {known:.5g}",
            lambda step, known=known: step.value >= 0.99 * known,
        )
