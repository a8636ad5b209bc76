"""The best that we can do: each step runs only while the gap is still open."""

from equator.search import Search
from equator.solvers.double_oracle import close_gap
from equator.solvers.frank_wolfe import climb, parameters


def auto(search: Search) -> None:
    game = search.game
    table = game.table(search.clock)
    table.add(search.mixture.components)
    if "equator_mixture" in game.methods:
        climb(search, parameters(search, mixed=True))
    game.refine(search, table)
    # Algorithm 1 runs as it would alone, from the same seed, so `auto` is never the worse.
    search.check()
    search.reseed()
    climb(search, parameters(search, mixed=False))
    close_gap(search, table, search.patience)
