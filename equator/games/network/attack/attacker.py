"""The attacker's side: what a strategy is proven to secure, and the paths that test it."""

from typing import NamedTuple

import numpy as np

from equator.actions.mixture import Component, Mixture
from equator.games.network.attack.escapes import Escapes, search_escapes
from equator.games.network.attack.labels import Found, search_paths
from equator.games.network.targets import Targets
from equator.numerics.arrays import Flags, Floats, Ints, floats
from equator.numerics.clock import Clock
from equator.numerics.graph import Graph, flood

CERTAIN = 100.0  # the cost of an edge that is always guarded: exp(-100) is as good as 0
TINY = 1e-13  # a chance this small is rounding
# Where the exact search runs out, it tries to prove these multiples of the worst harm found.
CONCESSIONS = (1.02, 1.1, 1.5)


class Attack(NamedTuple):
    """A way to a target, given by the edges of it that may be guarded."""

    target: int
    payoff: float
    edges: Ints


class Proof(NamedTuple):
    payoff: float
    floors: Floats  # for each target: no path to it is caught less often
    attacks: list[Attack]  # the most harmful first


def escape_costs(catches: Floats) -> Floats:
    """Swap rounding misses all of a path at most as often as independent checkpoints would."""
    with np.errstate(divide="ignore"):
        return floats(np.minimum(-np.log1p(-catches.clip(0, 1)), CERTAIN))


class Attacker:
    """Attacks on strategies that guard only `edges`, found on the graph contracted to them."""

    def __init__(self, graph: Graph, targets: Targets, edges: Ints, detection: Floats) -> None:
        self.graph, self.targets, self.edges = graph, targets, edges
        self.small, place = graph.contract(edges)
        self.goals = place[targets.nodes]
        self.detection = np.append(detection[edges], 0.0)  # on the contracted graph
        self._certain = bool(np.all(detection[edges] == 1))

    def covers(self, edges: Ints) -> bool:
        return bool(np.isin(edges, self.edges).all())

    def _catches(self, mixture: Mixture) -> Floats:
        """A row for each edge of the contracted graph: how often each component stops one there."""
        parts: tuple[Component, ...] = mixture.components
        rows = np.searchsorted(self.edges, np.concatenate([part.items for part in parts]))
        columns = np.repeat(np.arange(len(parts)), [len(part.items) for part in parts])
        catches = np.zeros((self.small.edge_count, len(parts)))
        catches[rows, columns] = np.concatenate([p.units for p in parts]) * self.detection[rows]
        return catches

    def caught(self, mixture: Mixture, edges: Ints) -> float:
        local = np.searchsorted(self.edges, np.intersect1d(edges, self.edges))
        return float(1 - mixture.probabilities @ (1 - self._catches(mixture)[local]).prod(axis=0))

    def floors_by_component(self, mixture: Mixture, clock: Clock) -> Floats:
        """How often each component catches the safest path to each target, at least."""
        costs = escape_costs(self._catches(mixture)).T.copy()
        clock.spend(len(mixture.components) * (3e4 + 10 * len(self.small.tails)))
        return -np.expm1(-floats([self.small.distances(row)[self.goals] for row in costs]))

    def prove(self, mixture: Mixture, clock: Clock, work: float, keep: int = 1) -> Proof:
        """Exact for one component, and for a list of actions if `work` and the clock allow.

        The proof that is always there lets the attacker see which component is in play.
        """
        shares = mixture.probabilities
        floors = shares @ self.floors_by_component(mixture, clock)
        if len(shares) > 1 and mixture.is_explicit:
            attacks = self.guess(mixture, np.inf, clock, 1)
            if self.targets.payoffs(floors).min() < attacks[0].payoff:
                search = self._by_labels if self._certain else self._by_escapes
                proven, found = search(mixture, attacks[0].payoff, clock, work, keep)
                floors, attacks = np.maximum(floors, proven), found + attacks
        else:
            target = int(self.targets.payoffs(floors).argmin())
            catches = self._catches(mixture) @ shares
            lengths = escape_costs(catches) if len(shares) == 1 else catches
            local = self.small.forward.edges[self.small.route(lengths, self.goals[target])]
            edges = self.edges[local[local < len(self.edges)]]
            payoff = self.targets.payoff(target, self.caught(mixture, edges))
            attacks = [Attack(target, payoff, edges)]
        return Proof(min(self.targets.payoffs(floors).min(), attacks[0].payoff), floors, attacks)

    def guess(self, mixture: Mixture, level: float, clock: Clock, keep: int) -> list[Attack]:
        """Attacks that hold a list of actions below `level`, by a quick search that may miss."""
        catches, shares, beam = self._catches(mixture), mixture.probabilities, max(keep, 8)
        if self._certain:
            needs = self.targets.needs(level) if level < np.inf else np.full(len(self.goals), 2.0)
            view = self.small, self.goals, needs, catches > 0, shares
            return self._attacks(search_paths(*view, clock, beam=beam, keep=keep))
        if level < np.inf:
            return self._escapes(1 - catches, shares, level, 1.0, clock, beam=beam)[1]
        # The paths that are safest by their marginals give a level to beat.
        lengths = escape_costs(catches @ shares)
        target = int(
            self.targets.payoffs(-np.expm1(-self.small.distances(lengths)[self.goals])).argmin()
        )
        local = self.small.forward.edges[self.small.route(lengths, self.goals[target])]
        first = self._attack(target, local[local < len(self.edges)], 1 - catches, shares)
        return [*self.guess(mixture, first.payoff, clock, keep), first]

    def floors(self, mixture: Mixture, work: float) -> Floats:
        """For a list of actions: how often each target's safest path is caught, at least."""
        catches, shares, clock = self._catches(mixture), mixture.probabilities, Clock(np.inf)
        if self._certain:
            view = self.small, self.goals, np.ones(len(self.goals)), catches > 0, shares
            return search_paths(*view, clock, work=work).floors
        floors = np.zeros(len(self.goals))
        for goal in dict.fromkeys(self.goals.tolist()):
            if clock.work < work:
                worths = floats(np.arange(self.small.nodes) == goal)
                found = search_escapes(self.small, worths, 1 - catches, shares, 0.0, clock, work=0)
                floors[self.goals == goal] = 1 - found.most
        return floors

    def _by_labels(
        self, mixture: Mixture, level: float, clock: Clock, work: float, keep: int
    ) -> tuple[Floats, list[Attack]]:
        needs, guards = self.targets.needs(level) - TINY, self._catches(mixture) > 0
        view = self.small, self.goals, needs, guards, mixture.probabilities
        found = search_paths(*view, clock, work=work, keep=keep)
        return found.floors + TINY * (found.floors > 0), self._attacks(found)

    def _by_escapes(
        self, mixture: Mixture, level: float, clock: Clock, work: float, keep: int
    ) -> tuple[Floats, list[Attack]]:
        """Harm is measured against the level, so the search is repeated as that falls."""
        view = 1 - self._catches(mixture), mixture.probabilities
        attacks: list[Attack] = []
        floors, concessions = np.zeros(len(self.goals)), [1.0, *CONCESSIONS]
        while concessions:
            threshold = concessions[0] * (1 + TINY)
            found, fresh = self._escapes(*view, level, threshold, clock, work=work / threshold**8)
            escaping = found.most / (1 + TINY) * self._allowed(level)
            floors, attacks = np.maximum(floors, 1 - escaping), fresh + attacks
            level = attacks[0].payoff if attacks else level
            slack = TINY * self.targets.values.max()
            if found.finished and (
                not fresh or self.targets.payoffs(floors).min() >= level - slack
            ):
                break
            if clock.expired():
                break
            concessions = concessions[not found.finished :]
        return floors, attacks

    def _allowed(self, level: float) -> Floats:
        """How often an attack on each target may escape, for the payoff to stay at the level."""
        values = self.targets.values
        spare = np.divide(
            values - self.targets.forfeits - level, values, 1 + 0 * values, where=values > 0
        )
        return floats(spare.clip(TINY))

    def _escapes(
        self,
        passes: Floats,
        shares: Floats,
        level: float,
        threshold: float,
        clock: Clock,
        beam: int = 0,
        work: float = np.inf,
    ) -> tuple[Escapes, list[Attack]]:
        worths = np.zeros(self.small.nodes)
        np.maximum.at(worths, self.goals, 1 / self._allowed(level))
        found = search_escapes(
            self.small, worths, passes, shares, threshold, clock, beam=beam, work=work
        )
        # Of the targets at one node, the most demanding comes first.
        goals = self.goals.tolist()
        attacks = [
            self._attack(goals.index(node), way, passes, shares) for node, way in found.paths
        ]
        clock.spend(1e4 * len(attacks))
        return found, sorted(attacks, key=lambda attack: attack.payoff)

    def _attack(self, target: int, way: Ints, passes: Floats, shares: Floats) -> Attack:
        caught = 1 - shares @ passes[way].prod(axis=0)
        return Attack(target, self.targets.payoff(target, caught), self.edges[way])

    def _attacks(self, found: Found) -> list[Attack]:
        attacks = [
            Attack(target, self.targets.payoff(target, caught), self.edges[edges])
            for target, caught, edges in found.paths
        ]
        return sorted(attacks, key=lambda attack: attack.payoff)

    def route(self, attack: Attack, guarded: Flags, lengths: Floats | None = None) -> Ints:
        """The arcs of the shortest real path that uses no `guarded` edge beyond the attack's."""
        graph, goal = self.graph, self.targets.nodes[attack.target]
        passable = np.append(~guarded, True)
        passable[attack.edges] = True
        if lengths is None:
            return graph.trace(flood(graph.forward, passable, graph.sources)[1], goal)
        return graph.route(np.where(passable, np.append(lengths, 0), np.inf), goal)
