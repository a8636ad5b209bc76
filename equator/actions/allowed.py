"""What solvers may ask about the allowed actions."""

from typing import Protocol, cast, runtime_checkable

from numpy.random import Generator

from equator.actions.mixture import Component, Mixture
from equator.numerics.arrays import Floats, Ints


class Actions(Protocol):
    @property
    def size(self) -> int: ...

    @property
    def caps(self) -> Ints:
        """The most units that each item can take."""

    @property
    def budget(self) -> int: ...

    @property
    def is_plain(self) -> bool:
        """Whether they are a matroid's independent sets, with no floors and no money."""

    def allows(self, component: Component) -> bool: ...

    def best_base(self, gains: Floats, decay: Floats | None = None) -> Component:
        """The action of greatest gain. An item's next unit gains `decay` times its last."""


@runtime_checkable
class Matroid(Actions, Protocol):
    """Actions whose averages can be swap-rounded."""

    def restricted(self, items: Ints) -> "Matroid":
        """The same on some of the items, numbered in the order given."""

    def draw(self, component: Component, rng: Generator) -> Component:
        """One swap-rounded action."""

    def widened(self, times: int) -> "Matroid":
        """Room for the union of that many independent sets."""

    def blend(self, bases: Mixture, rng: Generator) -> Mixture:
        """A strategy that swap-rounds the average of the bases."""


def draw(mixture: Mixture, actions: Actions, rng: Generator) -> Component:
    at = rng.choice(len(mixture.components), p=mixture.probabilities)
    return rounded(mixture.components[at], actions, rng)


def rounded(component: Component, actions: Actions, rng: Generator) -> Component:
    """Only a matroid allows a component that is not already an action."""
    return component if component.is_action else cast(Matroid, actions).draw(component, rng)
