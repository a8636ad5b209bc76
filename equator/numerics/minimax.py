"""The equilibrium of a small game in which the defender's actions are listed."""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from equator.numerics.arrays import Floats
from equator.numerics.clock import Clock, Finished
from equator.numerics.linear import Program, Region

# Payoffs are clipped to this many times the scale, which costs about its inverse in accuracy.
WIDEST = 1e7
# How far below the largest payoff the level may be before HiGHS's tolerances show in it.
FINEST = 1e4


class Equilibrium(NamedTuple):
    defence: Floats  # a probability for each action
    attack: Floats  # a point of the adversary's region
    level: float


def simplex(size: int = 0) -> Region:
    ones = np.ones(size)
    return Region(0 * ones, ones, sparse.csr_array(ones[None]), np.ones(1), np.ones(1))


class Minimax:
    """min over attacks of max over actions of `constant + coefficients @ attack`, as one LP.

    Its first column is the level, and its last rows are the actions, priced by the defence.
    `scale` is the size of the payoffs that decide the equilibrium, as far as that is known.
    """

    def __init__(self, attacks: Region, scale: float) -> None:
        self._attacks, self._fixed_rows = attacks, len(attacks.least)
        self._constants, self._payoffs = np.zeros(0), np.zeros((0, len(attacks.lower)))
        self._restart(scale or 1.0)

    def _restart(self, scale: float) -> None:
        self.scale, attacks = scale, self._attacks
        region = attacks._replace(
            lower=np.append(-np.inf, attacks.lower),
            upper=np.append(np.inf, attacks.upper),
            rows=sparse.hstack([sparse.csr_array((self._fixed_rows, 1)), attacks.rows]),
        )
        self._program = Program(np.append(1.0, np.zeros(len(attacks.lower))), region)
        self._add_rows(self._constants, self._payoffs)

    def _scaled(self, payoffs: Floats) -> Floats:
        return (payoffs / self.scale).clip(-WIDEST, WIDEST)

    def _add_rows(self, constants: Floats, payoffs: Floats) -> None:
        rows = np.column_stack([np.ones(len(constants)), -self._scaled(payoffs)])
        self._program.add_rows(rows, self._scaled(constants), np.full(len(constants), np.inf))

    def add_actions(self, constants: Floats, coefficients: Floats) -> None:
        self._constants = np.append(self._constants, constants)
        self._payoffs = np.vstack([self._payoffs, coefficients])
        self._add_rows(constants, coefficients)

    def add_attacks(self, coefficients: Floats) -> None:
        """New corners of a simplex of attacks: a column each, with a row for each action."""
        self._payoffs = np.hstack([self._payoffs, coefficients])
        zeros = np.zeros(coefficients.shape[1])
        columns = np.vstack([zeros + 1, -self._scaled(coefficients)])
        self._program.add_columns(zeros, zeros, zeros + np.inf, columns)

    def solve(self, clock: Clock) -> Equilibrium:
        """Payoffs that dwarf the level are clipped, and it is found again at its own scale."""
        sizes = np.abs(np.append(self._payoffs, self._constants))
        least, most = (sizes[sizes > 0].min(), sizes.max()) if sizes.any() else (self.scale,) * 2
        for _ in range(12):
            x, prices, level = self._program.solve(clock)
            if x is None or not np.isfinite(level):
                clock.troubled |= not clock.expired()
                raise Finished
            # A level that is too small for the LP to see is at most its tolerance.
            level *= self.scale
            size = max(abs(level), least, 1e-8 * self.scale)
            fine = max(most, self.scale) <= FINEST * min(size, self.scale)
            if fine or size / 10 <= self.scale <= size * 10:
                break
            if len(self._attacks.lower) < self._payoffs.shape[1]:
                self._attacks = simplex(self._payoffs.shape[1])
            self._restart(size)
        assert x is not None
        defence, attack = prices[self._fixed_rows :].clip(0), x[1:]
        if most > self.scale * WIDEST:
            defence, attack = self._trusted(defence, attack)
        return Equilibrium(defence / defence.sum(), attack, level)

    def _trusted(self, defence: Floats, attack: Floats) -> tuple[Floats, Floats]:
        """Each side's slivers of play that are far worse for it than the clipped payoffs said."""
        over = self._payoffs / (self.scale * WIDEST)
        ruinous = (-over.min(axis=1, initial=0) > 1) & (defence < FINEST / WIDEST)
        futile = (over.max(axis=0, initial=0) > 1) & (attack < FINEST / WIDEST)
        kept = attack * ~futile
        return defence * ~ruinous, kept * (attack.sum() / kept.sum() if kept.any() else 1)
