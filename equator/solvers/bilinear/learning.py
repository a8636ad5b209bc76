"""No-regret learning by the adversary, against a defender who replies."""

from typing import Any

import numpy as np

from equator.actions.allowed import draw
from equator.actions.mixture import Component, Mixture
from equator.games.bilinear.adversary import Shares
from equator.solvers.effort import LEARNING
from equator.solvers.search import Search


def learn_replies(search: Search[Any]) -> None:
    """Let the adversary learn against fresh replies, and keep them all for the restricted game."""
    search.begin("refinement")
    game, adversary, clock = search.game, search.game.adversary, search.clock
    if isinstance(adversary, Shares) and adversary.is_fixed:
        return
    player = adversary.player(adversary.centre, 0.5, clock)
    rounds = int(np.clip(len(player.point), LEARNING.least_replies, LEARNING.most_replies))
    until = clock.work + 2 * search.patience
    replies: list[Component] = []
    while len(replies) < rounds and (clock.work < until or len(replies) < LEARNING.least_replies):
        replies.append(game.reply(adversary.weights(player.point), clock))
        player.learn(-(adversary.shifts @ game.outcomes(replies[-1])))
        if len(replies) % 16 == 0:
            search.offer(Mixture.of(replies, np.arange(1, len(replies) + 1)))
        search.check()
    search.restricted.add(replies[len(replies) // 8 :])
    search.restricted.solve()
    search.restricted.attack(search)


def extend_actions(search: Search[Any]) -> None:
    """Spend what is left on each action of the strategy so far, as the adversary learns."""
    search.begin("extending")
    game, adversary, clock = search.game, search.game.adversary, search.clock
    mixture = search.mixture
    player = adversary.player(adversary.centre, 0.5, clock)
    extended: list[Component] = []
    for _ in range(
        int(np.clip(len(player.point), LEARNING.least_replies, LEARNING.most_replies // 2))
    ):
        weights = adversary.weights(player.point)
        action = game.greedy(weights, clock, draw(mixture, game.actions, search.rng))
        extended.append(game.greedy(game.estimates, clock, game.improve(action, weights, clock)))
        player.learn(-(adversary.shifts @ game.outcomes(extended[-1])))
        search.check()
    search.restricted.add(extended)
    search.restricted.solve()
    search.restricted.attack(search)
