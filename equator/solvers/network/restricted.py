"""A network game, restricted: some actions against some paths."""

from collections import Counter
from collections.abc import Sequence
from typing import Any

import numpy as np

from equator.actions.mixture import Component, Mixture
from equator.actions.room import fill
from equator.games.covering.branching import Wear, branch_and_bound
from equator.games.covering.integer import Reply, best_cover, covering_region
from equator.games.covering.problem import Coverage
from equator.games.covering.tangents import Relaxation
from equator.games.effort import REPLIES
from equator.games.network.attack.attacker import escape_costs
from equator.games.network.attack.replies import Attack
from equator.games.network.game import Interdiction
from equator.numerics.arrays import Floats, Ints, floats, ints
from equator.numerics.minimax import Minimax, simplex
from equator.solvers.network.effort import NETWORK
from equator.solvers.network.mixer import rows_of
from equator.solvers.search import RestrictedGame, Search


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
        cut = np.union1d(rings.cut(len(rings.cut_sizes) - 1), self._game.fillers)
        even = Component(cut, actions.restricted(cut).nearest(np.zeros(len(cut))))
        return [*actions.as_actions(Mixture.pure(even)).components] or [actions.cheapest]

    def _payoffs(self, actions: Sequence[Component], first_path: int = 0) -> Floats:
        targets, goals = self._game.targets, self._goals[first_path:]
        guards = rows_of([action.items for action in actions], self._size)
        guards.data = escape_costs(self._game.detection[guards.indices])
        hits = -np.expm1(-(guards @ rows_of(self._paths[first_path:], self._size).T).toarray())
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

        Of the edges that lie on the same paths and in the same limits, the cheapest is enough, or
        the cheapest few if they can miss. One that is already guarded is preferred, which keeps
        the contracted graph small.
        """
        game, shares = self._game, self._equilibrium.attack.clip(0)
        used, rules = np.flatnonzero(shares > 1e-12), game.actions
        shares, goals = shares[used] / shares[used].sum(), ints(self._goals)[used]
        paths = [self._paths[path] for path in used]
        edges = np.unique(np.concatenate([game.fillers, *paths]))
        edges = edges[np.lexsort((~self._guarded[edges], rules.room.prices[edges]))]
        on_paths = rows_of(paths, self._size)[:, edges].T.tocsr()
        on_paths.sort_indices()
        ends, keep = on_paths.indptr.tolist(), np.isin(edges, game.fillers)
        met: Counter[tuple[int, float, bytes]] = Counter()
        sorts = zip(rules.room.home[edges].tolist(), game.detection[edges].tolist(), strict=True)
        for at, (home, chance) in enumerate(sorts):
            met[key := (home, chance, on_paths.indices[ends[at] : ends[at + 1]].tobytes())] += 1
            keep[at] |= met[key] <= (1 if chance == 1 else rules.budget)
        self._clock.spend(1e6 + 500 * len(edges))
        catches = on_paths[keep].multiply(game.detection[edges[keep], None])
        coverage = Coverage(catches, rules.restricted(edges[keep]))
        weights = shares * game.targets.values[goals]
        return coverage, edges[keep], weights, float(shares @ game.targets.forfeits[goals])

    def _completed(self, edges: Ints) -> Component:
        """Spare checkpoints go to the edges that the equilibrium guards most."""
        pool = np.union1d(np.append(edges, self._game.fillers), np.flatnonzero(self._guarded))
        gains, rules = (
            self._mixture().marginals(self._size)[pool],
            self._game.actions.restricted(pool),
        )
        units = ints(np.isin(pool, edges))
        spare = rules.spare(Component.at(units))
        units += fill(gains, np.ones(len(pool)), rules.caps - units, rules.room, spare)
        return Component.of(pool[units > 0])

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
        reply = self._best_reply(coverage, weights, search.patience, search.slack(level))
        search.prove(reply.ceiling - forfeit)
        gain = float(weights @ coverage.reached(reply.action)) - forfeit - level
        better = gain > 1e-8 * self._minimax.scale
        return better and self.add([self._completed(edges[reply.action.items])])

    def _best_reply(self, coverage: Coverage, weights: Floats, work: float, slack: float) -> Reply:
        clock, rules = self._clock, coverage.actions
        start = coverage.reply(weights, clock)
        if coverage.is_certain:
            region = covering_region(coverage.matrix.T, rules)
            # The program's tolerances can hide a tiny price beside a vast one.
            if rules.allows(
                (reply := best_cover(region, weights, start, clock, work, slack)).action
            ):
                return reply
        tangents = Relaxation(coverage, start)
        ceilings = [tangents.step(weights, clock)[0] for _ in range(REPLIES.tangent_steps)]
        ceiling = min(ceilings, key=lambda ceiling: ceiling.top)
        incumbent = start, float(weights @ coverage.reached(start))
        wear = Wear(coverage.matrix, weights)
        return branch_and_bound(wear, rules, incumbent, ceiling, clock, work)
