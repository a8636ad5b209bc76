"""The laminar matroid: a budget, a cap and a floor on each item, and on nested groups of items.

An item with a cap above 1 stands for that many parallel copies, which are never listed. With no
groups this is the uniform matroid, and with disjoint ones a truncated partition matroid.
"""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np
from numpy.random import Generator

from equator.actions.mixture import Component, Mixture
from equator.actions.relaxing import Ceiling
from equator.actions.room import Room, fill
from equator.actions.rounding import decompose, swap_round
from equator.actions.rules import Rules
from equator.actions.tree import Tree, project
from equator.numerics.arrays import Floats, Ints, floats, ints


class Group(NamedTuple):
    items: Ints
    most: int
    least: int = 0


class Crossing(ValueError):
    """Two groups are neither disjoint nor nested."""


@dataclass(frozen=True, eq=False, kw_only=True)
class Laminar(Rules):
    parent: Ints  # of each group, which is also a home

    @classmethod
    def of(
        cls, caps: Ints, budget: int, groups: Iterable[Group] = (), required: Ints | None = None
    ) -> Self:
        """Raises `Crossing` unless the groups are disjoint or nested."""
        home, none = np.zeros((2, len(caps)), np.int64)
        parent, quota, least, chains = [-1], [budget], [0], [list[int]()]
        for group in sorted(groups, key=lambda group: -len(group.items)):
            if len(items := group.items):
                inner = int(home[items].max())
                if home[items].min() != inner:
                    raise Crossing
                home[items] = len(parent)
                chains.append([len(parent), *chains[inner]])
                parent.append(inner)
                quota.append(group.most)
                least.append(group.least)
        starts, listed = np.cumsum([0, *map(len, chains)]), [g for chain in chains for g in chain]
        floors = none if required is None else required
        room = Room(home, ints(starts), ints(listed), ints(quota) - ints(least), none, floors)
        return cls(ints(caps), room, ints(quota), parent=ints(parent))

    @property
    def tree(self) -> Tree:
        return Tree(self.room.home, self.parent, self.quota)

    @property
    def is_plain(self) -> bool:
        return not self.has_floors and self.max_cost == math.inf

    def allows(self, component: Component) -> bool:
        return self._within(component)

    def best_base(self, gains: Floats, decay: Floats | None = None) -> Component:
        """Exactly the best. Most games have no floors, and ask for this thousands of times."""
        if self.has_floors:
            return super().best_base(gains, decay)
        factors, spare = np.ones(self.size) if decay is None else decay, np.append(self.quota, 0)
        units = fill(gains, factors, self.caps, self.room, spare)
        return Component(items := units.nonzero()[0], floats(units[items]))

    def relaxed(self, gains: Floats) -> Ceiling:
        """An item that is not in the best base must take the place of one that is."""
        base = self.best_base(gains)
        top, weakest = float(gains[base.items] @ base.units), gains[base.items].min(initial=np.inf)
        return Ceiling(top, 0.0, gains, top - (weakest - gains).clip(0), base.dense(self.size))

    def nearest(self, point: Floats) -> Floats:
        """The nearest average of bases or, where groups have minimums, about that."""
        if self._beyond_required is None:
            return super().nearest(point)
        return self.required + project(point - self.required, *self._beyond_required)

    @cached_property
    def _beyond_required(self) -> tuple[Floats, Ints, Ints, Ints] | None:
        """The items' caps, the groups' members and starts, and their quotas. None with minimums."""
        if self.least.any():
            return None
        groups, spare = self.membership, self.spare(Component.at(self.required))[:-1]
        return floats(self.caps - self.required), ints(groups.indices), ints(groups.indptr), spare

    def widened(self, times: int) -> "Laminar":
        room = self.room._replace(spans=self.room.spans * times)
        return replace(self, room=room, quota=self.quota * times)

    def rounder(self, component: Component) -> Callable[[Callable[[int], bytes]], Component]:
        """Swap-rounds the component, given a source of random bytes."""
        tree = self.tree._replace(home=self.room.home[component.items])
        bases, has_minimums = decompose(component, tree), self.least.any()

        def draw(random_bytes: Callable[[int], bytes]) -> Component:
            while True:
                units = swap_round(bases, tree, random_bytes)
                chosen = units.nonzero()
                action = Component(component.items[chosen], floats(units[chosen]))
                # A load that floating point left a hair under its minimum is, as rarely, missed.
                if not has_minimums or np.all(self.loads(action) >= self.least):
                    return action

        return draw

    def draw(self, component: Component, rng: Generator) -> Component:
        return self.rounder(component)(rng.bytes)

    def as_actions(self, mixture: Mixture) -> Mixture:
        """Explicit actions with the same marginals. Their worst case may differ."""
        if self.has_floors and not all(map(self.allows, mixture.components)):
            return super().as_actions(mixture)
        actions, weights = [], []
        for component, probability in zip(mixture.components, mixture.probabilities, strict=True):
            bases = decompose(component, self.tree._replace(home=self.room.home[component.items]))
            for members, weight in zip(
                np.split(bases.members, bases.starts[1:-1]), bases.weights, strict=True
            ):
                units = floats(bases.whole)
                units[members] += 1
                action = Component(component.items[units > 0], units[units > 0])
                if not self.has_floors or self.allows(action):
                    actions.append(action)
                    weights.append(probability * weight)
        return Mixture.of(actions, weights)

    def blend(self, bases: Mixture, rng: Generator) -> Mixture:
        """The average of the bases, as one component."""
        return Mixture.pure(Component.at(np.maximum(bases.marginals(self.size), self.required)))
