"""The stages that rest on the nested cuts: their bound, and strategies that guard them."""

from itertools import compress

import numpy as np

from equator.actions.mixture import Component, Mixture
from equator.games.network.game import Interdiction
from equator.numerics.arrays import Ints, ints
from equator.solvers.network.overlap import overlap_rings
from equator.solvers.network.priced_cuts import Limited, relax_with_limits
from equator.solvers.network.schedule import ring_schedule
from equator.solvers.search import Search


def priced_relaxation(search: Search[Interdiction]) -> Limited | None:
    """The relaxation under limits, unless the ring schedule keeps them anyway."""
    game, actions = search.game, search.game.actions
    rings = game.rings(search.clock)
    if actions.is_uniform or all(map(actions.allows, ring_schedule(rings, actions).components)):
        return None
    return relax_with_limits(game.graph, rings.targets, actions, search.clock)


def _cut_bound(search: Search[Interdiction]) -> float:
    game = search.game
    return min(game.ceiling, game.rings(search.clock).bound(game.actions.budget))


def bound_by_cuts(search: Search[Interdiction]) -> None:
    search.prove(_cut_bound(search))
    if (limited := search.once(priced_relaxation)) is not None:
        search.prove(limited.bound)


def cut_edges(search: Search[Interdiction]) -> Ints:
    """The edges on which the relaxation's optimum lies."""
    rings, limited = search.game.rings(search.clock), search.once(priced_relaxation)
    needed = compress(rings.edges, rings.demands(_cut_bound(search)) > 0)
    return np.unique(np.concatenate([ints([]), *needed, *(limited.cuts if limited else [])]))


def guard_rings(search: Search[Interdiction]) -> None:
    """In turn, and where they do not fit in turn, overlapping."""
    search.begin("ring schedule")
    actions, limited = search.game.actions, search.once(priced_relaxation)
    if limited is None:
        start = ring_schedule(search.game.rings(search.clock), actions)
    else:
        start = Mixture.pure(Component.at(limited.marginals))
    search.offer(start)
    search.begin("overlapping rings")
    start = overlap_rings(search, start, limited.cuts if limited else [])
    search.check()
    search.restricted.add(actions.as_actions(start).components)
