"""A mixed strategy that stands on its own: it can be stored, read back and sampled."""

import random
from bisect import bisect
from collections.abc import Callable, Sequence
from itertools import accumulate
from typing import Annotated, Any, Literal, NamedTuple, Self

import numpy as np
from pydantic import Field, ValidationError

from equator.actions.laminar import Crossing, Group, Laminar
from equator.actions.mixture import Component, Mixture
from equator.model.errors import InvalidInput
from equator.model.fields import Amount, Count, Probability, Spec
from equator.model.validation import explain
from equator.numerics.arrays import Ints, floats, ints


class Action(NamedTuple):
    """Positions in `Strategy.items`, and the units on each."""

    items: list[int]
    units: list[int]


class Strategy:
    """A mixture of components over `items`, the items that it ever uses."""

    def __init__(self, items: Sequence[dict[str, Any]], mixture: Mixture, matroid: Laminar) -> None:
        self.items = list(items)
        self._mixture = mixture
        self._matroid = matroid
        self._cumulative = list(accumulate(mixture.probabilities.tolist()))
        self._rounders: dict[int, Callable[[Callable[[int], bytes]], Component]] = {}

    def marginals(self) -> list[dict[str, Any]]:
        """The expected units on each item, largest first."""
        marginals = self._mixture.marginals(len(self.items))
        marginals = np.minimum(marginals, np.ceil(marginals - 1e-12).clip(1))
        order = np.argsort(-marginals.round(12), kind="stable")
        return [{**self.items[at], "marginal": float(marginals[at])} for at in order]

    def _on(self, positions: Ints) -> Mixture:
        """The mixture, with each of `items` at its position in the game."""
        parts = self._mixture.components
        orders = [np.argsort(positions[part.items]) for part in parts]
        moved = (
            Component(positions[c.items][o], c.units[o]) for c, o in zip(parts, orders, strict=True)
        )
        return Mixture(tuple(moved), self._mixture.probabilities)

    def sample(self, count: int = 1, seed: int | None = None) -> list[list[dict[str, Any]]]:
        """Independent feasible actions, each a list of items with their units."""
        return [
            [{**self.items[at], "units": units} for at, units in zip(*action, strict=True)]
            for action in self.draw(count, seed)
        ]

    def draw(self, count: int = 1, seed: int | None = None) -> list[Action]:
        """As `sample`, by position.

        Without a seed every random bit is the operating system's, so that past draws tell an
        adversary nothing of the next.
        """
        if count < 0:
            raise InvalidInput.at("/count", "should be at least 0")
        source = random.SystemRandom() if seed is None else random.Random(int(seed))
        return [self._draw(source) for _ in range(count)]

    def _draw(self, source: random.Random) -> Action:
        at = min(bisect(self._cumulative, source.random()), len(self._cumulative) - 1)
        component = self._mixture.components[at]
        if not component.is_action:
            if at not in self._rounders:
                self._rounders[at] = self._matroid.rounder(component)
            component = self._rounders[at](source.randbytes)
        return Action(component.items.tolist(), ints(component.units).tolist())

    def to_json(self) -> dict[str, Any]:
        """Everything that sampling needs. Components and limits give items by position.

        It is format 2 only if a component must be rounded within a group's `min`.
        """
        groups, quotas = self._matroid.membership.sorted_indices(), self._matroid.quota.tolist()
        members = np.split(groups.indices, groups.indptr[1:-1])
        floors = (self._matroid.least * (not self._mixture.is_explicit)).tolist()
        mixture = zip(self._mixture.probabilities.tolist(), self._mixture.components, strict=True)
        return {
            "format": 2 if any(floors) else 1,
            "items": self.items,
            "budget": quotas[0],
            "limits": [
                {"items": items.tolist(), "max": quota} | ({"min": least} if least else {})
                for items, quota, least in zip(members[1:], quotas[1:], floors[1:], strict=True)
                if len(items)
            ],
            "components": [
                {"probability": share, "items": c.items.tolist(), "marginals": c.units.tolist()}
                for share, c in mixture
            ],
        }

    @classmethod
    def from_json(cls, data: Any) -> Self:
        """Read what `to_json` wrote. Raises `InvalidInput` for anything else."""
        try:
            stored = _Stored.model_validate(data)
        except ValidationError as error:
            raise explain(error, _Stored) from None
        size, shares = len(stored.items), floats([part.probability for part in stored.components])
        if abs(shares.sum() - 1) > 1e-6:
            raise InvalidInput.at("/components", "the probabilities should sum to 1")
        components = []
        for at, part in enumerate(stored.components):
            if len(part.items) != len(part.marginals):
                raise InvalidInput.at(f"/components/{at}", "give one marginal for each item")
            items = _positions(part.items, size, f"/components/{at}/items")
            components.append(Component(items, floats(part.marginals)))
        groups = [
            Group(_positions(limit.items, size, f"/limits/{at}/items"), limit.max, limit.min)
            for at, limit in enumerate(stored.limits)
        ]
        try:
            matroid = Laminar.of(np.full(size, stored.budget), stored.budget, groups)
        except Crossing:
            raise InvalidInput.at("/limits", "groups should be disjoint or nested") from None
        for at, component in enumerate(components):
            # An action is served as it is, since some methods may exceed the budget.
            if not component.is_action and not matroid.allows(component):
                raise InvalidInput.at(f"/components/{at}", "this breaks the budget or a limit")
        return cls(stored.items, Mixture(tuple(components), shares), matroid)


class _Part(Spec):
    probability: Probability
    items: list[Count]
    marginals: list[Annotated[Amount, Field(le=1e15)]]


class _Group(Spec):
    items: list[Count]
    max: Count
    min: Count = 0


class _Stored(Spec):
    format: Literal[1, 2]
    items: list[dict[str, Any]]
    budget: Count
    limits: list[_Group]
    components: list[_Part]


def _positions(given: list[int], size: int, pointer: str) -> Ints:
    positions = ints(given)
    if np.any(np.diff(positions) <= 0) or np.any(positions >= size):
        raise InvalidInput.at(pointer, 'should be positions in "items", in rising order')
    return positions


def warm_up() -> None:
    """Load the sampler's compiled code, so that the first draw does not wait for it."""
    coin = Mixture.pure(Component.at(np.full(2, 0.5)))
    Strategy([{}, {}], coin, Laminar.of(ints([1, 1]), 1)).draw()
