"""The state of an anytime solve: the best strategy and the best bound so far."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Generic, TypeVar, cast

import numpy as np

from equator.actions.mixture import Component, Mixture
from equator.games.protocols import Playable, Verdict
from equator.model.options import SolverOptions
from equator.model.result import relative_gap
from equator.numerics.arrays import Ints
from equator.numerics.clock import Clock, Finished
from equator.numerics.minimax import Equilibrium
from equator.solvers.effort import SEARCH, Steps

# Linear programs are solved to about this accuracy, so a smaller gap counts as closed.
CLOSED = 1e-9


G = TypeVar("G", bound=Playable)
T = TypeVar("T")


class RestrictedGame(ABC):
    """A game restricted to the actions and attacks found so far."""

    def __init__(self, search: "Search[Any]") -> None:
        self.actions: list[Component] = []
        self._known: set[bytes] = set()
        self._first, self._clock = search.game.first_action, search.clock
        self._rng = np.random.default_rng(0)
        self._equilibrium = Equilibrium(np.zeros(0), np.zeros(0), -np.inf)

    def openings(self) -> Sequence[Component]:
        """The warm start of plain double oracle."""
        return [self._first(self._clock)]

    def add(self, actions: Iterable[Component]) -> bool:
        """Whether any of them was new."""
        fresh = list({a.key: a for a in actions if a.key not in self._known}.values())
        if fresh:
            self._known.update(action.key for action in fresh)
            self.actions += fresh
            self._enter(fresh)
        return bool(fresh)

    def _mixture(self) -> Mixture:
        return Mixture.of(self.actions[: len(self._equilibrium.defence)], self._equilibrium.defence)

    @abstractmethod
    def _enter(self, fresh: list[Component]) -> None: ...

    @abstractmethod
    def solve(self) -> Mixture:
        """Find the equilibrium, which the three replies below then answer."""

    @abstractmethod
    def attack(self, search: "Search[Any]") -> bool:
        """Offer the equilibrium to the search. Whether a new attack beats it."""

    @abstractmethod
    def defend(self) -> bool:
        """Look for better actions by heuristics. Whether one was found."""

    @abstractmethod
    def prove(self, search: "Search[Any]") -> bool:
        """Bound the game by the exact best action. Whether that is a new and better one."""


@dataclass(frozen=True)
class Recipe(Generic[G]):
    """How a kind of game is solved. `equator.solvers.auto` has one for each."""

    bound: Callable[["Search[G]"], None]  # the one that is quick to have
    stages: Sequence[Callable[["Search[G]"], None]]
    restricted: Callable[["Search[G]"], RestrictedGame]
    # Offers mixtures of at most so many actions, given a good one of any number.
    short_plans: Callable[["Search[G]", int, Mixture], None]
    steps: Callable[[G], Steps]
    # The stages for a search that starts from the answer to a slightly smaller game.
    resumed: Sequence[Callable[["Search[G]"], None]] = ()
    # Follows Algorithm 1, given its point, unless the user has set the steps.
    mend_point: Callable[["Search[G]", Mixture], None] = lambda search, point: None
    worth_playing: Callable[["Search[G]"], Ints] = lambda s: np.arange(s.game.actions.size)


class Search(Generic[G]):
    """Solvers `offer` strategies, `prove` bounds, and `check` whether to go on."""

    def __init__(
        self,
        game: G,
        recipe: Recipe[G],
        options: SolverOptions,
        clock: Clock,
        on_change: Callable[[], None],
    ) -> None:
        self.game: G = game
        self.recipe, self.options, self.clock = recipe, options, clock
        self.rng = np.random.default_rng(options.seed)
        self.stage = "starting"
        self.best: tuple[Mixture, Verdict] | None = None
        self.bound = math.inf
        self._on_change = on_change
        self._kept: dict[object, Any] = {}

    @cached_property
    def restricted(self) -> RestrictedGame:
        """The restricted game that the stages fill, and double oracle then works on."""
        return self.recipe.restricted(self)

    def once(self, make: Callable[["Search[G]"], T]) -> T:
        """What `make` gave when any search of this solve first asked for it."""
        if make not in self._kept:
            self._kept[make] = make(self)
        return cast(T, self._kept[make])

    @property
    def value(self) -> float:
        return self.best[1].payoff if self.best else -math.inf

    @property
    def mixture(self) -> Mixture:
        assert self.best is not None
        return self.best[0]

    @property
    def gap(self) -> float:
        if self.bound - self.value <= self.game.resolution:
            return 0.0
        known = math.isfinite(self.value) and math.isfinite(self.bound)
        return relative_gap(self.value, self.bound) if known else math.inf

    @property
    def gap_reached(self) -> bool:
        return self.gap <= max(self.options.gap, CLOSED)

    @property
    def patience(self) -> float:
        """The work to spend on a step that shows no progress. A longer time limit buys more."""
        return self.options.time_limit * SEARCH.patience_share

    def slack(self, payoff: float) -> float:
        """How far a reply of about this payoff may fall short of the best, and count as exact."""
        return 0.25 * self.options.gap * abs(payoff)

    def begin(self, stage: str) -> None:
        self.check()
        self.announce(stage)

    def announce(self, stage: str) -> None:
        self.stage = stage
        self._on_change()

    def offer(self, mixture: Mixture, verdict: Verdict | None = None) -> float:
        """Keep the mixture if it is the best so far. Returns its proven payoff.

        Whatever a method or a solver's tolerances do, one that breaks a rule is never kept. Only
        plain rules have methods that may exceed them.
        """
        actions = self.game.actions
        if not (actions.is_plain or all(map(actions.allows, mixture.components))):
            return -math.inf
        verdict = verdict or self.game.evaluate(mixture, self.clock)
        if verdict.payoff > self.value:
            self.best = mixture, verdict
            self._on_change()
        return verdict.payoff

    def prove(self, bound: float) -> None:
        if bound < self.bound:
            self.bound = float(bound)
            self._on_change()

    def check(self) -> None:
        if self.gap_reached or self.clock.expired():
            raise Finished

    @contextmanager
    def aside(self, time_share: float = 1.0, work: float = math.inf) -> Iterator["Search[G]"]:
        """A search of the same game whose bounds count here, and whose strategies do not."""
        deadline = self.clock.deadline - (1 - time_share) * self.clock.remaining
        clock: Clock = Clock(
            deadline, lambda: self.clock.expired() or self.gap_reached or clock.work > work
        )

        def relay() -> None:
            self.stage = inner.stage
            self.bound = min(self.bound, inner.bound)
            self._on_change()

        inner = Search(self.game, self.recipe, self.options, clock, relay)
        inner._kept = self._kept
        with suppress(Finished):
            yield inner
        self.clock.work += clock.work
        self.clock.troubled |= clock.troubled
