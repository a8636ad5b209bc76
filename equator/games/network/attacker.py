"""The attacker's side: what a strategy is proven to secure, and the paths that test it."""

from typing import NamedTuple

import numpy as np

from equator.actions.mixture import Component, Mixture
from equator.games.network.labels import Found, search_paths
from equator.games.network.targets import Targets
from equator.numerics.arrays import Flags, Floats, Ints, floats, ints
from equator.numerics.clock import Clock
from equator.numerics.graph import Graph

CERTAIN = 100.0  # the cost of an edge that is always guarded: exp(-100) is as good as 0


class Attack(NamedTuple):
    """A way to a target, given by the edges of it that may be guarded."""

    target: int
    payoff: float
    edges: Ints


class Proof(NamedTuple):
    payoff: float
    floors: Floats  # for each target: no path to it is caught less often
    attacks: list[Attack]  # the most harmful first


def escape_costs(marginals: Floats) -> Floats:
    """Swap rounding misses all of a path at most as often as independent checkpoints would."""
    with np.errstate(divide="ignore"):
        return floats(np.minimum(-np.log1p(-marginals.clip(0, 1)), CERTAIN))


class Attacker:
    """Attacks on strategies that guard only `edges`, found on the graph contracted to them."""

    def __init__(self, graph: Graph, targets: Targets, edges: Ints) -> None:
        self.graph, self.targets, self.edges = graph, targets, edges
        self.small, place = graph.contract(edges)
        self.goals = place[targets.nodes]

    def covers(self, edges: Ints) -> bool:
        return bool(np.isin(edges, self.edges).all())

    def _spread(self, component: Component) -> Floats:
        """Its marginals on the edges of the contracted graph."""
        marginals = np.zeros(self.small.edge_count)
        marginals[np.searchsorted(self.edges, component.items)] = component.units
        return marginals

    def _guards(self, mixture: Mixture) -> Flags:
        return np.array([self._spread(action) > 0 for action in mixture.components]).T.copy()

    def caught(self, mixture: Mixture, edges: Ints) -> float:
        local = np.searchsorted(self.edges, np.intersect1d(edges, self.edges))
        escapes = [np.prod(1 - self._spread(component)[local]) for component in mixture.components]
        return float(1 - mixture.probabilities @ escapes)

    def floors_by_component(self, mixture: Mixture, clock: Clock) -> Floats:
        """How often each component catches the safest path to each target, at least."""
        costs = (escape_costs(self._spread(component)) for component in mixture.components)
        clock.spend(len(mixture.components) * (3e4 + 10 * len(self.small.tails)))
        return floats([-np.expm1(-self.small.distances(row)[self.goals]) for row in costs])

    def prove(self, mixture: Mixture, clock: Clock, work: float, keep: int = 1) -> Proof:
        """Exact for one component, and for a list of actions if `work` and the clock allow.

        The proof that is always there lets the attacker see which component is in play.
        """
        shares = mixture.probabilities
        floors = shares @ self.floors_by_component(mixture, clock)
        if len(shares) > 1 and mixture.is_explicit:
            attacks = self.guess(mixture, np.inf, clock, 1)
            if self.targets.payoffs(floors).min() < attacks[0].payoff:
                needs = self.targets.needs(attacks[0].payoff) - 1e-13
                view = self.small, self.goals, needs, self._guards(mixture), shares
                found = search_paths(*view, clock, work=work, keep=keep)
                floors = np.maximum(floors, found.floors + 1e-13 * (found.floors > 0))
                attacks = self._attacks(found) + attacks
        else:
            target = int(self.targets.payoffs(floors).argmin())
            marginals = np.append(mixture.marginals(self.graph.edge_count)[self.edges], 0)
            lengths = escape_costs(marginals) if len(shares) == 1 else marginals
            arcs = self.small.route(lengths, self.goals[target])
            local = self.small.forward.edges[arcs]
            edges = self.edges[local[local < len(self.edges)]]
            payoff = self.targets.payoff(target, self.caught(mixture, edges))
            attacks = [Attack(target, payoff, edges)]
        return Proof(min(self.targets.payoffs(floors).min(), attacks[0].payoff), floors, attacks)

    def guess(self, mixture: Mixture, level: float, clock: Clock, keep: int) -> list[Attack]:
        """Attacks that hold a list of actions below `level`, by a quick search that may miss."""
        needs = self.targets.needs(level) if np.isfinite(level) else np.full(len(self.goals), 2.0)
        view = self.small, self.goals, needs, self._guards(mixture), mixture.probabilities
        return self._attacks(search_paths(*view, clock, beam=max(keep, 8), keep=keep))

    def floors(self, mixture: Mixture, work: float) -> Floats:
        """For a list of actions: how often each target's safest path is caught, at least."""
        view = np.ones(len(self.goals)), self._guards(mixture), mixture.probabilities
        return search_paths(self.small, self.goals, *view, Clock(np.inf), work=work).floors

    def _attacks(self, found: Found) -> list[Attack]:
        attacks = [
            Attack(target, self.targets.payoff(target, caught), self.edges[edges])
            for target, caught, edges in found.paths
        ]
        return sorted(attacks, key=lambda attack: attack.payoff)

    def route(self, attack: Attack, lengths: Floats, guarded: Flags) -> Ints:
        """The arcs of the shortest real path that uses no `guarded` edge beyond the attack's."""
        costs = np.where(guarded, np.inf, lengths)
        costs[attack.edges] = lengths[attack.edges]
        return ints(self.graph.route(costs, self.targets.nodes[attack.target]))
