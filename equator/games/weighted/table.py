"""Double oracle's table for a weighted game: some components against the whole adversary."""

from collections.abc import Iterable
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from equator.arrays import Floats, floats
from equator.clock import Clock
from equator.games.weighted.adversary import Shares
from equator.learner import Learner
from equator.matroids.tree import level_off
from equator.minimax import Equilibrium, Minimax
from equator.mixture import Component, Mixture
from equator.search import Search

if TYPE_CHECKING:
    from equator.games.weighted.game import WeightedGame

# With more outcomes than this, the table's dense LP is slower than learning its equilibrium.
MOST_EXACT = 400
MOST_ENTRIES = 20_000_000


class WeightedTable:
    def __init__(self, game: "WeightedGame", clock: Clock) -> None:
        self._game, self._clock, self._adversary = game, clock, game.adversary
        self.actions: list[Component] = []
        self._known: set[bytes] = set()
        self._constants: list[float] = []
        self._rows: list[Floats] = []
        self._equilibrium = Equilibrium(np.zeros(0), game.adversary.centre, -np.inf)
        learned = isinstance(game.adversary, Shares) and len(game.adversary.caps) > MOST_EXACT
        self._minimax = None if learned else Minimax(game.adversary.region, game.scale)

    def add(self, actions: Iterable[Component]) -> bool:
        first = len(self.actions)
        for action in actions:
            if action.key not in self._known:
                outcomes = self._game.outcomes(action)
                self._known.add(action.key)
                self.actions.append(action)
                self._constants.append(float(self._adversary.base @ outcomes))
                self._rows.append(self._adversary.shifts @ outcomes)
        if self._minimax is not None and len(self.actions) > first:
            self._minimax.add_actions(floats(self._constants[first:]), floats(self._rows[first:]))
        return len(self.actions) > first

    def solve(self) -> Mixture:
        if self._minimax is None:
            self._learn()
        else:
            self._equilibrium = self._minimax.solve(self._clock)
        return self._mixture()

    def _mixture(self) -> Mixture:
        defence = self._equilibrium.defence
        return Mixture.of(self.actions[: len(defence)], defence)

    def _learn(self, rounds: int = 120) -> None:
        """Let both sides learn from the last equilibrium, and take their late averages."""
        rows, constants = np.array(self._rows, np.float32), floats(self._constants)
        count, known = len(constants), len(self._equilibrium.defence)
        onto_simplex = partial(level_off, caps=np.ones(count), total=1.0)
        start = onto_simplex(np.pad(self._equilibrium.defence, (0, count - known)))
        boldness = 0.1 if known else 0.5
        defender = Learner(start, onto_simplex, boldness * np.linalg.norm(start))
        attacker = self._adversary.player(self._equilibrium.attack, boldness, self._clock)
        defence, attack, total = 0 * start, 0 * attacker.point, 0.0
        for turn in range(1, rounds + 1):
            defender.learn(constants + rows @ attacker.point.astype(np.float32))
            attacker.learn(-floats(defender.point.astype(np.float32) @ rows))
            defence += turn**3 * defender.point
            attack += turn**3 * attacker.point
            total += turn**3
            self._clock.spend(1e5 + 0.4 * rows.size + 60 * len(attack))
            if self._clock.expired():
                break
        defence, attack = defence / total, attack / total
        level = float(np.max(constants + floats(rows @ attack.astype(np.float32))))
        defence[defence < 1e-3 * defence.max()] = 0
        # Only as many as fit in memory are kept, the most played first.
        keep = np.sort(np.argsort(-defence, kind="stable")[: max(8, MOST_ENTRIES // len(attack))])
        keep = keep[defence[keep] > 0]
        self.actions, self._rows = [self.actions[a] for a in keep], [self._rows[a] for a in keep]
        self._constants = constants[keep].tolist()
        self._known = {action.key for action in self.actions}
        self._equilibrium = Equilibrium(defence[keep] / defence[keep].sum(), attack, level)

    def attack(self, search: Search) -> bool:
        search.offer(self._mixture())
        return False

    @property
    def _weights(self) -> Floats:
        return self._adversary.weights(self._adversary.admit(self._equilibrium.attack))

    def _add_better(self, actions: Iterable[Component], weights: Floats) -> bool:
        level = self._equilibrium.level
        enough = level + (1e-5 * abs(level) if self._minimax is None else 1e-9 * self._game.scale)
        return self.add(a for a in actions if weights @ self._game.outcomes(a) > enough)

    def defend(self) -> bool:
        """Reply afresh, and by local search from the actions that are played most."""
        game, weights = self._game, self._weights
        played = self._mixture()
        starts = [played.components[at] for at in np.argsort(-played.probabilities, kind="stable")]
        replies = [game.reply(weights, self._clock)]
        for start in starts[:12]:
            if self._clock.expired():
                break
            replies.append(game.improve(game.matroid.draw(start, game.rng), weights, self._clock))
        return self._add_better(replies, weights)

    def prove(self, search: Search) -> bool:
        weights = self._weights
        played = [action for action in self._mixture().components if action.is_action]
        start = max(
            [self._game.reply(weights, self._clock), *played],
            key=lambda action: float(weights @ self._game.outcomes(action)),
        )
        reply = self._game.best_reply(weights, start, search)
        search.prove(reply.ceiling)
        return self._add_better([reply.action], weights)
