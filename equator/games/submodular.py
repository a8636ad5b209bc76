"""Maximizing a monotone submodular function that can only be called, over any matroid."""

import heapq
from collections.abc import Callable

import numpy as np

from equator.actions.allowed import Matroid
from equator.actions.mixture import Component
from equator.numerics.clock import Clock

SetFunction = Callable[[Component], float]


def lazy_greedy(
    function: SetFunction, matroid: Matroid, clock: Clock, enough: float = np.inf
) -> Component:
    """Add the unit of greatest gain until none fits, none gains, or the value is `enough`."""
    chosen: list[int] = []
    value = function(Component.of(chosen))
    heap = [(-np.inf, item) for item in np.flatnonzero(matroid.caps).tolist()]
    while heap and value < enough and len(chosen) < matroid.budget and not clock.expired():
        _, item = heapq.heappop(heap)
        trial = Component.of([*chosen, item])
        gain = function(trial) - value if matroid.allows(trial) else 0.0
        if gain > 0:
            if not heap or gain >= -heap[0][0]:
                chosen.append(item)
                value += gain
            heapq.heappush(heap, (-gain, item))
    return Component.of(chosen)
