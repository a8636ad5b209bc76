"""Stochastic Frank-Wolfe with randomized smoothing (Wilder 2018, Algorithms 1 and 3)."""

from equator.mixture import Component, Mixture
from equator.protocols import Climb
from equator.search import Search


def equator(search: Search) -> None:
    """Algorithm 1: one point, swap-rounded."""
    climb(search, parameters(search, mixed=False))


def equator_mixture(search: Search) -> None:
    """Algorithm 3: an even mixture of points, climbing together against the mixture's adversary."""
    climb(search, parameters(search, mixed=True))


def parameters(search: Search, mixed: bool) -> Climb:
    """The user's, and the game's where the user gave none."""
    given = search.options.model_dump(include=set(Climb._fields), exclude_none=True)
    chosen = search.game.climb(mixed, search.clock)._replace(**given)
    return chosen if mixed else chosen._replace(components=1)


def climb(search: Search, parameters: Climb) -> Mixture:
    """Add one matroid base a step to each point, in the direction of the smoothed gradient."""
    search.begin("frank-wolfe")
    matroid, steps = search.game.matroid, parameters.iterations
    slope = search.game.slope(parameters, search.clock)
    bases: list[list[Component]] = [[] for _ in range(parameters.components)]

    def offer() -> Mixture:
        # The average of the bases so far is feasible, so an early end has a strategy too.
        parts = [matroid.blend(own, search.rng) for own in bases if own]
        mixture = Mixture.of(
            (component for part in parts for component in part.components),
            (share for part in parts for share in part.probabilities),
        )
        search.offer(mixture)
        return mixture

    for step in range(1, steps + 1):
        for turn, own in enumerate(bases):
            own.append(slope.best_base(turn, search.rng))
            slope.advance(turn, own[-1], 1 / steps)
            if search.clock.expired():
                return offer()
        if step % max(25, steps // 4) == 0 and step < steps:
            offer()
    return offer()
