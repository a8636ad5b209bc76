"""What a strategy secures without each of its items, where there is no quicker way to tell."""

from collections.abc import Callable, Iterator

import numpy as np

from equator.actions.mixture import Mixture
from equator.games.protocols import Verdict
from equator.numerics.arrays import Floats
from equator.numerics.clock import Clock


def one_by_one(
    evaluate: Callable[[Mixture, Clock], Verdict], mixture: Mixture, clock: Clock
) -> Floats:
    """For each item of the support. Those that the clock leaves no time for are NaN."""
    payoffs = np.full(len(mixture.support), np.nan)
    for at in most_used_first(mixture, clock):
        parts = tuple(c.without(mixture.support[at]) for c in mixture.components)
        payoffs[at] = evaluate(Mixture(parts, mixture.probabilities), clock).payoff
    return payoffs


def most_used_first(mixture: Mixture, clock: Clock) -> Iterator[int]:
    """Positions in the support, until the clock runs out."""
    marginals = mixture.marginals(int(mixture.support.max(initial=0)) + 1)[mixture.support]
    for at in np.argsort(-marginals, kind="stable").tolist():
        if clock.expired():
            return
        yield at
