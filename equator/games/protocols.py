"""What a solver may ask of a game. A method applies to the games that have what it asks for.

Solvers maximize a *payoff*. In a game that minimizes, the payoff is the negative of the loss.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, Protocol, runtime_checkable

from numpy.random import Generator

from equator.actions.allowed import Actions
from equator.actions.mixture import Component, Mixture
from equator.actions.rules import Rules
from equator.model.result import Sense
from equator.numerics.arrays import Floats, Ints
from equator.numerics.clock import Clock


@dataclass(frozen=True)
class Verdict:
    """The payoff that a mixture is proven to secure, and a way to describe its worst case."""

    payoff: float
    worst_case: Callable[[], dict[str, Any]]


class Playable(Protocol):
    """All that a search needs."""

    @property
    def actions(self) -> Actions: ...

    @property
    def scale(self) -> float:
        """The size of its payoffs, to which linear programs are scaled."""

    @property
    def resolution(self) -> float:
        """Payoffs this close differ by rounding alone."""

    def evaluate(self, mixture: Mixture, clock: Clock) -> Verdict: ...

    def first_action(self, clock: Clock) -> Component:
        """A sensible action, found at once, for a search to start from."""


class Described(Protocol):
    """All that a result needs. An `estimated` game's `evaluate` rests on something inexact."""

    sense: Sense
    estimated: bool

    @property
    def ids(self) -> Sequence[str]: ...

    @property
    def warnings(self) -> list[str]: ...

    @property
    def baseline(self) -> float:
        """The payoff of doing nothing."""

    def describe(self, item: int) -> dict[str, Any]:
        """The item as it appears in marginals and samples."""


class Game(Playable, Described, Protocol):
    pass


@runtime_checkable
class Explained(Protocol):
    """A game that can say what each item does for a strategy, and how each outcome fares."""

    def without(self, mixture: Mixture, verdict: Verdict, clock: Clock) -> Floats:
        """The payoff if each item of the support were left out; NaN once the clock runs out."""

    def outcome_rows(self, mixture: Mixture) -> list[dict[str, Any]]: ...


@runtime_checkable
class Rebudgeted(Protocol):
    def with_actions(self, actions: Rules) -> Game:
        """The same game under other rules, with nothing read or built again."""


# The gains, at one of a mixture's points, of the worst case averaged over noise of the given size;
# and how each item's gain decays unit by unit, if it does.
Gradient = Callable[[Floats, int, float, Generator], tuple[Floats, Floats | None]]


class Differentiable(Playable, Protocol):
    def smoothed_gradient(self, items: Ints, samples: int, clock: Clock) -> Gradient:
        """For points on those items, by that many samples of noise a call."""


class Listed(Game, Protocol):
    """A game whose adversary, if it `has_scenarios`, picks one of a list."""

    has_scenarios: bool

    def scenario_payoffs(self, action: Component) -> Floats: ...
