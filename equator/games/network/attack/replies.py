"""Replies to a list of actions, on a contracted graph, with checkpoints that can miss or not."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from equator.games.network.attack.escapes import Escapes, search_escapes
from equator.games.network.attack.labels import Found, search_paths
from equator.games.network.targets import Targets
from equator.numerics.arrays import Floats, Ints, floats
from equator.numerics.clock import Clock
from equator.numerics.graph import Graph

TINY = 1e-13  # a chance this small is rounding
BEAM = 8  # the least that a quick search keeps, so that it seldom misses
# Where the exact search runs out, it tries to prove these multiples of the worst harm found.
CONCESSIONS = (1.02, 1.1, 1.5)


class Attack(NamedTuple):
    """A way to a target, given by the edges of it that may be guarded."""

    target: int
    payoff: float
    edges: Ints


class Play(NamedTuple):
    """A mixture on the contracted graph."""

    catches: Floats  # a row for each edge: how often each component stops one who passes there
    shares: Floats
    is_explicit: bool

    def caught(self, way: Ints) -> float:
        return float(1 - self.shares @ (1 - self.catches[way]).prod(axis=0))


@dataclass(frozen=True, eq=False)
class Replies(ABC):
    """Attacks come most harmful first. A target's *floor* is how often its paths are caught."""

    small: Graph
    goals: Ints
    targets: Targets
    edges: Ints  # that the small graph's are, in the whole one

    def attack(self, target: int, way: Ints, play: Play) -> Attack:
        return Attack(target, self.targets.payoff(target, play.caught(way)), self.edges[way])

    @abstractmethod
    def quick(self, play: Play, level: float, clock: Clock, keep: int) -> list[Attack]:
        """Some attacks whose payoff is below the level."""

    @abstractmethod
    def exact(
        self, play: Play, level: float, clock: Clock, work: float, keep: int
    ) -> tuple[Floats, list[Attack]]:
        """Floors that prove the level or the best attack below it, unless the search runs out."""

    @abstractmethod
    def floors(self, play: Play, work: float) -> Floats:
        """Each target's own, as high as that much work can prove."""


class SureReplies(Replies):
    def quick(self, play: Play, level: float, clock: Clock, keep: int) -> list[Attack]:
        needs = self.targets.needs(level) if level < np.inf else np.full(len(self.goals), 2.0)
        view = self.small, self.goals, needs, play.catches > 0, play.shares
        return self._attacks(search_paths(*view, clock, beam=max(keep, BEAM), keep=keep))

    def exact(
        self, play: Play, level: float, clock: Clock, work: float, keep: int
    ) -> tuple[Floats, list[Attack]]:
        needs = self.targets.needs(level) - TINY
        view = self.small, self.goals, needs, play.catches > 0, play.shares
        found = search_paths(*view, clock, work=work, keep=keep)
        return found.floors + TINY * (found.floors > 0), self._attacks(found)

    def floors(self, play: Play, work: float) -> Floats:
        view = np.ones(len(self.goals)), play.catches > 0, play.shares
        return search_paths(self.small, self.goals, *view, Clock(np.inf), work=work).floors

    def _attacks(self, found: Found) -> list[Attack]:
        attacks = [
            Attack(target, self.targets.payoff(target, caught), self.edges[way])
            for target, caught, way in found.paths
        ]
        return sorted(attacks, key=lambda attack: attack.payoff)


class UnsureReplies(Replies):
    """An attack's harm is its chance of escaping, over the chance that would meet the level."""

    def quick(self, play: Play, level: float, clock: Clock, keep: int) -> list[Attack]:
        return self._search(play, level, 1.0, clock, beam=max(keep, BEAM))[1]

    def exact(
        self, play: Play, level: float, clock: Clock, work: float, keep: int
    ) -> tuple[Floats, list[Attack]]:
        attacks: list[Attack] = []
        floors, concessions = np.zeros(len(self.goals)), [1.0, *CONCESSIONS]
        while concessions:
            found, fresh = self._search(play, level, concessions[0] + TINY, clock, work=work)
            floors = np.maximum(floors, 1 - (found.most - TINY) * self._allowed(level))
            # Under interception the most harmful attack need not pay least, so look again.
            attacks = fresh + attacks
            level = attacks[0].payoff if attacks else level
            proven = self.targets.payoffs(floors).min() >= level - TINY * self.targets.values.max()
            if (found.finished and (proven or not fresh)) or clock.expired():
                break
            if not found.finished:
                concessions, work = concessions[1:], work / 2
        return floors, attacks

    def floors(self, play: Play, work: float) -> Floats:
        floors, clock, passes = np.zeros(len(self.goals)), Clock(np.inf), 1 - play.catches
        for goal in dict.fromkeys(self.goals.tolist()):
            if clock.work < work:
                worths = floats(np.arange(self.small.nodes) == goal)
                found = search_escapes(self.small, worths, passes, play.shares, 0.0, clock, work=0)
                floors[self.goals == goal] = 1 - found.most
        return floors

    def _allowed(self, level: float) -> Floats:
        """How often an attack on each target may escape, for the payoff to stay at the level."""
        values, room = self.targets.values, self.targets.payoffs(1.0) - level
        return floats(np.divide(room, values, 1 + 0 * values, where=values > 0).clip(TINY))

    def _search(
        self,
        play: Play,
        level: float,
        threshold: float,
        clock: Clock,
        beam: int = 0,
        work: float = np.inf,
    ) -> tuple[Escapes, list[Attack]]:
        worths = np.zeros(self.small.nodes)
        np.maximum.at(worths, self.goals, 1 / self._allowed(level))
        view = self.small, worths, 1 - play.catches, play.shares
        found = search_escapes(*view, threshold, clock, beam=beam, work=work)
        # Of the targets at one node, the most demanding comes first.
        goals = self.goals.tolist()
        attacks = [self.attack(goals.index(node), way, play) for node, way in found.paths]
        clock.spend(1.5e4 * len(attacks))
        return found, sorted(attacks, key=lambda attack: attack.payoff)
