"""Column generation on the edges that the relaxation chose, for any rules and any misses.

It is double oracle with three changes that suit these games, whose equilibria mix hundreds of
nearly equal paths. The graph is contracted. The restricted game is solved only as finely as the
round deserves, at a central point. And each reply is to an attacker who has already seen the
round's earlier ones, so that they complement one another.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache

import numpy as np
from threadpoolctl import ThreadpoolController

from equator.actions.mixture import Mixture
from equator.games.network.game import Interdiction
from equator.numerics.arrays import Ints
from equator.solvers.effort import SEARCH
from equator.solvers.network.effort import MIXING
from equator.solvers.network.mixer import Mixer
from equator.solvers.search import Search


@cache
def _thread_pools() -> ThreadpoolController:
    return ThreadpoolController()


@contextmanager
def on_one_thread() -> Iterator[None]:
    """NumPy and SciPy each have a pool of threads, and the two get in each other's way."""
    with _thread_pools().limit(limits=1, user_api="blas"):
        yield


@on_one_thread()
def mix(search: Search[Interdiction], edges: Ints, start: Mixture) -> Mixture:
    """From those actions, until neither side has a better reply, or the gap stalls."""
    search.begin("mixing actions")
    game, clock, mixer = search.game, search.clock, Mixer(search, edges)
    attacker = game.attacker(edges, only=True)
    attacks = [
        a for at in (np.inf, search.bound) for a in attacker.guess(start, at, clock, MIXING.beam)
    ]
    mixer.add(start.components, attacks)
    unsettled = search.bound - max(search.value, game.baseline)
    began, gap, proving = clock.work, search.gap, 0.0
    review = began + MIXING.patience * search.patience
    while True:
        mixture, level = mixer.solve(MIXING.roughness * unsettled)
        attacks = attacker.guess(mixture, level, clock, MIXING.beam)
        worst = attacks[0].payoff if attacks else level
        # A proof can be dear, so it must promise progress, and take at most half of the work.
        promising = worst > search.value and proving <= (clock.work - began) / 2
        if promising or not attacks or clock.work >= review:
            proving -= clock.work
            proof = attacker.prove(
                mixture, clock, MIXING.proof_patience * search.patience, MIXING.beam
            )
            search.offer(mixture, game.verdict(mixture, proof))
            attacks += proof.attacks
            worst, proving = min(worst, proof.attacks[0].payoff), proving + clock.work
        search.check()
        replies, best = mixer.replies()
        mixer.prune()
        close = max(search.slack(level), game.resolution, 1e-8 * abs(level))
        settled = unsettled <= close
        unsettled = max(min(best, search.bound) - worst, unsettled / 4)
        fresh = mixer.add(replies, attacks)
        if settled and (unsettled <= close or not fresh):
            return mixture
        if clock.work >= review:
            if search.gap > (1 - SEARCH.least_progress) * gap:
                return mixture
            gap, review = search.gap, 2 * clock.work - began
