"""The stages that rest on cuts: their bound, and strategies that guard them."""

from itertools import compress

import numpy as np

from equator.actions.laminar import Laminar
from equator.actions.mixture import Component, Mixture
from equator.games.network.chords import chord_demands
from equator.games.network.game import Interdiction
from equator.numerics.arrays import Ints
from equator.solvers.network.effort import NETWORK
from equator.solvers.network.mixing import mix
from equator.solvers.network.relaxation import Relaxed, relax
from equator.solvers.network.schedules.overlap import overlap_rings
from equator.solvers.network.schedules.phases import ring_schedule
from equator.solvers.network.schedules.turns import ring_turns
from equator.solvers.search import Search


def _cut_bound(search: Search[Interdiction]) -> float:
    game = search.game
    return min(game.ceiling, game.rings(search.clock).bound(game.tariff.supply))


def _needed(search: Search[Interdiction]) -> Ints:
    """The edges on which the nested cuts' bound lies."""
    rings = search.game.rings(search.clock)
    needed = compress(rings.edges, rings.demands(_cut_bound(search)) > 0)
    return np.unique(np.concatenate([search.game.fillers, *needed]))


def _schedule(search: Search[Interdiction]) -> Mixture | None:
    """The ring schedule, where its components can be drawn and keep the rules."""
    game, rules = search.game, search.game.actions
    if not isinstance(rules, Laminar) or not game.is_even:
        return None
    schedule = ring_schedule(game.rings(search.clock), rules, game.best_detection)
    return schedule if rules.is_uniform or all(map(rules.allows, schedule.components)) else None


def _relaxation(search: Search[Interdiction]) -> Relaxed | None:
    """None if it can be no better than the nested cuts."""
    game, bound = search.game, _cut_bound(search)
    targets = game.defensible.only(game.defensible.payoffs(0.0) < bound)
    # Then each path needs at most one checkpoint, and only one rule binds.
    shallow = targets.needs(bound).max(initial=0) <= game.best_detection
    if shallow and (search.once(_schedule) is not None or (game.is_certain and game.has_one_rule)):
        return None
    demands = chord_demands(targets, game.detection * game.guardable, game.actions.budget, bound)
    work = NETWORK.relaxing_patience * search.patience
    return relax(game, demands, _needed(search), search.clock, work)


def bound_by_cuts(search: Search[Interdiction]) -> None:
    search.prove(_cut_bound(search))
    if not search.gap_reached and (relaxed := search.once(_relaxation)) is not None:
        search.prove(relaxed.bound)


def cut_edges(search: Search[Interdiction]) -> Ints:
    """The edges on which the relaxation's optimum lies."""
    relaxed = search.once(_relaxation)
    return _needed(search) if relaxed is None else np.union1d(_needed(search), relaxed.point.items)


def guard_rings(search: Search[Interdiction]) -> None:
    """In turn; and where they do not fit in turn, overlapping, or mixed freely."""
    search.begin("ring schedule")
    game, start = search.game, search.once(_schedule)
    if start is not None:
        search.offer(start)
    search.check()
    best = (
        _overlap(search, start)
        if game.is_certain and game.actions.is_plain
        else _mix(search, start)
    )
    search.check()
    search.restricted.add(game.actions.as_actions(best).components)


def _overlap(search: Search[Interdiction], start: Mixture | None) -> Mixture:
    relaxed = search.once(_relaxation)
    if start is None:
        assert relaxed is not None
        start = Mixture.pure(Component(relaxed.point.items, (1 - 1e-9) * relaxed.point.units))
        search.offer(start)
    search.begin("overlapping rings")
    return overlap_rings(search, start, relaxed.cuts if relaxed else [])


def _mix(search: Search[Interdiction], start: Mixture | None) -> Mixture:
    game, relaxed = search.game, search.once(_relaxation)
    if start is None:
        start = ring_turns(game, game.rings(search.clock), search.bound)
        search.offer(start)
    edges = _needed(search)
    if relaxed is not None:
        start, edges = Mixture.pure(relaxed.point), np.union1d(game.fillers, relaxed.point.items)
    start = start if start.is_explicit else game.actions.as_actions(start)
    return mix(search, np.union1d(edges, start.support), start)
