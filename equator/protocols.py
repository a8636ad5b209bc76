"""What a solver may ask of a game.

Solvers maximize a *payoff*. In a game that minimizes, the payoff is the negative of the loss.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, NamedTuple, Protocol, runtime_checkable

from numpy.random import Generator

from equator.arrays import Floats, Ints
from equator.clock import Clock
from equator.mixture import Component, Mixture
from equator.model.options import Method
from equator.model.result import Sense

if TYPE_CHECKING:
    from equator.search import Search


class Matroid(Protocol):
    """The feasible actions."""

    @property
    def size(self) -> int: ...

    @property
    def caps(self) -> Ints:
        """The most units that each item can take."""

    @property
    def budget(self) -> int: ...

    def allows(self, component: Component) -> bool: ...

    def best_base(self, gains: Floats, decay: Floats | None = None) -> Component:
        """The base of greatest gain. An item's next unit gains `decay` times its last."""

    def draw(self, component: Component, rng: Generator) -> Component:
        """One swap-rounded action."""

    def widened(self, times: int) -> "Matroid":
        """Room for the union of that many independent sets."""

    def blend(self, bases: Mixture, rng: Generator) -> Mixture:
        """A strategy that swap-rounds the average of the bases."""


@dataclass(frozen=True)
class Verdict:
    """The payoff that a mixture is proven to secure, and a way to describe its worst case."""

    payoff: float
    worst_case: Callable[[], dict[str, Any]]


class Climb(NamedTuple):
    """The parameters of stochastic Frank-Wolfe: the paper's K, c, u and rho."""

    iterations: int
    gradient_samples: int
    smoothing: float
    components: int = 1


class Slope(Protocol):
    """The smoothed worst case of the multilinear extensions, as Frank-Wolfe sees it."""

    def best_base(self, turn: int, smoothing: float, rng: Generator) -> Component:
        """The base that the smoothed gradient favours, for the point whose turn it is."""

    def advance(self, turn: int, base: Component, stride: float, kept: float) -> None:
        """Scale that point by `kept`, and add `stride` times the base. Every point starts at 0."""


class Table(Protocol):
    """The game restricted to the actions and attacks found so far."""

    @property
    def actions(self) -> Sequence[Component]: ...

    def add(self, actions: Iterable[Component]) -> bool:
        """Whether any of them was new."""

    def solve(self) -> Mixture:
        """Find the table's equilibrium, which the three replies below then answer."""

    def attack(self, search: "Search") -> bool:
        """Offer the equilibrium to the search. Whether a new attack beats it."""

    def defend(self) -> bool:
        """Look for better actions by heuristics. Whether one was found."""

    def prove(self, search: "Search") -> bool:
        """Bound the game by the exact best action. Whether that is a new and better one."""


class Game(Protocol):
    @property
    def sense(self) -> Sense: ...

    @property
    def matroid(self) -> Matroid: ...

    @property
    def ids(self) -> Sequence[str]: ...

    @property
    def methods(self) -> tuple[Method, ...]:
        """The methods that apply."""

    @property
    def warnings(self) -> list[str]: ...

    @property
    def baseline(self) -> float:
        """The payoff of doing nothing."""

    @property
    def scale(self) -> float:
        """The size of its payoffs, beside which rounding errors are judged."""

    @property
    def estimated(self) -> bool:
        """Whether `evaluate` rests on something that is not exact."""

    def describe(self, item: int) -> dict[str, Any]:
        """The item as it appears in marginals and samples."""

    def evaluate(self, mixture: Mixture, clock: Clock) -> Verdict: ...

    def first_action(self, clock: Clock) -> Component:
        """A sensible action, found at once, for a search to start from."""

    def opening_actions(self, clock: Clock) -> Sequence[Component]:
        """The warm start of plain double oracle."""

    def relax(self, search: "Search") -> None:
        """Prove the bound that is quick to have."""

    def climb(self, mixed: bool, clock: Clock) -> Climb:
        """Parameters that suit this game, for Algorithm 3 if `mixed` and otherwise Algorithm 1."""

    def slope(self, climb: Climb, clock: Clock) -> Slope: ...

    def table(self, clock: Clock) -> Table: ...

    def refine(self, search: "Search", table: Table) -> None:
        """Improve the value and the bound by what this kind of game allows, filling the table."""

    def short_plans(self, search: "Search", count: int, pool: Mixture) -> None:
        """Offer mixtures of at most `count` actions, and prove any bound that holds for them.

        `pool` is a good mixture of any number of actions.
        """


@runtime_checkable
class Listed(Protocol):
    """A game whose adversary picks one of a list of scenarios."""

    def scenario_payoffs(self, action: Component) -> Floats: ...
