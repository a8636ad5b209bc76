"""The concave relaxation against an adversary who hits each item some share of the time.

from equator.solvers.effort import BOUNDS, LEARNING
A tangent ceiling is linear in the units, and each unit's gain depends only on whether its own item
is hit. So it is linear in those shares too, however the hits are correlated, and is a bound.
"""

import math
from functools import partial

import numpy as np

from equator.actions.mixture import Component, Mixture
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


def round_hit_shares(search: Search[Sabotage]) -> None:
    search.begin("relaxation")
    # Double oracle settles a small game sooner than this would.
    rounds = min(2 * BOUNDS.saddle_rounds, 5 * search.game.actions.size)
    point = Mixture.pure(Component.at(_seek(search, rounds)))
    actions = search.game.actions.as_actions(point)
    search.offer(point if search.game.actions.allows(point.components[0]) else actions)
    most_played = np.argsort(-actions.probabilities, kind="stable")[: LEARNING.most_replies]
    search.restricted.add(actions.components[at] for at in most_played)
