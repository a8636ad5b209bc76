"""The methods that a user can ask for, and the games to which each applies."""

from collections.abc import Callable
from typing import Any, NamedTuple

from equator.actions.allowed import Matroid
from equator.actions.mixture import Mixture
from equator.games.bilinear.game import BilinearGame
from equator.games.network.game import Interdiction
from equator.games.protocols import Playable
from equator.games.shortfall.game import Sabotage
from equator.model.options import MethodName
from equator.solvers.auto import auto
from equator.solvers.bicriteria import bicriteria
from equator.solvers.double_oracle import double_oracle
from equator.solvers.frank_wolfe import equator, equator_mixture
from equator.solvers.plans.fixed import bound_trivially, fixed_plan, has_own_search
from equator.solvers.plans.sampling import few_actions
from equator.solvers.saturate import saturate
from equator.solvers.search import Search


class Method(NamedTuple):
    run: Callable[[Search[Any]], None]
    applies: Callable[[Playable], bool] = lambda game: True
    one_set: bool = False  # so that `max_actions` asks nothing more of it


def _roundable(game: Playable) -> bool:
    return hasattr(game, "smoothed_gradient") and isinstance(game.actions, Matroid)


def _bilinear(game: Playable) -> bool:
    return isinstance(game, BilinearGame)


METHODS: dict[MethodName, Method] = {
    "auto": Method(auto),
    "equator": Method(equator, _roundable),
    "equator_mixture": Method(equator_mixture, lambda game: _roundable(game) and _bilinear(game)),
    "bicriteria": Method(
        bicriteria, lambda game: _roundable(game) and game.actions.is_plain, one_set=True
    ),
    "double_oracle": Method(double_oracle),
    # Every search starts from the game's first action, which is all that this asks for.
    "greedy": Method(lambda search: None, lambda game: hasattr(game, "estimates"), one_set=True),
    "saturate": Method(
        saturate,
        lambda g: getattr(g, "has_scenarios", False) and g.actions.is_plain,
        one_set=True,
    ),
}


def run(search: Search[Any], plan: Mixture | None) -> None:
    """Solve by the method that the options name or, given a plan, score that."""
    first = Mixture.pure(search.game.first_action(search.clock))
    method, count = METHODS[search.options.method], search.options.max_actions
    search.offer(plan or first)
    bound_trivially(search)
    if plan is not None:
        with search.aside() as free:
            free.offer(first)
            free.prove(search.bound)
            _solve(free, METHODS["auto"], None)
    else:
        _solve(search, method, count)


def _solve(search: Search[Any], method: Method, count: int | None) -> None:
    if method.run is auto and has_own_search(search, count):
        fixed_plan(search)
        return
    search.recipe.bound(search)
    search.check()
    if count is None or method.one_set:
        method.run(search)
    elif count == 1 and method.run is auto and isinstance(search.game, Interdiction | Sabotage):
        search.recipe.short_plans(search, count, search.mixture)
    else:
        few_actions(search, count, method.run)
