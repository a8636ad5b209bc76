"""A game with shortfall, restricted: some actions against some sets of items that are hit."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from equator.actions.mixture import Component, Mixture
from equator.games.effort import REPLIES
from equator.games.reach.game import Reach
from equator.games.shortfall.game import Sabotage
from equator.numerics.arrays import Floats, Ints, floats
from equator.numerics.minimax import Minimax, simplex
from equator.solvers.effort import LEARNING
from equator.solvers.search import RestrictedGame, Search


class RestrictedHits(RestrictedGame):
    def __init__(self, search: Search[Sabotage]) -> None:
        super().__init__(search)
        self._game, self._hits = search.game, dict[bytes, Ints]()
        self._minimax = Minimax(simplex(), search.game.scale)

    def _payoff(self, action: Component, hit: Ints) -> float:
        game = self._game
        self._clock.spend(
            1e4
            + 3 * len(action.items) * game.reach.nnz / game.actions.size
            + 2 * len(game.estimates)
        )
        return float(game.estimates @ game.reached(action, hit))

    def _enter(self, fresh: list[Component]) -> None:
        rows = [[self._payoff(action, hit) for hit in self._hits.values()] for action in fresh]
        self._minimax.add_actions(np.zeros(len(fresh)), floats(rows))

    def _add_hit(self, hit: Ints) -> bool:
        if hit.tobytes() in self._hits:
            return False
        self._hits[hit.tobytes()] = hit
        self._minimax.add_attacks(floats([[self._payoff(action, hit)] for action in self.actions]))
        return True

    def solve(self) -> Mixture:
        if not self._hits:
            self._add_hit(self._game.worst(Mixture.of(self.actions), self._clock, 0).hit)
        self._equilibrium = self._minimax.solve(self._clock)
        return self._mixture()

    def attack(self, search: Search[Any]) -> bool:
        mixture, level = self._mixture(), self._equilibrium.level - 1e-8 * self._minimax.scale
        harm = self._game.worst(mixture, self._clock, 0)
        # A proof can be dear, and is of no use for a mixture that greedy shows to be no better.
        if harm.floor < harm.payoff and harm.payoff > min(level, search.value):
            harm = self._game.worst(mixture, self._clock, REPLIES.shortfall_work)
        search.offer(mixture, self._game.verdict(harm))
        return harm.payoff < level and self._add_hit(harm.hit)

    def _played(self) -> tuple[list[Ints], Floats]:
        shares = self._equilibrium.attack.clip(0)
        hits = [hit for hit, share in zip(self._hits.values(), shares, strict=False) if share > 0]
        return hits, shares[shares > 0] / shares.sum()

    def _opponent(self) -> tuple[Reach, bool]:
        """What the defender must reply to, and whether exactly so or only item by item."""
        game, (hits, shares) = self._game, self._played()
        exact = len(hits) * game.reach.nnz <= LEARNING.most_copied_entries
        self._clock.spend((5e5 + 30 * game.reach.nnz) * (len(hits) if exact else 1))
        if exact:
            return game.against(hits, shares), True
        often = np.bincount(
            np.concatenate(hits), np.repeat(shares, list(map(len, hits))), game.actions.size
        )
        return game.weakened(floats(often)), False

    def _add_better(self, actions: Iterable[Component]) -> bool:
        (hits, shares), enough = (
            self._played(),
            self._equilibrium.level + 1e-8 * self._minimax.scale,
        )
        return self.add(a for a in actions if shares @ [self._payoff(a, h) for h in hits] > enough)

    def defend(self) -> bool:
        game, played = self._opponent()[0], self._mixture()
        starts = np.argsort(-played.probabilities, kind="stable")[: LEARNING.restarts // 3]
        moved = [game.improve(played.components[at], game.estimates, self._clock) for at in starts]
        return self._add_better([game.reply(game.estimates, self._clock), *moved])

    def prove(self, search: Search[Any]) -> bool:
        game, exact = self._opponent()
        if not exact:
            return False
        start, slack = game.reply(game.estimates, self._clock), search.slack(search.value)
        reply = game.best_reply(game.estimates, start, self._clock, search.patience, slack)
        search.prove(reply.ceiling)
        return self._add_better([reply.action])
