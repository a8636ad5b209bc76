"""The paper's experiments: quality and time against size. Rewrites the plots in docs/images."""

from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from benchmarks import games, plain
from benchmarks.timing import header, row, run, timed

INSTANCES = 5
CAP = 5  # seconds for double oracle
IMAGES = Path(__file__).parents[1] / "docs/images"
PLAIN = "plain Algorithm 1"
STYLES = {
    "auto": ("#0072b2", "o"),
    "equator": ("#009e73", "s"),
    "equator_mixture": ("#56b4e9", "P"),
    "double_oracle": ("#d55e00", "^"),
    "greedy": ("#cc79a7", "D"),
    PLAIN: ("#555555", "x"),
}


def measure(game, methods, transcription):
    """Each method's gain over doing nothing, as a share of the bound's, and its seconds."""
    runs = {
        m: run(game, method=m, time_limit=CAP if m == "double_oracle" else 30)[0] for m in methods
    }
    figures = {method: (solution.value, solution.seconds) for method, solution in runs.items()}
    figures[PLAIN] = timed(transcription(game))
    nothing, bound = runs["auto"].baseline, runs["auto"].bound
    return {
        method: (100 * (value - nothing) / (bound - nothing) if bound != nothing else 100, seconds)
        for method, (value, seconds) in figures.items()
    }


def experiment(name, axis, sizes, generate, methods, transcription, quality):
    figure = Figure(figsize=(9, 3.4), layout="constrained")
    left, right = figure.subplots(1, 2)
    runs = [
        [measure(generate(size, seed), methods, transcription) for seed in range(INSTANCES)]
        for size in sizes
    ]
    header(axis, *sizes)
    for method in [*methods, PLAIN]:
        shares, seconds = np.mean([[one[method] for one in same] for same in runs], axis=1).T
        row(method, *(f"{q:.1f}% in {s:.2g} s" for q, s in zip(shares, seconds, strict=True)))
        colour, marker = STYLES[method]
        left.plot(sizes, shares, color=colour, marker=marker, label=method)
        right.semilogy(sizes, seconds, color=colour, marker=marker)
    print()
    for axes, label in (left, quality), (right, "Seconds"):
        axes.set(xlabel=axis, xticks=sizes, ylabel=label)
        axes.spines[["top", "right"]].set_visible(False)
        axes.grid(alpha=0.25)
    figure.legend(loc="outside upper center", ncols=6, frameon=False)
    figure.savefig(IMAGES / f"{name}.png", dpi=110)


def main():
    networks = ["auto", "equator", "double_oracle"], plain.network, "Avertable loss averted, %"
    budgets = ["auto", "equator", "equator_mixture", "double_oracle", "greedy"], plain.budget
    experiment(
        "nodes",
        "Nodes",
        [200, 400, 600, 800, 1000],
        lambda n, s: games.geometric(n, s, 3),
        *networks,
    )
    experiment(
        "targets",
        "Sources and targets",
        [3, 5, 10, 20],
        lambda n, s: games.geometric(500, s, n),
        *networks,
    )
    experiment(
        "channels",
        "Channels",
        [100, 250, 500, 1000],
        games.bipartite,
        *budgets,
        "Value, % of the bound",
    )
