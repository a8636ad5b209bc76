"""`auto` and `equator` with default settings, on a folder of jobs or on the bundled examples."""

from benchmarks.timing import games_in, header, row, run
from equator_app import examples


def main(folder):
    games = dict(games_in(folder)) or {
        name: examples.load(name)["game"] for name in examples.names()
    }
    header("Game", "`auto`", "Bound", "Gap", "Seconds", "`equator`", "Seconds")
    for name, game in games.items():
        auto, _ = run(game)
        figures = f"{auto.value:.6g}", f"{auto.bound:.6g}", f"{auto.gap:.4f}", f"{auto.seconds:.2f}"
        if "max_cost" in game:
            row(name, *figures, "-", "-")
        else:
            single, _ = run(game, method="equator")
            row(name, *figures, f"{single.value:.6g}", f"{single.seconds:.2f}")
