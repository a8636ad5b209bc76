"""What budget, coverage and impact games share."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import Any

import numpy as np

from equator.arrays import Flags, Floats, floats
from equator.clock import Clock
from equator.covering.integer import Reply, best_cover
from equator.games.weighted.adversary import Adversary, Shares
from equator.games.weighted.plans import Linear, short_plans
from equator.games.weighted.slope import WeightedSlope
from equator.games.weighted.table import WeightedTable
from equator.matroids.laminar import Laminar
from equator.mixture import NOTHING, Component, Mixture
from equator.model.options import Method
from equator.model.result import Sense
from equator.protocols import Climb, Table, Verdict
from equator.search import Search


class WeightedGame(ABC):
    """`estimates` are the weights that a planner who ignores uncertainty would use."""

    sense: Sense
    scale: float
    estimated = False

    def __init__(
        self,
        matroid: Laminar,
        ids: Sequence[str],
        adversary: Adversary,
        estimates: Floats,
        has_scenarios: bool,
        warnings: list[str],
    ) -> None:
        self.matroid, self.ids, self.adversary = matroid, ids, adversary
        self.estimates, self.warnings = estimates, warnings
        self.methods: tuple[Method, ...] = (
            "auto", "equator", "equator_mixture", "bicriteria", "double_oracle", "greedy"
        )  # fmt: skip
        self.methods += ("saturate",) if has_scenarios else ()
        self.rng = np.random.default_rng(0)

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
    def explain(self, attack: Floats, outcomes: Floats) -> dict[str, Any]: ...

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

    def scenario_payoffs(self, action: Component) -> Floats:
        outcomes = self.outcomes(action)
        return floats(self.adversary.base @ outcomes + self.adversary.shifts @ outcomes)

    def first_action(self, clock: Clock) -> Component:
        return self.greedy(self.estimates, clock)

    def opening_actions(self, clock: Clock) -> Sequence[Component]:
        return [self.first_action(clock)]

    def reply(self, weights: Floats, clock: Clock) -> Component:
        """Greedy, then swaps. Units that the weights have no use for go by the estimates."""
        action = self.improve(self.greedy(weights, clock), weights, clock)
        if action.units.sum() < self.matroid.budget:
            return self.greedy(self.estimates, clock, action)
        return action

    def best_reply(self, weights: Floats, start: Component, search: Search) -> Reply:
        """Our own search is far the quicker for a few units, and an integer program for many."""
        clock, slack = search.clock, search.slack(search.value)
        linear = self.linear(weights > 0)
        work = search.patience * (1 if linear is None else 0.5)
        reply = self.branch(weights, start, clock, work)
        closed = reply.ceiling <= weights @ self.outcomes(reply.action) + slack + 1e-11 * self.scale
        if linear is None or closed or clock.expired():
            return reply
        gains = (weights @ linear.outcomes)[linear.whole :]
        cover = best_cover(linear.region, gains, reply.action, clock, 4 * search.patience, slack)
        ceiling = cover.ceiling + float(weights @ linear.constant)
        return Reply(cover.action, min(reply.ceiling, ceiling))

    def climb(self, mixed: bool, clock: Clock) -> Climb:
        return Climb(25, 1, 0.02, 3) if mixed else Climb(60, 1, 0.02)

    def slope(self, climb: Climb, clock: Clock) -> WeightedSlope:
        return WeightedSlope(self, climb, clock)

    def table(self, clock: Clock) -> WeightedTable:
        return WeightedTable(self, clock)

    def refine(self, search: Search, table: Table) -> None:
        """Let the adversary learn against fresh replies, and keep them all for the table."""
        search.begin("refinement")
        adversary, clock = self.adversary, search.clock
        if isinstance(adversary, Shares) and adversary.is_fixed:
            return
        player = adversary.player(adversary.centre, 0.5, clock)
        rounds = int(np.clip(len(player.point), 8, 80))
        until = clock.work + 2 * search.patience
        replies: list[Component] = []
        while len(replies) < rounds and (clock.work < until or len(replies) < 8):
            replies.append(self.reply(adversary.weights(player.point), clock))
            player.learn(-(adversary.shifts @ self.outcomes(replies[-1])))
            if len(replies) % 16 == 0:
                search.offer(Mixture.of(replies, np.arange(1, len(replies) + 1)))
            search.check()
        table.add(replies[len(replies) // 8 :])
        table.solve()
        table.attack(search)

    def short_plans(self, search: Search, count: int, pool: Mixture) -> None:
        short_plans(self, search, count, pool)
