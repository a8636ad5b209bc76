"""The best fixed plan, where every action can be tried."""

from collections.abc import Iterable
from typing import Any

from equator.actions.listing import all_bases
from equator.actions.mixture import Component, Mixture
from equator.solvers.plans.effort import PLANS
from equator.solvers.search import Search


def listed_plans(search: Search[Any], count: int, pool: Mixture) -> None:
    if count == 1 and (bases := all_bases(search.game.actions, PLANS.most_listed // 2)):
        try_all(search, bases)


def try_all(search: Search[Any], actions: Iterable[Component]) -> None:
    for action in actions:
        search.offer(Mixture.pure(action))
        search.check()
    search.prove(search.value)
