"""Any matroid, known only by its independence test, and two such tests."""

from collections.abc import Callable, Hashable, Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TypeVar

import numpy as np
from numpy.random import Generator
from scipy import sparse

from equator.actions.mixture import Component, Mixture
from equator.model.errors import InvalidInput
from equator.numerics.arrays import Floats, Ints

Item = TypeVar("Item", bound=Hashable)
DRAWS = 200


def graphic(ends: Mapping[Item, tuple[Hashable, Hashable]]) -> Callable[[frozenset[Item]], bool]:
    """Items are edges with these ends, and a set is independent if it holds no cycle."""
    from networkx.utils import UnionFind  # Slow to import, and seldom needed.

    def independent(chosen: frozenset[Item]) -> bool:
        forest = UnionFind()
        for item in chosen:
            first, second = ends[item]
            if forest[first] == forest[second]:
                return False
            forest.union(first, second)
        return True

    return independent


def transversal(slots: Mapping[Item, Iterable[Hashable]]) -> Callable[[frozenset[Item]], bool]:
    """A set is independent if each of its items can have one of its slots to itself."""
    from scipy.sparse.csgraph import maximum_bipartite_matching  # Likewise.

    numbers: dict[Hashable, int] = {}
    fits = {item: [numbers.setdefault(s, len(numbers)) for s in own] for item, own in slots.items()}

    def independent(chosen: frozenset[Item]) -> bool:
        columns = [slot for item in chosen for slot in fits[item]]
        starts = np.cumsum([0, *(len(fits[item]) for item in chosen)])
        if not columns:
            return not chosen
        options = sparse.csr_array((np.ones(len(columns)), columns, starts))
        return bool(np.all(maximum_bipartite_matching(options, perm_type="column") >= 0))

    return independent


@dataclass(frozen=True, eq=False)
class Tested:
    """The sets of at most `most` of `size` items, given by position, that pass the test."""

    size: int
    test: Callable[[frozenset[int]], bool]
    most: int
    is_plain = True

    def independent(self, items: Iterable[int]) -> bool:
        chosen = frozenset(items)
        return len(chosen) <= self.most and self.test(chosen)

    @cached_property
    def caps(self) -> Ints:
        return np.array([self.independent([item]) for item in range(self.size)], np.int64)

    @cached_property
    def budget(self) -> int:
        return len(self.best_base(np.zeros(self.size)).items)

    def allows(self, component: Component) -> bool:
        return bool(np.all(component.units == 1)) and self.independent(component.items.tolist())

    def best_base(self, gains: Floats, decay: Floats | None = None) -> Component:
        chosen: list[int] = []
        for item in np.argsort(-gains, kind="stable").tolist():
            if self.independent([*chosen, item]):
                chosen.append(item)
        return Component.of(chosen)

    def restricted(self, items: Ints) -> "Tested":
        return Tested(
            len(items), lambda s: self.test(frozenset(items[list(s)].tolist())), self.most
        )

    def widened(self, times: int) -> "Tested":
        return replace(self, test=lambda _: True, most=times * self.budget)

    def draw(self, component: Component, rng: Generator) -> Component:
        """`blend` has already rounded every point of this matroid."""
        return component

    def blend(self, bases: Mixture, rng: Generator) -> Mixture:
        """A list of swap-rounded draws (Theorem 3), which can be stored and valued exactly."""
        return Mixture.of(self.swap_round(bases, rng) for _ in range(DRAWS))

    def swap_round(self, bases: Mixture, rng: Generator) -> Component:
        """Merge the bases one into the next by strong exchanges, each won by weight."""
        merged, weight = set(bases.components[0].items.tolist()), bases.probabilities[0]
        for base, share in zip(bases.components[1:], bases.probabilities[1:], strict=True):
            other = set(base.items.tolist())
            weight += share
            while merged != other:
                ours, theirs = self._exchange(merged, other)
                (merged if rng.random() < share / weight else other).symmetric_difference_update(
                    (ours, theirs)
                )
        return Component.of(list(merged))

    def _exchange(self, first: set[int], second: set[int]) -> tuple[int, int]:
        for ours in sorted(first - second)[:1]:
            for theirs in sorted(second - first):
                pair = {ours, theirs}
                if self.independent(first ^ pair) and self.independent(second ^ pair):
                    return ours, theirs
        detail = "this test does not define a matroid: two of its largest sets have no exchange"
        raise InvalidInput.at("/independent", detail)
