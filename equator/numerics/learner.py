"""Optimistic projected gradient ascent with adaptive steps (Rakhlin and Sridharan 2013)."""

from collections.abc import Callable

import numpy as np

from equator.numerics.arrays import Floats
from equator.numerics.kernels import compiled


class Learner:
    """One player of a repeated game. Its steps shrink only as far as its gradients surprise it.

    `stride` is about how far it should move at first.
    """

    def __init__(self, start: Floats, project: Callable[[Floats], Floats], stride: float) -> None:
        self.point = start
        self._anchor = start
        self._project = project
        self._stride = stride
        self._last: Floats | None = None
        self._surprise = 0.0

    def learn(self, gradient: Floats) -> None:
        if self._last is None:
            change = (gradient - gradient.mean()) / 4
        else:
            change = gradient - self._last
            # Coordinates at rest on a face, and a shift of all the others, move nothing.
            change = change[self.point != self._anchor] if self._moving() else change
            change = change - change.mean()
        self._surprise += float(change @ change)
        self._last = gradient
        step = self._stride / (np.sqrt(self._surprise) + 1e-9 * np.abs(gradient).max() + 1e-300)
        self._anchor = self._project(self._anchor + step * gradient)
        self.point = self._project(self._anchor + step * gradient)

    def _moving(self) -> bool:
        return bool(np.any(self.point != self._anchor))


@compiled
def level_off(point: Floats, caps: Floats, total: float) -> Floats:
    """The nearest point of the box [0, caps] whose sum is `total`, or all of `caps` if less.

    That is clip(point - level), and the level is found by Newton steps inside a bracket.
    """
    low, high, room = np.inf, -np.inf, 0.0
    for i in range(len(point)):
        low, high, room = min(low, point[i] - caps[i]), max(high, point[i]), room + caps[i]
    if room <= total:
        return caps.copy()
    level = min(max(0.0, low), high)
    for _ in range(200):
        excess, sloped = -total, 0
        for i in range(len(point)):
            height = point[i] - level
            excess += min(max(height, 0.0), caps[i])
            sloped += (height > 0) & (height < caps[i])
        if abs(excess) <= 1e-13 * total or high - low <= 1e-16 * abs(level):
            break
        low, high = (level, high) if excess > 0 else (low, level)
        level += excess / max(sloped, 1)
        if not low < level < high or sloped == 0:
            level = (low + high) / 2
    result = np.empty(len(point))
    for i in range(len(point)):
        result[i] = min(max(point[i] - level, 0.0), caps[i])
    return result
