"""The laminar matroid: a budget, a cap on each item, and limits on nested groups of items.

An item with a cap above 1 stands for that many parallel copies, which are never listed. With no
groups this is the uniform matroid, and with disjoint ones a truncated partition matroid.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np
from numpy.random import Generator
from scipy import sparse

from equator.actions.mixture import Component, Mixture
from equator.actions.rounding import decompose, swap_round
from equator.actions.tree import Tree, fill, loads, project
from equator.model.errors import InvalidInput
from equator.model.fields import Limit
from equator.model.validation import quoted
from equator.numerics.arrays import Floats, Ints, floats, ints
from equator.numerics.indexing import look_up


@dataclass(frozen=True, eq=False)
class Laminar:
    own_caps: Ints  # as the game gives them, before the groups' quotas cut them down
    tree: Tree
    names: tuple[str, ...]  # of the groups, for messages

    @classmethod
    def of(cls, caps: Ints, budget: int, groups: Iterable[tuple[Ints, int, str]] = ()) -> Self:
        """Raises `Crossing` unless the groups (items, quota, name) are disjoint or nested."""
        home = np.zeros(len(caps), np.int64)
        parent, quota, names = [-1], [budget], ["the budget"]
        for items, most, name in sorted(groups, key=lambda group: -len(group[0])):
            if not len(items):
                continue
            inner = int(home[items].max())
            if home[items].min() != inner:
                raise Crossing(names[inner], name, int(items[home[items].argmax()]))
            home[items] = len(parent)
            parent.append(inner)
            quota.append(most)
            names.append(name)
        return cls(ints(caps), Tree(home, ints(parent), ints(quota)), tuple(names))

    @classmethod
    def from_limits(
        cls, caps: Ints, budget: int, limits: Sequence[Limit], index: Mapping[str, int], noun: str
    ) -> Self:
        groups, positions = [], {}
        for at, limit in enumerate(limits):
            items = look_up(limit.items, index, f"/game/limits/{at}/items/{{}}", f"is not {noun}")
            name = f"limits/{at}" + (f" ({quoted(limit.name)})" if limit.name else "")
            groups.append((np.unique(items), limit.max, name))
            positions[name] = at
        try:
            return cls.of(caps, budget, groups)
        except Crossing as crossing:
            first, second, item = crossing.args
            raise InvalidInput.at(
                f"/game/limits/{positions[second]}",
                f"{first} and {second} cross: both hold {quoted(list(index)[item])}, yet neither "
                "holds all of the other; make them disjoint or nested",
            ) from None

    @property
    def size(self) -> int:
        return len(self.own_caps)

    @cached_property
    def caps(self) -> Ints:
        least = self.tree.quota.copy()
        for group in range(1, len(least)):
            least[group] = min(least[group], least[self.tree.parent[group]])
        return np.minimum(self.own_caps, least[self.tree.home])

    @property
    def budget(self) -> int:
        return int(self.tree.quota[0])

    @property
    def is_uniform(self) -> bool:
        return len(self.tree.quota) == 1

    @cached_property
    def membership(self) -> sparse.csr_array:
        """A row for each group, with a 1 for each of its items."""
        rows: list[Ints] = []
        columns: list[Ints] = []
        groups, items = self.tree.home, np.arange(self.size)
        while len(items) or not rows:
            rows.append(groups)
            columns.append(items)
            items, groups = items[groups > 0], self.tree.parent[groups[groups > 0]]
        places = np.concatenate(rows), np.concatenate(columns)
        shape = len(self.tree.quota), self.size
        return sparse.csr_array((np.ones(len(places[0])), places), shape=shape)

    def restricted(self, items: Ints) -> "Laminar":
        """The same matroid on some of the items, numbered in the order given."""
        return replace(
            self, own_caps=self.own_caps[items], tree=self.tree._replace(home=self.tree.home[items])
        )

    def spare(self, action: Component) -> Ints:
        """The units that each group has left."""
        return self.tree.quota - ints(loads(self.tree, action.items, action.units))

    def allows(self, component: Component) -> bool:
        return bool(
            np.all(component.units <= self.caps[component.items] + 1e-9)
            and np.all(loads(self.tree, component.items, component.units) <= self.tree.quota + 1e-9)
        )

    def best_base(self, gains: Floats, decay: Floats | None = None) -> Component:
        """The base of greatest gain. An item's next unit gains `decay` times its last."""
        factors = np.ones(self.size) if decay is None else decay
        return Component.at(fill(gains, factors, self.caps, self.tree, self.tree.quota.copy()))

    def nearest(self, point: Floats) -> Floats:
        """The nearest average of bases."""
        groups = self.membership
        members, starts = ints(groups.indices), ints(groups.indptr)
        return project(point, floats(self.caps), members, starts, self.tree.quota)

    def widened(self, times: int) -> "Laminar":
        return replace(self, tree=self.tree._replace(quota=self.tree.quota * times))

    def draw(self, component: Component, rng: Generator) -> Component:
        tree = self.restricted(component.items).tree
        bases = decompose(component, tree)
        units = swap_round(bases, tree, rng.bytes)
        return Component(component.items[units > 0], floats(units[units > 0]))

    def as_actions(self, mixture: Mixture) -> Mixture:
        """Explicit actions with the same marginals. Their worst case may differ."""
        actions, weights = [], []
        for component, probability in zip(mixture.components, mixture.probabilities, strict=True):
            bases = decompose(component, self.restricted(component.items).tree)
            for members in np.split(bases.members, bases.starts[1:-1]):
                units = floats(bases.whole)
                units[members] += 1
                actions.append(Component(component.items[units > 0], units[units > 0]))
            weights.extend(probability * bases.weights)
        return Mixture.of(actions, weights)

    def blend(self, bases: Mixture, rng: Generator) -> Mixture:
        """The average of the bases, as one component."""
        return Mixture.pure(Component.at(bases.marginals(self.size)))


class Crossing(ValueError):
    """Two groups that are neither disjoint nor nested: their names, and an item in both."""
