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

from equator.actions.allowed import draw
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
def _on_one_thread() -> Iterator[None]:
    """NumPy and SciPy each have a pool of threads, and the two get in each other's way."""
    with _thread_pools().limit(limits=1, user_api="blas"):
        yield


@_on_one_thread()
def weigh_draws(search: Search[Interdiction], point: Mixture) -> None:
    """Play swap roundings of the point (Wilder 2018, Theorem 3), each as often as is best.

    A point is only proven to do as well as independent checkpoints, which waste much where a path
    crosses two cuts that are guarded in part. Its draws can be valued exactly.
    """
    game, clock = search.game, search.clock
    short = search.bound - search.value
    if point.is_explicit or short <= MIXING.fair_point * (search.bound - game.baseline):
        return
    search.begin("sampling")
    drawn = Mixture.of(draw(point, game.actions, search.rng) for _ in range(MIXING.draws))
    edges = np.union1d(point.support, game.fillers)
    mixer, attacker = Mixer(search, edges), game.attacker(edges, only=True)
    attacks, until = attacker.guess(drawn, np.inf, clock, MIXING.beam), clock.work + search.patience
    mixer.add(drawn.components, attacks)
    while True:
        mixture, level = mixer.solve(MIXING.roughness * short / 4)
        attacks = attacker.guess(mixture, level, clock, MIXING.beam)
        if not attacks or attacks[0].payoff > level - short / 20 or clock.work > until:
            proof = attacker.prove(mixture, clock, search.patience, MIXING.beam)
            search.offer(mixture, game.verdict(mixture, proof))
            attacks += proof.attacks
            if proof.payoff > level - short / 20 or clock.work > until:
                return
        search.check()
        if not mixer.add([], attacks):
            return


@_on_one_thread()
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
