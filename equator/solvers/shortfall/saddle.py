"""The concave relaxation against an adversary who hits each item some share of the time.

from equator.solvers.effort import BOUNDS, LEARNING
A tangent ceiling is linear in the units, and each unit's gain depends only on whether its own item
is hit. So it is linear in those shares too, however the hits are correlated, and is a bound.
"""

import heapq
import math
from functools import partial

import numpy as np

from equator.actions.mixture import Component, Mixture
from equator.actions.rules import Rules
from equator.games.covering.tangents import DEEPEST, deepen, strengths_of, tangent
from equator.games.shortfall.game import Sabotage
from equator.numerics.arrays import Floats
from equator.numerics.clock import Clock
from equator.numerics.learner import Learner, level_off
from equator.solvers.effort import BOUNDS, LEARNING
from equator.solvers.search import Search


class _Saddle:
    def __init__(self, search: Search[Sabotage]) -> None:
        game, rules = search.game, search.game.actions
        self._game, self._strengths = game, strengths_of(game.both)
        self._depths, ones = np.full(len(game.estimates), DEEPEST), np.ones(rules.size)
        point = rules.nearest(game.first_action(search.clock).dense(rules.size))
        self.defender = Learner(point, rules.nearest, 0.5 * float(np.linalg.norm(point)))
        admit = partial(level_off, caps=ones, total=float(game.gamma))
        self.attacker = Learner(admit(0 * ones), admit, 0.5 * math.sqrt(game.gamma))

    def step(self, clock: Clock) -> float:
        game, point, hit = self._game, self.defender.point, self.attacker.point
        deepen(game.both, self._strengths, np.append(point * (1 - hit), point * hit), self._depths)
        constant, gains = tangent(game.both, self._strengths, self._depths, game.estimates)
        healthy, weak = np.split(gains, 2)
        gains = healthy + hit * (weak - healthy)
        self.defender.learn(gains)
        self.attacker.learn(point * (healthy - weak))
        clock.spend(2e5 + 2 * len(self._strengths) + 60 * len(gains))
        return constant + game.actions.ceiling(gains)


def _seek(search: Search[Sabotage], rounds: int) -> Floats:
    """The defender's average point, the later rounds counting most."""
    saddle, total, weight = search.once(_Saddle), np.zeros(search.game.actions.size), 0.0
    for turn in range(1, rounds + 1):
        search.prove(saddle.step(search.clock))
        total, weight = total + turn**2 * saddle.defender.point, weight + turn**2
        if search.gap_reached or search.clock.expired():
            break
    return total / weight


def bound_by_hit_shares(search: Search[Sabotage]) -> None:
    game = search.game
    # Whatever is done, the adversary can hit the items that together could reach most.
    everything = Mixture.pure(Component.at(game.actions.caps))
    search.prove(game.worst(everything, search.clock, 0).payoff + game.resolution / 2)
    _seek(search, BOUNDS.first_saddle_rounds)
    if search.options.max_actions == 1:
        _bound_fixed_plans(search)


def relaxed_point(search: Search[Sabotage]) -> Mixture:
    search.begin("relaxation")
    # Exact methods settle a small game sooner than this would.
    rules = search.game.actions
    rounds = min(2 * BOUNDS.saddle_rounds, 2 * rules.size * max(1, rules.budget))
    return Mixture.pure(Component.at(_seek(search, rounds)))


def round_hit_shares(search: Search[Sabotage]) -> None:
    point = relaxed_point(search)
    actions = search.game.actions.as_actions(point)
    search.offer(point if search.game.actions.allows(point.components[0]) else actions)
    most_played = np.argsort(-actions.probabilities, kind="stable")[: LEARNING.most_replies]
    search.restricted.add(actions.components[at] for at in most_played)


def _bound_fixed_plans(search: Search[Sabotage]) -> None:
    """Against a fixed plan the adversary hits the items in use that stand to lose most.

    The largest gamma losses add up to the least, over thresholds, of gamma thresholds plus every
    loss's excess (Bertsimas and Sim 2003). Units are whole, so each unit of an item has at least
    the excess of one alone, and for each threshold the ceiling is linear again.
    """
    game, rules, clock = search.game, search.game.actions, search.clock
    strengths, depths = strengths_of(game.both), np.full(len(game.estimates), DEEPEST)
    point = rules.nearest(search.mixture.marginals(rules.size))
    defender = Learner(point, rules.nearest, 0.5 * float(np.linalg.norm(point)))
    hit = min(1.0, game.gamma / max(1, point.sum()))
    for turn in range(1, BOUNDS.saddle_rounds // 2 + 1):
        point = defender.point
        deepen(game.both, strengths, np.append(point * (1 - hit), point * hit), depths)
        constant, gains = tangent(game.both, strengths, depths, game.estimates)
        healthy, weak = np.split(gains, 2)
        defender.learn(healthy + hit * (weak - healthy))
        clock.spend(2e5 + 2 * len(strengths) + 60 * len(gains))
        if turn % 20 == 0:
            search.prove(constant + _over_thresholds(rules, healthy, healthy - weak, game.gamma))
            search.check()


def _over_thresholds(rules: Rules, gains: Floats, losses: Floats, gamma: int) -> float:
    """The greatest of the ceilings, by splitting the range of thresholds that promises most."""
    losses, own = losses.clip(0), np.maximum(gains, gains - losses)

    def ceiling(threshold: float) -> float:
        return rules.ceiling(own - (losses - threshold).clip(0))

    # Past the largest loss of one unit, the ceiling stays and the thresholds only cost.
    top = float(losses.max())
    ranges = [(-ceiling(top), 0.0, top)]
    for _ in range(BOUNDS.thresholds):
        most, low, high = heapq.heappop(ranges)
        middle = (low + high) / 2
        heapq.heappush(ranges, (gamma * low - ceiling(middle), low, middle))
        heapq.heappush(ranges, (most + gamma * (middle - low), middle, high))
    return -ranges[0][0]
