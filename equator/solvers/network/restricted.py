"""A network game, restricted: some actions against some paths."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from scipy import sparse

from equator.actions.mixture import Component, Mixture
from equator.games.covering.integer import best_cover, covering_region
from equator.games.covering.problem import Coverage
from equator.games.network.attack.attacker import Attack, escape_costs
from equator.games.network.game import Interdiction
from equator.numerics.arrays import Floats, Ints, floats, ints
from equator.numerics.minimax import Minimax, simplex
from equator.solvers.network.effort import NETWORK
from equator.solvers.search import RestrictedGame, Search


def _rows(lists: Sequence[Ints], width: int) -> Any:
    starts = np.cumsum([0, *map(len, lists)])
    columns = np.concatenate([ints([]), *lists])
    return sparse.csr_array((np.ones(len(columns)), columns, starts), (len(lists), width))


class RestrictedPaths(RestrictedGame):
    def __init__(self, search: Search[Interdiction]) -> None:
        super().__init__(search)
        self._game, self._size = search.game, search.game.actions.size
        self._minimax = Minimax(simplex(), search.game.scale)
        self._paths: list[Ints] = []
        self._goals: list[int] = []
        self._traffic = np.zeros(self._size)
        self._guarded = np.zeros(self._size, bool)

    def openings(self) -> Sequence[Component]:
        """The checkpoints spread evenly over the minimum cut."""
        rings, actions = self._game.rings(self._clock), self._game.actions
        cut = np.sort(rings.cut(len(rings.cut_sizes) - 1))
        even = Component(cut, actions.restricted(cut).nearest(np.zeros(len(cut))))
        return actions.as_actions(Mixture.pure(even)).components

    def _payoffs(self, actions: Sequence[Component], first_path: int = 0) -> Floats:
        targets, goals = self._game.targets, self._goals[first_path:]
        guards = _rows([action.items for action in actions], self._size)
        guards.data = escape_costs(self._game.detection[guards.indices])
        hits = -np.expm1(-(guards @ _rows(self._paths[first_path:], self._size).T).toarray())
        return floats(hits * targets.values[goals] - targets.forfeits[goals])

    def _enter(self, fresh: list[Component]) -> None:
        self._guarded[np.concatenate([action.items for action in fresh])] = True
        self._minimax.add_actions(np.zeros(len(fresh)), self._payoffs(fresh))

    def _add_attacks(self, attacks: Sequence[Attack], mixture: Mixture) -> bool:
        """Give each attack a real path, away from the others so that one edge stops few."""
        game, first = self._game, len(self._paths)
        attacker, in_play = game.attacker(mixture.support), np.zeros(self._size, bool)
        in_play[mixture.support] = True
        for attack in attacks[: NETWORK.paths_a_round]:
            if len(self._paths) > first and self._clock.expired():
                break
            arcs = attacker.route(attack, in_play, 1 + self._traffic**2)
            self._clock.spend(25 * len(game.graph.tails))
            edges = game.graph.forward.edges[arcs]
            edges = edges[edges != game.graph.free]
            edges = np.sort(edges[game.guardable[edges]])
            key = b"path" + np.append(edges, attack.target).tobytes()
            if key not in self._known:
                self._known.add(key)
                self._paths.append(edges)
                self._goals.append(attack.target)
                self._traffic[edges] += 1
        if len(self._paths) > first:
            self._minimax.add_attacks(self._payoffs(self.actions, first))
        return len(self._paths) > first

    def solve(self) -> Mixture:
        if not self._paths:
            even = Mixture.of(self.actions)
            attacks = self._game.attacker(even.support).guess(even, np.inf, self._clock, 4)
            self._add_attacks(attacks, even)
        self._equilibrium = self._minimax.solve(self._clock)
        return self._mixture()

    def attack(self, search: Search[Any]) -> bool:
        mixture, level = self._mixture(), self._equilibrium.level - 1e-8 * self._minimax.scale
        attacker = self._game.attacker(np.flatnonzero(self._guarded))
        attacks = attacker.guess(mixture, level, self._clock, NETWORK.paths_a_round // 2)
        # A proof can be dear, so a mixture that is known to be beaten must promise real progress.
        if not attacks or attacks[0].payoff > (3 * search.value + search.bound) / 4:
            proof = attacker.prove(
                mixture, self._clock, search.patience, NETWORK.paths_a_round // 2
            )
            search.offer(mixture, self._game.verdict(mixture, proof))
            attacks = attacks or [attack for attack in proof.attacks if attack.payoff < level]
        return self._add_attacks(attacks, mixture)

    def _coverage(self) -> tuple[Coverage, Ints, Floats, float]:
        """Catching the attack's paths as a coverage problem: its edges, weights and forfeit.

        Of the edges that lie on the same paths and in the same limit, one is enough; one that is
        already guarded is preferred, which keeps the contracted graph small.
        """
        game, shares = self._game, self._equilibrium.attack.clip(0)
        used = np.flatnonzero(shares > 1e-12)
        shares, goals = shares[used] / shares[used].sum(), ints(self._goals)[used]
        edges = np.unique(np.concatenate([self._paths[path] for path in used]))
        edges = edges[np.argsort(~self._guarded[edges], kind="stable")]
        on_paths = _rows([self._paths[path] for path in used], self._size)[:, edges].T.tocsr()
        on_paths.sort_indices()
        ends, homes = on_paths.indptr.tolist(), game.actions.tree.home[edges].tolist()
        kinds: dict[tuple[Any, bytes], int] = {}
        for at, home in enumerate(zip(homes, game.detection[edges].tolist(), strict=True)):
            kinds.setdefault((home, on_paths.indices[ends[at] : ends[at + 1]].tobytes()), at)
        keep = ints(list(kinds.values()))
        self._clock.spend(1e6 + 500 * len(edges))
        catches = on_paths[keep].multiply(game.detection[edges[keep], None])
        coverage = Coverage(catches, game.actions.restricted(edges[keep]))
        weights = shares * game.targets.values[goals]
        return coverage, edges[keep], weights, float(shares @ game.targets.forfeits[goals])

    def _completed(self, edges: Ints) -> Component:
        """Spare checkpoints go to the edges that the equilibrium guards most."""
        pool = np.union1d(edges, np.flatnonzero(self._guarded))
        gains = self._mixture().marginals(self._size)[pool] + 2 * np.isin(pool, edges)
        base = self._game.actions.restricted(pool).best_base(gains)
        return Component(pool[base.items], base.units)

    def defend(self) -> bool:
        coverage, edges, weights, forfeit = self._coverage()
        enough = self._equilibrium.level + forfeit + 1e-8 * self._minimax.scale
        better = []
        for attempt in range(4 * NETWORK.replies_a_round):
            jitter = self._rng.exponential(size=len(weights)) ** min(1, attempt / 8)
            action = coverage.greedy(weights * jitter, self._clock)
            action = coverage.greedy(weights, self._clock, action)
            action = coverage.improve(action, weights, self._clock)
            if weights @ coverage.reached(action) > enough:
                better.append(edges[action.items])
            if len(better) == NETWORK.replies_a_round or self._clock.expired():
                break
        return self.add(map(self._completed, better))

    def prove(self, search: Search[Any]) -> bool:
        coverage, edges, weights, forfeit = self._coverage()
        level = self._equilibrium.level
        region = covering_region(coverage.matrix.T, coverage.actions)
        start, slack = coverage.reply(weights, self._clock), search.slack(level)
        reply = best_cover(region, weights, start, self._clock, search.patience, slack)
        search.prove(reply.ceiling - forfeit)
        gain = float(weights @ coverage.reached(reply.action)) - forfeit - level
        return gain > 1e-8 * self._minimax.scale and self.add(
            [self._completed(edges[reply.action.items])]
        )
