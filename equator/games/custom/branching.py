"""The exact maximum of a monotone submodular function, by best-first branch and bound."""

import heapq
from itertools import count

import numpy as np

from equator.actions.independence import Tested
from equator.actions.mixture import Component
from equator.games.covering.integer import Reply
from equator.games.submodular import SetFunction
from equator.model.errors import InvalidInput
from equator.numerics.clock import Clock


def maximize(
    function: SetFunction,
    matroid: Tested,
    start: Component,
    clock: Clock,
    work: float,
    slack: float,
) -> Reply:
    """A set can gain no more than the best independent choice of single gains beyond it.

    When `work` runs out, the best branch still open is the ceiling.
    """
    best, value = start, function(start)
    order, until = count(), clock.work + work
    # Each branch has its ceiling, the items that it holds, and stale gains of those it may add.
    gains = dict.fromkeys(np.flatnonzero(matroid.caps).tolist(), np.inf)
    heap: list[tuple[float, int, list[int], dict[int, float]]] = [(-np.inf, next(order), [], gains)]
    while heap and -heap[0][0] > value + slack:
        if np.isfinite(heap[0][0]) and (clock.work > until or clock.expired()):
            break
        _, _, held, stale = heapq.heappop(heap)
        here = function(Component.of(held))
        fitting = [item for item in stale if matroid.independent([*held, item])]
        gains = {item: function(Component.of([*held, item])) - here for item in fitting}
        _check(gains, stale, here)
        ranked = sorted(gains, key=lambda item: -gains[item])
        if ranked and here + gains[ranked[0]] > value:
            best, value = Component.of([*held, ranked[0]]), here + gains[ranked[0]]
        for at, item in enumerate(ranked):
            fuller = [*held, item]
            for other in ranked[at + 1 :]:
                if len(fuller) < matroid.budget and matroid.independent([*fuller, other]):
                    fuller.append(other)
            ceiling = here + sum(gains[other] for other in fuller[len(held) :])
            clock.spend(1000 * len(ranked))
            if ceiling <= value + slack:
                break
            rest = {other: gains[other] for other in ranked[at + 1 :]}
            heapq.heappush(heap, (-ceiling, next(order), [*held, item], rest))
    return Reply(best, max(value + slack, -heap[0][0] if heap else -np.inf))


def _check(gains: dict[int, float], stale: dict[int, float], value: float) -> None:
    """The bound is a proof only for the functions that the user promised."""
    for item, gain in gains.items():
        margin = 1e-9 * (abs(value) + abs(gain))
        if gain < -margin or gain > stale[item] + margin:
            fault = "monotone: adding an item lowered it"
            if gain > 0:
                fault = "submodular: an item gained more in a larger set"
            raise InvalidInput.at("/objectives", f"a function is not {fault} (items/{item})")
