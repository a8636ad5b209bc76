"""What budget, coverage and impact games share."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from copy import copy
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.random import Generator

from equator.actions.mixture import NOTHING, Component, Mixture
from equator.actions.rules import Rules
from equator.games.bilinear.adversary import Adversary
from equator.games.covering.integer import Reply, best_cover
from equator.games.omissions import most_used_first
from equator.games.protocols import Gradient, Verdict
from equator.model.result import Sense
from equator.numerics.arrays import Flags, Floats, Ints, floats
from equator.numerics.clock import Clock
from equator.numerics.linear import Region


class Linear(NamedTuple):
    """Outcomes are `constant + outcomes @ x`, for x in the region. The first `whole` are whole."""

    region: Region
    whole: int
    constant: Floats
    outcomes: Any


class BilinearGame(ABC):
    """`estimates` are the weights that a planner who ignores uncertainty would use."""

    sense: Sense
    scale: float
    resolution: float
    estimated = False

    def __init__(
        self,
        actions: Rules,
        ids: Sequence[str],
        adversary: Adversary,
        estimates: Floats,
        has_scenarios: bool,
        warnings: list[str],
    ) -> None:
        self.actions, self.ids, self.adversary = actions, ids, adversary
        self.estimates, self.warnings = estimates, warnings
        self.has_scenarios = has_scenarios

    @abstractmethod
    def outcomes(self, component: Component) -> Floats:
        """Exact for an action, and for a fractional point a floor under its swap rounding."""

    @abstractmethod
    def gradient(self, point: Floats, weights: Floats, clock: Clock) -> tuple[Floats, Floats]:
        """Of the weighted outcomes' multilinear extension, and each item's decay by the unit."""

    @abstractmethod
    def greedy(self, weights: Floats, clock: Clock, start: Component = NOTHING) -> Component: ...

    @abstractmethod
    def improve(self, action: Component, weights: Floats, clock: Clock) -> Component:
        """Local search by swaps."""

    @abstractmethod
    def branch(self, weights: Floats, start: Component, clock: Clock, work: float) -> Reply:
        """The best action by branch and bound if `work` allows, and a ceiling in any case."""

    @abstractmethod
    def linear(self, among: Flags | None = None) -> Linear | None:
        """The outcomes of actions as an integer program, if they have one that is not too large.

        Outcomes that are not `among` those that matter may be left at their worst.
        """

    @abstractmethod
    def omissions(self, mixture: Mixture) -> Any:
        """A sparse row for each item: what each outcome would lose if that were left out."""

    @abstractmethod
    def outcome_rows(self, mixture: Mixture) -> list[dict[str, Any]]: ...

    @abstractmethod
    def explain(self, attack: Floats, outcomes: Floats) -> dict[str, Any]: ...

    def with_actions(self, actions: Rules) -> Self:
        game = copy(self)
        game.actions = actions
        return game

    def describe(self, item: int) -> dict[str, Any]:
        return {"id": self.ids[item]}

    @property
    def baseline(self) -> float:
        return self.adversary.reply(self.outcomes(NOTHING), Clock(np.inf))[1]

    def expected(self, mixture: Mixture) -> Floats:
        parts = zip(mixture.probabilities, mixture.components, strict=True)
        return floats(sum(share * self.outcomes(component) for share, component in parts))

    def evaluate(self, mixture: Mixture, clock: Clock) -> Verdict:
        outcomes = self.expected(mixture)
        attack, payoff = self.adversary.reply(outcomes, clock)
        return Verdict(payoff, lambda: self.explain(attack, outcomes))

    def without(self, mixture: Mixture, verdict: Verdict, clock: Clock) -> Floats:
        outcomes, payoffs = self.expected(mixture), np.full(len(mixture.support), np.nan)
        losses = self.omissions(mixture)
        for at in most_used_first(mixture, clock):
            entries = slice(*losses.indptr[mixture.support[at] :][:2])
            lessened = outcomes.copy()
            lessened[losses.indices[entries]] -= losses.data[entries]
            payoffs[at] = self.adversary.reply(lessened, clock)[1]
        return payoffs

    def scenario_payoffs(self, action: Component) -> Floats:
        outcomes = self.outcomes(action)
        return floats(self.adversary.base @ outcomes + self.adversary.shifts @ outcomes)

    def first_action(self, clock: Clock) -> Component:
        return self.greedy(self.estimates, clock)

    def reply(self, weights: Floats, clock: Clock) -> Component:
        """Greedy, then swaps. Units that the weights have no use for go by the estimates."""
        action = self.improve(self.greedy(weights, clock), weights, clock)
        if action.units.sum() < self.actions.budget and self.actions.has_room(action):
            return self.greedy(self.estimates, clock, action)
        return action

    def smoothed_gradient(self, items: Ints, samples: int, clock: Clock) -> Gradient:
        """The adversary replies to the points' average outcome: the paper's mixture oracle.

        The gradient is linear in the weights, so the replies to the noisy points are averaged and
        one gradient is taken. Noise goes on the items in use only, or it would swamp the point.
        """
        start, noisy = self.outcomes(NOTHING), dict[int, Floats]()

        def gradient(
            points: Floats, turn: int, noise: float, rng: Generator
        ) -> tuple[Floats, Floats]:
            # Dropping what has faded keeps the point sparse.
            point = points[turn] * (points[turn] > 1e-5)
            others = sum(noisy.get(at, start) for at in range(len(points)) if at != turn)
            # A trace of the estimates settles ties among the outcomes that the adversary ignores.
            used, weights = np.flatnonzero(point), 1e-6 * self.estimates
            for _ in range(samples):
                units = point[used] + noise * (rng.random(len(used)) - 0.5)
                noisy[turn] = self.outcomes(Component(used, units.clip(0, self.actions.caps[used])))
                attack = self.adversary.reply(others + noisy[turn], clock)[0]
                weights += self.adversary.weights(attack)
                if clock.expired():
                    break
            return self.gradient(point, weights, clock)

        return gradient

    def best_reply(
        self, weights: Floats, start: Component, clock: Clock, work: float, slack: float
    ) -> Reply:
        """Our own search is far the quicker for a few units, and an integer program for many."""
        linear = self.linear(weights > 0)
        reply = self.branch(weights, start, clock, work * (1 if linear is None else 0.5))
        closed = reply.ceiling <= weights @ self.outcomes(reply.action) + slack + 1e-11 * self.scale
        if linear is None or closed or clock.expired():
            return reply
        gains = (weights @ linear.outcomes)[linear.whole :]
        cover = best_cover(linear.region, gains, reply.action, clock, 4 * work, slack)
        ceiling = cover.ceiling + float(weights @ linear.constant)
        return Reply(
            cover.action if self.actions.allows(cover.action) else reply.action,
            min(reply.ceiling, ceiling),
        )
