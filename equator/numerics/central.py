"""A matrix game solved roughly, near the middle of each side's good strategies.

A simplex method answers with a corner, and the replies to a corner jump about. Replies to a point
of the central path close in on the equilibrium in far fewer rounds (Gondzio, González-Brevis and
Munari 2013). The method is Mehrotra's predictor and corrector.
"""

import numpy as np
from scipy.linalg import LinAlgError, cho_factor, cho_solve

from equator.numerics.arrays import Floats
from equator.numerics.clock import Clock
from equator.numerics.minimax import Equilibrium

MOST_STEPS = 40  # it takes about a dozen
INSIDE = 0.95  # of the way to the boundary, which keeps the point central


def central_equilibrium(payoffs: Floats, tolerance: float, clock: Clock) -> Equilibrium:
    """Rows maximize. Neither side can gain more than `tolerance`, and the rows secure `level`."""
    rows, columns = payoffs.shape
    scale = float(np.ptp(payoffs)) or 1.0
    payoffs = payoffs / scale
    defence, attack = np.full(rows, 1 / rows), np.full(columns, 1 / columns)
    # How far each attack is from the level, and each action from the ceiling.
    spare, short = defence @ payoffs, -payoffs @ attack
    spare, short = spare - spare.min() + 0.1, short - short.min() + 0.1
    for _ in range(MOST_STEPS):
        gap = attack @ spare + defence @ short
        if gap * scale <= tolerance or gap < 1e-11 or clock.expired():
            break
        weights = attack / spare
        centred = (payoffs - (payoffs @ weights / weights.sum())[:, None]) * np.sqrt(weights)
        system = centred @ centred.T
        system[np.diag_indices(rows)] += short / defence
        clock.spend(3e5 + rows * columns * (6 + rows / 40) + rows**3 / 60)
        try:
            factor = cho_factor(system, overwrite_a=True, check_finite=False)
        except LinAlgError:
            break
        even = cho_solve(factor, np.ones(rows), check_finite=False)
        wanted = -attack * spare, -defence * short
        for correcting in False, True:
            pull = wanted[0] / spare
            move = wanted[1] / defence + centred @ (pull / np.sqrt(weights))
            move = cho_solve(factor, move, check_finite=False)
            d_defence = move - even * move.sum() / even.sum()
            d_spare = d_defence @ payoffs
            d_spare -= (weights @ d_spare - pull.sum()) / weights.sum()
            d_attack = pull - weights * d_spare
            d_short = (wanted[1] - short * d_defence) / defence
            ours = _stride((defence, d_defence), (spare, d_spare))
            theirs = _stride((attack, d_attack), (short, d_short))
            if not correcting:
                left = (attack + theirs * d_attack) @ (spare + ours * d_spare)
                left += (defence + ours * d_defence) @ (short + theirs * d_short)
                aim = max(left**3 / gap**2, tolerance / scale / 2) / (rows + columns)
                wanted = aim + wanted[0] - d_attack * d_spare, aim + wanted[1] - d_defence * d_short
        defence, spare = defence + ours * d_defence, spare + ours * d_spare
        attack, short = attack + theirs * d_attack, short + theirs * d_short
    defence = defence / defence.sum()
    return Equilibrium(defence, attack / attack.sum(), scale * float((defence @ payoffs).min()))


def _stride(*moves: tuple[Floats, Floats]) -> float:
    fastest = max(float((-change / point).max()) for point, change in moves)
    return INSIDE / max(INSIDE, fastest)
