"""Stochastic Frank-Wolfe with randomized smoothing (Wilder 2018, Algorithms 1 and 3)."""

from collections.abc import Iterator
from itertools import repeat
from typing import NamedTuple

import numpy as np

from equator.mixture import Component, Mixture
from equator.protocols import Climb
from equator.search import Search

FIRST_STRIDE = 0.05  # of the settling steps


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


class Step(NamedTuple):
    stride: float  # the weight of the new base
    kept: float  # the share of the point that stays
    noise: float  # as a share of the smoothing


def steps(count: int) -> Iterator[Step]:
    """The paper's K equal steps, and then K more that settle the point.

    The paper's steps spend for good on whatever was worst at the start. The later ones fade that
    out, with strides and noise that shrink to nothing.
    """
    yield from repeat(Step(1 / count, 1.0, 1.0), count)
    for heat in np.arange(count, 0, -1) / count:
        stride = FIRST_STRIDE * (0.01 + heat) ** 2
        yield Step(stride, 1 - stride, heat)


def climb(search: Search, parameters: Climb) -> Mixture:
    """Add one matroid base a step to each point, in the direction of the smoothed gradient.

    The best mixture met is returned, so the guarantee for the paper's last point stands.
    """
    search.begin("frank-wolfe")
    matroid, count = search.game.matroid, parameters.iterations
    slope = search.game.slope(parameters, search.clock)
    bases: list[list[Component]] = [[] for _ in range(parameters.components)]
    weights = np.zeros(0)
    found: list[tuple[float, Mixture]] = []
    for done, step in enumerate(steps(count), 1):
        weights = np.append(step.kept * weights, step.stride)
        for turn, own in enumerate(bases):
            own.append(slope.best_base(turn, step.noise * parameters.smoothing, search.rng))
            slope.advance(turn, own[-1], step.stride, step.kept)
            if search.clock.expired():
                break
        # The average of the bases so far is feasible, so an early end has a strategy too.
        doubled = done >= 64 and done.bit_count() == 1
        if done % count == 0 or doubled or search.clock.expired():
            points = [Mixture.of(own, weights[: len(own)]) for own in bases if own]
            parts = [matroid.blend(point, search.rng) for point in points]
            mixture = Mixture.of(
                (component for part in parts for component in part.components),
                (share for part in parts for share in part.probabilities),
            )
            found.append((search.offer(mixture), mixture))
            if search.clock.expired() or search.gap_reached:
                break
    return max(found, key=lambda pair: pair[0])[1]
