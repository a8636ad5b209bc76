"""Which search finds the fixed plan of a budget, coverage or impact game."""

from typing import Any

from equator.actions.listing import all_bases
from equator.actions.mixture import Component, Mixture
from equator.games.bilinear.adversary import Shares
from equator.games.bilinear.game import BilinearGame
from equator.games.impact.game import Placement
from equator.games.reach.game import Reach
from equator.solvers.plans.bilinear import shake, solve_exactly
from equator.solvers.plans.centers import least_worst
from equator.solvers.plans.crew import Crew
from equator.solvers.plans.effort import PLANS
from equator.solvers.plans.known import known_weights
from equator.solvers.plans.stall import Stall
from equator.solvers.plans.thresholds import Annealers, Exposures, Tails, branch_on_thresholds
from equator.solvers.search import Search


def bound_trivially(search: Search[Any]) -> None:
    """No strategy does better than every item at its cap."""
    if isinstance(game := search.game, BilinearGame):
        outcomes = game.outcomes(Component.at(game.actions.caps))
        attack = game.adversary.reply(outcomes, search.clock)[0]
        search.prove(float(game.adversary.weights(attack) @ outcomes))


def _has_no_choice(game: BilinearGame) -> bool:
    """Whether the adversary has none, so that mixing gains nothing."""
    adversary = game.adversary
    return isinstance(adversary, Shares) and (
        adversary.is_fixed or adversary.total >= adversary.caps.sum() * (1 - 1e-12)
    )


def _gamma(game: BilinearGame) -> float | None:
    """Of a D-norm set."""
    is_d_norm = isinstance(game, Reach) and not game.has_scenarios
    return game.adversary.total if is_d_norm and isinstance(game.adversary, Shares) else None


def _is_movable(search: Search[Any]) -> bool:
    """Whether the best plan is one action, of few enough units to be moved one at a time."""
    plan, most = search.mixture, search.game.actions.size + PLANS.spare_units
    return len(plan.components) == 1 and plan.is_explicit and plan.components[0].units.sum() <= most


def has_own_search(search: Search[Any], count: int | None) -> bool:
    """Whether `fixed_plan` finds the best strategy of at most `count` actions, and proves it."""
    game = search.game
    if not (isinstance(game, BilinearGame) and _is_movable(search)):
        return False
    certain = isinstance(game, Reach) and game.coverage.is_certain and _gamma(game) is not None
    return _has_no_choice(game) or (count == 1 and (certain or isinstance(game, Placement)))


def fixed_plan(search: Search[Any]) -> None:
    game = search.game
    if search.gap == 0 or search.clock.expired():
        return
    if (bases := all_bases(game.actions, PLANS.most_tried)) is not None:
        for base in bases:
            search.offer(Mixture.pure(base))
        search.prove(search.value)
        return
    with Crew(search.options.threads, search.clock) as crew:
        if _has_no_choice(game):
            known_weights(search, crew)
        elif (gamma := _gamma(game)) is not None:
            branch_on_thresholds(search, Exposures(search, gamma), crew)
        elif game.has_scenarios:
            least_worst(search, crew)
        else:
            branch_on_thresholds(search, Tails(search), crew)


def bilinear_plans(search: Search[Any], count: int, pool: Mixture) -> None:
    """Improve and bound a plan of at most `count` actions, given a good mixture of any number."""
    if has_own_search(search, count):
        fixed_plan(search)
        return
    game, until = search.game, search.clock.work + search.patience
    shake(search, count, pool, lambda rounds: rounds >= PLANS.restarts or search.clock.work > until)
    solve_exactly(search, count)
    search.check()
    if count == 1 and (gamma := _gamma(game)) is not None and _is_movable(search):
        search.begin("annealing")
        with Crew(search.options.threads, search.clock) as crew:
            annealers, stall = Annealers(search, Exposures(search, gamma), crew), Stall(search)
            while not stall:
                annealers.advance()
                search.check()
    else:
        stall = Stall(search, 1)
        shake(search, count, pool, lambda rounds: bool(stall))
