"""Stochastic Frank-Wolfe with randomized smoothing (Wilder 2018, Algorithms 1 and 3).

Its points are swap-rounded, so `auto` passes over it where the rules make no matroid.
"""

from collections.abc import Iterator
from itertools import repeat
from typing import Any, NamedTuple, cast

import numpy as np

from equator.actions.allowed import Matroid
from equator.actions.mixture import Component, Mixture
from equator.games.protocols import Differentiable
from equator.solvers.effort import SEARCH, Steps
from equator.solvers.search import Search


def equator(search: Search[Any]) -> None:
    """Algorithm 1: one point, swap-rounded. It starts from the seed, so `auto` is never worse."""
    if isinstance(search.game.actions, Matroid):
        search.rng = np.random.default_rng(search.options.seed)
        point = frank_wolfe(search, search.recipe.steps(search.game))
        if not _given(search):
            search.recipe.mend_point(search, point)


def equator_mixture(search: Search[Any]) -> None:
    """Algorithm 3: an even mixture of points, which rise together against its adversary."""
    if isinstance(search.game.actions, Matroid):
        frank_wolfe(search, Steps(25, 1, 0.02, search.options.components or 3))


def _given(search: Search[Any]) -> dict[str, Any]:
    return search.options.model_dump(include=set(Steps._fields[:3]), exclude_none=True)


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
        stride = SEARCH.first_stride * (0.01 + heat) ** 2
        yield Step(stride, 1 - stride, heat)


def frank_wolfe(search: Search[Differentiable], defaults: Steps) -> Mixture:
    """Add one matroid base a step to each point, in the direction of the smoothed gradient.

    The best mixture met is returned, so the guarantee for the paper's last point stands.
    """
    search.begin("frank-wolfe")
    parameters, items = defaults._replace(**_given(search)), search.recipe.worth_playing(search)
    matroid, count = cast(Matroid, search.game.actions), parameters.iterations
    gradient = search.game.smoothed_gradient(items, parameters.gradient_samples, search.clock)
    local, points = matroid.restricted(items), np.zeros((parameters.components, len(items)))
    bases: list[list[Component]] = [[] for _ in range(parameters.components)]
    weights = np.zeros(0)
    found: list[tuple[float, Mixture]] = []
    for done, step in enumerate(steps(count), 1):
        weights = np.append(step.kept * weights, step.stride)
        for turn, own in enumerate(bases):
            noise = step.noise * parameters.smoothing
            base = local.best_base(*gradient(points, turn, noise, search.rng))
            own.append(Component(items[base.items], base.units))
            points[turn] *= step.kept
            points[turn, base.items] += step.stride * base.units
            if search.clock.expired():
                break
        # The average of the bases so far is feasible, so an early end has a strategy too.
        doubled = done >= 64 and done.bit_count() == 1
        if done % count == 0 or doubled or search.clock.expired():
            averages = [Mixture.of(own, weights[: len(own)]) for own in bases if own]
            parts = [matroid.blend(point, search.rng) for point in averages]
            mixture = Mixture.of(
                (component for part in parts for component in part.components),
                (share for part in parts for share in part.probabilities),
            )
            found.append((search.offer(mixture), mixture))
            if search.clock.expired() or search.gap_reached:
                break
    return max(found, key=lambda pair: pair[0])[1]
