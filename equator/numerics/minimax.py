"""The equilibrium of a small game in which the defender's actions are listed."""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from equator.numerics.arrays import Floats
from equator.numerics.clock import Clock, Finished
from equator.numerics.linear import Program, Region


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
    """

    def __init__(self, attacks: Region, scale: float) -> None:
        self._scale = scale or 1.0
        self._fixed_rows = len(attacks.least)
        region = attacks._replace(
            lower=np.append(-np.inf, attacks.lower),
            upper=np.append(np.inf, attacks.upper),
            rows=sparse.hstack([sparse.csr_array((self._fixed_rows, 1)), attacks.rows]),
        )
        self._program = Program(np.append(1.0, np.zeros(len(attacks.lower))), region)

    def add_actions(self, constants: Floats, coefficients: Floats) -> None:
        rows = np.column_stack([np.ones(len(constants)), -coefficients / self._scale])
        self._program.add_rows(rows, constants / self._scale, np.full(len(constants), np.inf))

    def add_attacks(self, coefficients: Floats) -> None:
        """New corners of a simplex of attacks: a column each, with a row for each action."""
        zeros = np.zeros(coefficients.shape[1])
        columns = np.vstack([zeros + 1, -coefficients / self._scale])
        self._program.add_columns(zeros, zeros, zeros + np.inf, columns)

    def solve(self, clock: Clock) -> Equilibrium:
        x, prices, level = self._program.solve(clock)
        if x is None or not np.isfinite(level):
            clock.expired()
            raise Finished
        defence = prices[self._fixed_rows :].clip(0)
        return Equilibrium(defence / defence.sum(), x[1:], level * self._scale)
