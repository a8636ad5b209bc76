"""The state of an anytime solve: the best strategy and the best bound so far."""

import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

import numpy as np

from equator.clock import Clock
from equator.mixture import Mixture
from equator.model.options import SolverOptions
from equator.model.result import relative_gap
from equator.protocols import Game, Verdict

# Linear programs are solved to about this accuracy, so a smaller gap counts as closed.
CLOSED = 1e-9
# Payoffs this close, beside the size of the game's, differ by floating point alone.
ROUNDING = 1e-14


class Finished(Exception):
    """The gap is reached, the time is up or the user has said stop."""


class Search:
    """Solvers `offer` strategies, `prove` bounds, and `check` whether to go on."""

    def __init__(
        self, game: Game, options: SolverOptions, clock: Clock, on_change: Callable[[], None]
    ) -> None:
        self.game = game
        self.options = options
        self.clock = clock
        self.rng = np.random.default_rng(options.seed)
        self.stage = "starting"
        self.best: tuple[Mixture, Verdict] | None = None
        self.bound = math.inf
        self._on_change = on_change

    @property
    def value(self) -> float:
        return self.best[1].payoff if self.best else -math.inf

    @property
    def mixture(self) -> Mixture:
        assert self.best is not None
        return self.best[0]

    @property
    def gap(self) -> float:
        if self.bound - self.value <= ROUNDING * self.game.scale:
            return 0.0
        known = math.isfinite(self.value) and math.isfinite(self.bound)
        return relative_gap(self.value, self.bound) if known else math.inf

    @property
    def gap_reached(self) -> bool:
        return self.gap <= max(self.options.gap, CLOSED)

    @property
    def patience(self) -> float:
        """The work to spend on a step that shows no progress. A longer time limit buys more."""
        return self.options.time_limit / 30

    def slack(self, payoff: float) -> float:
        """How far a reply of about this payoff may fall short of the best, and count as exact."""
        return 0.25 * self.options.gap * abs(payoff)

    def reseed(self) -> None:
        self.rng = np.random.default_rng(self.options.seed)

    def begin(self, stage: str) -> None:
        self.check()
        self.stage = stage
        self._on_change()

    def offer(self, mixture: Mixture, verdict: Verdict | None = None) -> float:
        """Keep the mixture if it is the best so far. Returns its proven payoff."""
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
    def aside(self, time_share: float = 1.0, work: float = math.inf) -> Iterator["Search"]:
        """A search of the same game whose bounds count here, and whose strategies do not."""
        deadline = self.clock.deadline - (1 - time_share) * self.clock.remaining
        clock: Clock = Clock(
            deadline, lambda: self.clock.expired() or self.gap_reached or clock.work > work
        )

        def relay() -> None:
            self.stage = inner.stage
            self.bound = min(self.bound, inner.bound)
            self._on_change()

        inner = Search(self.game, self.options, clock, relay)
        with suppress(Finished):
            yield inner
        self.clock.work += clock.work
