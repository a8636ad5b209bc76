"""Plans of few actions: draw them from a good strategy (Wilder 2018, Theorem 3), then reweight."""

from collections.abc import Callable, Iterable
from typing import Any

import numpy as np

from equator.actions.allowed import draw
from equator.actions.mixture import Component, Mixture
from equator.games.bilinear.game import BilinearGame
from equator.solvers.plans.effort import PLANS
from equator.solvers.search import RestrictedGame, Search


def few_actions(search: Search[Any], count: int, method: Callable[[Search[Any]], None]) -> None:
    """The best mixture found of at most `count` actions. `method` finds the one to draw from."""
    game = search.game
    with search.aside(time_share=0.5, work=min(count, 4) * search.patience) as free:
        free.offer(search.mixture)
        free.prove(search.bound)
        method(free)
    source = free.mixture
    if source.is_explicit and len(source.components) <= count:
        assert free.best is not None
        search.offer(*free.best)
        return
    search.begin("sampling")
    # Each action that the free search met is a plan too.
    for action in [*free.restricted.actions, *source.components][-PLANS.most_draws :]:
        if action.is_action and isinstance(game, BilinearGame):
            search.offer(Mixture.pure(action))
            search.check()
    draws = [] if source.is_explicit else range(min(PLANS.most_draws, 100 + 3 * count))
    pool = Mixture.of(draw(source, game.actions, search.rng) for _ in draws) if draws else source
    _reweigh(search, _thinned(search, pool, count))
    until = search.clock.work + search.patience / 2
    for _ in range(PLANS.picks):
        if search.clock.work < until:
            size = min(count, len(pool.components))
            picks = search.rng.choice(len(pool.components), size, False, pool.probabilities)
            _reweigh(search, [pool.components[at] for at in picks])
    search.recipe.short_plans(search, count, pool)
    _exchange(search, count)


def _settle(search: Search[Any], actions: Iterable[Component]) -> tuple[RestrictedGame, Mixture]:
    """The best weights for these actions, offered to the search."""
    restricted = search.recipe.restricted(search)
    restricted.add(actions)
    mixture = restricted.solve()
    while restricted.attack(search):
        search.check()
        mixture = restricted.solve()
    return restricted, mixture


def _reweigh(search: Search[Any], actions: Iterable[Component]) -> RestrictedGame:
    search.check()
    return _settle(search, actions)[0]


def _thinned(search: Search[Any], mixture: Mixture, count: int) -> tuple[Component, ...]:
    """Drop the least played actions, a few at a time, and reweight the rest."""
    actions, until = mixture.components, search.clock.work + search.patience
    while len(actions) > count:
        keep = max(count, int(0.8 * len(actions))) if search.clock.work < until else count
        order = np.argsort(-mixture.probabilities, kind="stable")
        actions = tuple(mixture.components[at] for at in order[:keep])
        if keep > count:
            with search.aside() as inner:
                mixture = _settle(inner, actions)[1]
                actions = mixture.components
            search.check()
    return actions


def _exchange(search: Search[Any], count: int) -> None:
    """Bring in the replies to the plan's worst case, and thin it again, while that gains."""
    until, before = search.clock.work + search.patience, -np.inf
    while search.value > before and search.clock.work < until:
        before, wider = search.value, search.mixture
        restricted = _reweigh(search, wider.components)
        with search.aside() as inner:
            if restricted.defend():
                wider = _settle(inner, restricted.actions)[1]
        _reweigh(search, _thinned(search, wider, count))
