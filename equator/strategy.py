"""A mixed strategy that stands on its own: it can be stored, read back and sampled."""

import random
from bisect import bisect
from collections.abc import Mapping, Sequence
from itertools import accumulate
from typing import Any, NamedTuple, Self

import numpy as np

from equator.arrays import floats, ints
from equator.errors import InvalidInput
from equator.matroids.laminar import Laminar
from equator.matroids.rounding import Bases, decompose, swap_round
from equator.matroids.tree import Tree
from equator.mixture import Component, Mixture

FORMAT = 1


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
        self._bases: dict[int, tuple[Bases, Tree]] = {}

    def marginals(self) -> list[dict[str, Any]]:
        """The expected units on each item, largest first."""
        marginals = self._mixture.marginals(len(self.items))
        marginals = np.minimum(marginals, np.ceil(marginals - 1e-12).clip(1))
        order = np.argsort(-marginals.round(12), kind="stable")
        return [{**self.items[at], "marginal": float(marginals[at])} for at in order]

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
        if component.is_action:
            return Action(component.items.tolist(), ints(component.units).tolist())
        if at not in self._bases:
            tree = self._matroid.restricted(component.items).tree
            self._bases[at] = decompose(component, tree), tree
        units = swap_round(*self._bases[at], source.randbytes)
        chosen = units.nonzero()
        return Action(component.items[chosen].tolist(), units[chosen].tolist())

    def to_json(self) -> dict[str, Any]:
        """Everything that sampling needs. Components and limits give items by position."""
        groups, quotas = self._matroid.membership, self._matroid.tree.quota.tolist()
        members = np.split(groups.indices, groups.indptr[1:-1])
        mixture = zip(self._mixture.probabilities.tolist(), self._mixture.components, strict=True)
        return {
            "format": FORMAT,
            "items": self.items,
            "budget": quotas[0],
            "limits": [
                {"items": sorted(items.tolist()), "max": quota}
                for items, quota in zip(members[1:], quotas[1:], strict=True)
                if len(items)
            ],
            "components": [
                {"probability": share, "items": c.items.tolist(), "marginals": c.units.tolist()}
                for share, c in mixture
            ],
        }

    @classmethod
    def from_json(cls, data: Mapping[str, Any]) -> Self:
        if data.get("format") != FORMAT:
            detail = f"this release reads strategies of format {FORMAT}, not {data.get('format')}"
            raise InvalidInput.at("/format", detail)
        parts = data["components"]
        mixture = Mixture(
            tuple(Component(ints(part["items"]), floats(part["marginals"])) for part in parts),
            floats([part["probability"] for part in parts]),
        )
        groups = [(ints(limit["items"]), limit["max"], "") for limit in data["limits"]]
        caps = np.full(len(data["items"]), data["budget"])
        return cls(data["items"], mixture, Laminar.of(caps, data["budget"], groups))


def warm_up() -> None:
    """Load the sampler's compiled code, so that the first draw does not wait for it."""
    coin = Mixture.pure(Component.at(np.full(2, 0.5)))
    Strategy([{}, {}], coin, Laminar.of(ints([1, 1]), 1)).draw()
