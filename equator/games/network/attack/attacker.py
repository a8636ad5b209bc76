"""The attacker's side: what a strategy is proven to secure, and the paths that test it."""

from typing import NamedTuple

import numpy as np

from equator.actions.mixture import Mixture
from equator.games.network.attack.replies import Attack, Play, Replies, SureReplies, UnsureReplies
from equator.games.network.targets import Targets
from equator.numerics.arrays import Flags, Floats, Ints, floats
from equator.numerics.clock import Clock
from equator.numerics.graph import Arcs, Graph, flood, settle
from equator.numerics.kernels import compiled

CERTAIN = 100.0  # the cost of an edge that is always guarded: exp(-100) is as good as 0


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
        kind = SureReplies if np.all(detection[edges] == 1) else UnsureReplies
        self._replies: Replies = kind(self.small, self.goals, targets, edges)
        self._last: tuple[Mixture, Play] | None = None

    def covers(self, edges: Ints) -> bool:
        return bool(np.isin(edges, self.edges).all())

    def _play(self, mixture: Mixture) -> Play:
        if self._last is None or self._last[0] is not mixture:
            parts = mixture.components
            rows = np.searchsorted(self.edges, np.concatenate([part.items for part in parts]))
            columns = np.repeat(np.arange(len(parts)), [len(part.items) for part in parts])
            units = np.concatenate([part.units for part in parts])
            catches = np.zeros((self.small.edge_count, len(parts)))
            catches[rows, columns] = units * self.detection[rows]
            self._last = mixture, Play(catches, mixture.probabilities, bool(np.all(units == 1)))
        return self._last[1]

    def caught(self, mixture: Mixture, edges: Ints) -> float:
        return self._play(mixture).caught(np.flatnonzero(np.isin(self.edges, edges)))

    def floors_by_component(self, mixture: Mixture, clock: Clock) -> Floats:
        """How often each component catches the safest path to each target, at least."""
        return self._seen(escape_costs(self._play(mixture).catches.T), clock)

    def _seen(self, costs: Floats, clock: Clock) -> Floats:
        clock.spend(3e4 + len(costs) * (500 + 10 * len(self.small.tails)))
        return _safest(self.small.forward, np.ascontiguousarray(costs), self.goals)

    def prove(self, mixture: Mixture, clock: Clock, work: float, keep: int = 1) -> Proof:
        """Exact for one component, and for a list of actions if `work` and the clock allow.

        The proof that is always there lets the attacker see which component is in play.
        """
        return self._prove(self._play(mixture), clock, work, keep)

    def _prove(self, play: Play, clock: Clock, work: float, keep: int) -> Proof:
        floors = play.shares @ self._seen(escape_costs(play.catches.T), clock)
        if len(play.shares) > 1 and play.is_explicit:
            attacks = self._guess(play, np.inf, clock, 1)
            if self.targets.payoffs(floors).min() < attacks[0].payoff:
                proven, found = self._replies.exact(play, attacks[0].payoff, clock, work, keep)
                floors, attacks = np.maximum(floors, proven), found + attacks
        else:
            attacks = [self._by_marginals(play, floors)]
        return Proof(min(self.targets.payoffs(floors).min(), attacks[0].payoff), floors, attacks)

    def _by_marginals(self, play: Play, floors: Floats | None = None) -> Attack:
        """The path that looks safest, to the target that the floors say is worst off."""
        catches, small = play.catches @ play.shares, self.small
        lengths = escape_costs(catches) if len(play.shares) == 1 else catches
        floors = small.distances(lengths)[self.goals].clip(max=1) if floors is None else floors
        target = int(self.targets.payoffs(floors).argmin())
        way = small.forward.edges[small.route(lengths, self.goals[target])]
        return self._replies.attack(target, way[way != small.free], play)

    def guess(self, mixture: Mixture, level: float, clock: Clock, keep: int) -> list[Attack]:
        """Attacks that hold a list of actions below `level`, by a quick search that may miss.

        At an infinite level there is always one.
        """
        return self._guess(self._play(mixture), level, clock, keep)

    def _guess(self, play: Play, level: float, clock: Clock, keep: int) -> list[Attack]:
        if level < np.inf or isinstance(self._replies, SureReplies):
            return self._replies.quick(play, level, clock, keep)
        first = self._by_marginals(play)
        return [*self._replies.quick(play, first.payoff, clock, keep), first]

    def floors(self, mixture: Mixture, work: float) -> Floats:
        """For a list of actions: how often each target's safest path is caught, at least."""
        return self._replies.floors(self._play(mixture), work)

    def without(self, mixture: Mixture, clock: Clock) -> Floats:
        """The proven payoff without each item that is played, or NaN if the clock runs out."""
        play, small = self._play(mixture), self.small
        used = np.searchsorted(self.edges, mixture.support)
        # Edges that join the same nodes and are played alike give the same answer.
        arcs: dict[int, list[int]] = {edge: [] for edge in range(small.edge_count)}
        for edge, ends in zip(
            small.edges.tolist(), (small.tails * small.nodes + small.heads).tolist(), strict=True
        ):
            arcs[edge].append(ends)
        costs, known = escape_costs(play.catches.T), dict[tuple[bytes, ...], float]()
        seen, payoffs = self._seen(costs, clock), np.full(len(used), np.nan)
        for at in np.argsort(-play.catches[used] @ play.shares, kind="stable").tolist():
            edge = int(used[at])
            key = play.catches[edge].tobytes(), str(arcs[edge]).encode()
            if key not in known and not clock.expired():
                known[key] = self._without(play, edge, costs, seen, clock)
            payoffs[at] = known.get(key, np.nan)
        return payoffs

    def _without(self, play: Play, edge: int, costs: Floats, seen: Floats, clock: Clock) -> float:
        if len(play.shares) > 1 and play.is_explicit:
            catches = play.catches.copy()
            catches[edge] = 0
            proof = self._prove(play._replace(catches=catches), clock, np.inf, 1)
            clock.spend(1e6 + 60 * catches.size)
            return proof.payoff if np.isclose(proof.payoff, proof.attacks[0].payoff) else np.nan
        playing, floors = np.flatnonzero(play.catches[edge]), seen.copy()
        changed = costs[playing]
        changed[:, edge] = 0
        floors[playing] = self._seen(changed, clock)
        return float(self.targets.payoffs(play.shares @ floors).min())

    def route(self, attack: Attack, guarded: Flags, lengths: Floats | None = None) -> Ints:
        """The arcs of the shortest real path that uses no `guarded` edge beyond the attack's."""
        graph, goal = self.graph, self.targets.nodes[attack.target]
        passable = np.append(~guarded, True)
        passable[attack.edges] = True
        if lengths is None:
            return graph.trace(flood(graph.forward, passable, graph.sources)[1], goal)
        return graph.route(np.where(passable, np.append(lengths, 0), np.inf), goal)


@compiled
def _safest(arcs: Arcs, costs: Floats, goals: Ints) -> Floats:
    """For each row of costs, how often the safest path from node 0 to each goal is caught."""
    caught = np.empty((len(costs), len(goals)))
    for row in range(len(costs)):
        distance = np.full(len(arcs.starts) - 1, np.inf)
        distance[0] = 0.0
        settle(arcs, costs[row], distance, len(distance))
        for at in range(len(goals)):
            caught[row, at] = -np.expm1(-distance[goals[at]])
    return caught
