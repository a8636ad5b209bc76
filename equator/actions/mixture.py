"""What every method returns: a mixture of points of the matroid polytope."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from equator.numerics.arrays import Floats, Ints, floats, ints

NEGLIGIBLE = 1e-10


@dataclass(frozen=True, eq=False)
class Component:
    """Expected units on some items, in increasing order of item. Whole units make an action."""

    items: Ints
    units: Floats

    @classmethod
    def at(cls, point: Floats | Ints) -> Self:
        whole = np.rint(point)
        units = np.where(np.abs(point - whole) < NEGLIGIBLE, whole, point)
        items = np.flatnonzero(units > 0)
        return cls(items, floats(units[items]))

    @classmethod
    def of(cls, chosen: Ints | Sequence[int]) -> Self:
        """The action with a unit for each time that an item is listed."""
        items, units = np.unique(ints(chosen), return_counts=True)
        return cls(items, floats(units))

    @cached_property
    def is_action(self) -> bool:
        return bool(np.all(self.units == np.floor(self.units)))

    @cached_property
    def key(self) -> bytes:
        return self.items.tobytes() + self.units.tobytes()

    def without(self, item: int) -> "Component":
        return Component(self.items[self.items != item], self.units[self.items != item])

    def dense(self, size: int) -> Floats:
        point = np.zeros(size)
        point[self.items] = self.units
        return point


@dataclass(frozen=True, eq=False)
class Mixture:
    """To play it, pick a component by its probability and swap-round that."""

    components: tuple[Component, ...]
    probabilities: Floats

    @classmethod
    def of(cls, components: Iterable[Component], weights: Iterable[float] | None = None) -> Self:
        """Merge equal components, drop those of no weight, and scale the rest to sum to 1."""
        listed = list(components)
        shares = np.ones(len(listed)) if weights is None else floats(list(weights))
        merged: dict[bytes, tuple[Component, float]] = {}
        for component, share in zip(listed, shares / shares.sum(), strict=True):
            if share > NEGLIGIBLE:
                merged[component.key] = component, share + merged.get(component.key, (0, 0.0))[1]
        totals = floats([share for _, share in merged.values()])
        return cls(
            tuple(component for component, _ in merged.values()),
            (totals / totals.sum()).clip(max=1),
        )

    @classmethod
    def pure(cls, component: Component) -> Self:
        return cls((component,), np.ones(1))

    @property
    def is_explicit(self) -> bool:
        return all(component.is_action for component in self.components)

    @cached_property
    def support(self) -> Ints:
        return np.flatnonzero(np.bincount(np.concatenate([c.items for c in self.components])))

    def marginals(self, size: int) -> Floats:
        total = np.zeros(size)
        for component, probability in zip(self.components, self.probabilities, strict=True):
            total[component.items] += probability * component.units
        return total


NOTHING = Component.of([])
