"""The two payoffs of a network game, in one form."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from equator.numerics.arrays import Flags, Floats, Ints

# Sums of probabilities miss 1 by rounding, which would leave a gap of 1 at a loss of 0.
SURE = 1 - 1e-12


@dataclass(frozen=True, eq=False)
class Targets:
    """Targets, most demanding first. An attack pays the defender value x P(caught) - forfeit.

    The forfeit is the target's value under the loss payoff, and 0 under interception.
    """

    nodes: Ints
    values: Floats
    forfeits: Floats
    rows: Ints  # among the game's own targets

    @classmethod
    def ranked(cls, nodes: Ints, values: Floats, loss: bool) -> Self:
        order = np.argsort(-values if loss else values, kind="stable")
        return cls(nodes[order], values[order], values[order] * loss, order)

    def only(self, keep: Flags) -> "Targets":
        return Targets(self.nodes[keep], self.values[keep], self.forfeits[keep], self.rows[keep])

    def payoffs(self, caught: Floats | float) -> Floats:
        return self.values * np.where(np.asarray(caught) > SURE, 1.0, caught) - self.forfeits

    def payoff(self, target: int, caught: float) -> float:
        return float(self.values[target] * (1 if caught > SURE else caught) - self.forfeits[target])

    def needs(self, payoff: float) -> Floats:
        """How often every path to each target must be caught to secure the payoff."""
        return np.divide(
            payoff + self.forfeits, self.values, np.zeros(len(self.values)), where=self.values > 0
        ).clip(0)
