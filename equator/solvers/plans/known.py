"""The best plan where the adversary has no choice: the mean impact, or values that are certain."""

from typing import Any

from equator.actions.mixture import Mixture
from equator.games.impact.game import Placement
from equator.solvers.plans.crew import Crew
from equator.solvers.plans.demand import of_impacts, of_reach
from equator.solvers.plans.effort import PLANS
from equator.solvers.plans.exact.node import Variables
from equator.solvers.plans.portfolio import Portfolio
from equator.solvers.plans.stall import Goal, Stall
from equator.solvers.search import Search


def known_weights(search: Search[Any], crew: Crew) -> None:
    """A plan that was asked for as fixed is sought until the time is up, and else to a stall."""
    game, goal, stall = search.game, Goal(search), Stall(search)
    weights, variables = game.adversary.weights(game.adversary.centre), Variables(game.actions)
    second_opinion = search.clock.work + PLANS.tangent_patience * search.patience
    search.announce("branch and bound")
    while not goal.is_met:
        loss, start, offered = max(0.0, -search.value), search.mixture.components[0], None
        if isinstance(game, Placement):
            demand, constant = of_impacts(game.detections, weights, loss)
        else:
            demand, constant = of_reach(game.coverage.matrix, weights), 0.0
        portfolio = Portfolio(demand, variables, start, search.rng)
        while not goal.is_met and not 0 < -search.value < PLANS.loss_ratio * loss:
            portfolio.advance(crew, goal.cutoff - constant)
            if portfolio.best is not offered:
                offered = portfolio.best
                search.offer(Mixture.pure(portfolio.action))
            search.prove(max(search.value, portfolio.bound + constant))
            if search.clock.work > second_opinion and len(demand.chances.items):
                second_opinion = float("inf")
                # Where each unit does little, tangents are as tight as patterns, and far quicker.
                reply = game.branch(weights, portfolio.action, search.clock, search.patience)
                search.offer(Mixture.pure(reply.action))
                search.prove(reply.ceiling)
            if goal.tighten():
                portfolio.replant()
            if goal.is_met or portfolio.is_spent or (search.options.max_actions is None and stall):
                return
