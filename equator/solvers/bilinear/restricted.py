"""A bilinear game, restricted: some components against the whole adversary."""

from collections.abc import Iterable
from functools import partial
from typing import Any

import numpy as np

from equator.actions.allowed import rounded
from equator.actions.mixture import Component, Mixture
from equator.games.bilinear.adversary import Adversary, Shares
from equator.games.bilinear.game import BilinearGame
from equator.numerics.arrays import Floats, floats
from equator.numerics.learner import Learner, level_off
from equator.numerics.minimax import Equilibrium, Minimax
from equator.solvers.effort import LEARNING
from equator.solvers.search import RestrictedGame, Search


class RestrictedOutcomes(RestrictedGame):
    def __init__(self, search: Search[Any]) -> None:
        super().__init__(search)
        self._game: BilinearGame = search.game
        adversary: Adversary = self._game.adversary
        self._adversary = adversary
        self._constants: list[float] = []
        self._rows: list[Floats] = []
        self._equilibrium = self._equilibrium._replace(attack=adversary.centre)
        learned = isinstance(adversary, Shares) and len(adversary.caps) > LEARNING.most_exact
        self._minimax = None if learned else Minimax(adversary.region, self._game.scale)

    def _enter(self, fresh: list[Component]) -> None:
        for outcomes in map(self._game.outcomes, fresh):
            self._constants.append(float(self._adversary.base @ outcomes))
            self._rows.append(self._adversary.shifts @ outcomes)
        if self._minimax is not None:
            self._minimax.add_actions(
                floats(self._constants[-len(fresh) :]), floats(self._rows[-len(fresh) :])
            )

    def solve(self) -> Mixture:
        if self._minimax is None:
            self._learn()
        else:
            self._equilibrium = self._minimax.solve(self._clock)
        return self._mixture()

    def _learn(self) -> None:
        """Let both sides learn from the last equilibrium, and take their late averages."""
        rows, constants = np.array(self._rows, np.float32), floats(self._constants)
        count, known = len(constants), len(self._equilibrium.defence)
        onto_simplex = partial(level_off, caps=np.ones(count), total=1.0)
        start = onto_simplex(np.pad(self._equilibrium.defence, (0, count - known)))
        boldness = 0.1 if known else 0.5
        defender = Learner(start, onto_simplex, boldness * np.linalg.norm(start))
        attacker = self._adversary.player(self._equilibrium.attack, boldness, self._clock)
        defence, attack, total = 0 * start, 0 * attacker.point, 0.0
        for turn in range(1, LEARNING.rounds + 1):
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
        keep = np.sort(
            np.argsort(-defence, kind="stable")[: max(8, LEARNING.most_entries // len(attack))]
        )
        keep = keep[defence[keep] > 0]
        self.actions, self._rows = [self.actions[a] for a in keep], [self._rows[a] for a in keep]
        self._constants = constants[keep].tolist()
        self._known = {action.key for action in self.actions}
        self._equilibrium = Equilibrium(defence[keep] / defence[keep].sum(), attack, level)

    def attack(self, search: Search[Any]) -> bool:
        search.offer(self._mixture())
        return False

    @property
    def _weights(self) -> Floats:
        return self._adversary.weights(self._adversary.admit(self._equilibrium.attack))

    def _add_better(self, actions: Iterable[Component], weights: Floats) -> bool:
        level = self._equilibrium.level
        enough = level + (
            1e-5 * abs(level) if self._minimax is None else 1e-9 * self._minimax.scale
        )
        return self.add(a for a in actions if weights @ self._game.outcomes(a) > enough)

    def defend(self) -> bool:
        """Reply afresh, and by local search from the actions that are played most."""
        game, weights = self._game, self._weights
        played = self._mixture()
        starts = [played.components[at] for at in np.argsort(-played.probabilities, kind="stable")]
        replies = [game.reply(weights, self._clock)]
        for start in starts[: LEARNING.restarts]:
            if self._clock.expired():
                break
            replies.append(
                game.improve(rounded(start, game.actions, self._rng), weights, self._clock)
            )
        return self._add_better(replies, weights)

    def prove(self, search: Search[Any]) -> bool:
        weights = self._weights
        played = [action for action in self._mixture().components if action.is_action]
        start = max(
            [self._game.reply(weights, self._clock), *played],
            key=lambda action: float(weights @ self._game.outcomes(action)),
        )
        reply = self._game.best_reply(
            weights, start, self._clock, search.patience, search.slack(search.value)
        )
        search.prove(reply.ceiling)
        return self._add_better([reply.action], weights)
