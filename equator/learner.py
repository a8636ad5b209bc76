"""Optimistic projected gradient ascent with adaptive steps (Rakhlin and Sridharan 2013)."""

from collections.abc import Callable

import numpy as np

from equator.arrays import Floats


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
