"""Further solves within one job, which share its time limit and its stop."""

import math
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from typing import Any

from equator.actions.mixture import Mixture
from equator.games.accounts import in_own_sense
from equator.games.bilinear.game import BilinearGame
from equator.games.protocols import Game
from equator.games.shortfall.game import Sabotage
from equator.model.result import relative_gap
from equator.numerics.clock import Clock, Finished, now
from equator.solvers.auto import RECIPES
from equator.solvers.effort import SEARCH
from equator.solvers.methods import run
from equator.solvers.search import Search


class Series:
    """`main` is the job's own search, which has ended. `count` more are to come."""

    def __init__(self, main: Search[Game], clock: Clock, count: int, is_own: bool) -> None:
        self.main, self.clock, self._is_own = main, clock, is_own
        self._count = self._left = count

    @property
    def is_over(self) -> bool:
        """A stop ends it at once. A time limit leaves a moment for each solve's first action."""
        clock = self.clock
        return clock.expired() and (
            clock.cause != "time_limit" or now() > clock.deadline + SEARCH.grace_seconds
        )

    def skip(self) -> None:
        self._left -= 1

    def solve(
        self,
        stage: str,
        game: Game,
        max_actions: int | None,
        starts: Iterable[Mixture] = (),
        bound: float = math.inf,
        resumed: bool = False,
    ) -> Search[Game]:
        """Never worse than the `starts` that it allows. A `resumed` search builds on those."""
        self.main.announce(stage)
        # Most solves end early and leave their time to the rest, so each may exceed its part.
        share = self.clock.remaining * min(1, 1.5 / (self._left + 0.5))
        self._left -= 1
        recipe, options = RECIPES[type(game)], self.main.options
        changes: dict[str, Any] = {"max_actions": max_actions}
        if resumed:
            recipe = replace(recipe, stages=recipe.resumed or recipe.stages)
        else:
            changes["method"] = "auto"
        # Patience follows the time limit. A fixed plan's search needs its whole part of that.
        part = SEARCH.resumed_share if resumed and max_actions is None else min(1, 2 / self._count)
        changes["time_limit"] = options.time_limit * part
        clock = Clock(now() + share, self.clock.expired)
        search = Search(game, recipe, options.model_copy(update=changes), clock, lambda: None)
        search.prove(bound)
        with suppress(Finished):
            for start in starts:
                offer_if_it_fits(search, start)
            if resumed and search.best is not None:
                _top_up(search)
            run(search, None)
        return search

    def feed_back(self, search: Search[Game]) -> None:
        """The job's own answer is never worse than a plan that it could have used."""
        if self._is_own:
            offer_if_it_fits(self.main, search.mixture)


def _top_up(search: Search[Game]) -> None:
    """Spend what a fixed plan now has left over, which is a gain however short the time."""
    game, plan = search.game, search.mixture
    nominal = game.nominal if isinstance(game, Sabotage) else game
    if isinstance(nominal, BilinearGame) and plan.is_explicit and len(plan.components) == 1:
        action = nominal.greedy(nominal.estimates, search.clock, plan.components[0])
        search.offer(Mixture.pure(action))


def offer_if_it_fits(search: Search[Game], mixture: Mixture) -> None:
    """Another method's search is left to show what that method does."""
    most = search.options.max_actions
    short = most is None or (mixture.is_explicit and len(mixture.components) <= most)
    if (
        short
        and search.options.method == "auto"
        and all(map(search.game.actions.allows, mixture.components))
    ):
        search.offer(mixture)


def proofs(search: Search[Game]) -> dict[str, float]:
    """The value, bound and gap as a result gives them."""
    game, value, bound = search.game, search.value, search.bound
    if search.gap == 0 and all(map(game.actions.allows, search.mixture.components)):
        bound = value  # They differ by rounding alone.
    gap = relative_gap(value, bound) if bound > value else 0.0
    return {"value": in_own_sense(game, value), "bound": in_own_sense(game, bound), "gap": gap}
