"""Which items reach which elements, and the closed forms of the multilinear extension."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from equator.numerics.arrays import Floats, Ints, floats, ints
from equator.numerics.kernels import compiled


class Incidence(NamedTuple):
    """A sparse matrix of probabilities, row by row."""

    starts: Ints
    columns: NDArray[np.uint32]  # unsigned, so that kernels need not test for negative indices
    chances: Floats


def incidence(matrix: Any) -> Incidence:
    rows = sparse.csr_array(matrix)
    return Incidence(ints(rows.indptr), rows.indices.astype(np.uint32), floats(rows.data))


@compiled
def missed(reach: Incidence, items: Ints, units: Floats, elements: int) -> Floats:
    """Each element's chance of not being reached, at most, when the point is swap-rounded.

    An item's whole units are certain, and its fraction is one more unit with that probability.
    """
    miss = np.ones(elements)
    for at, item in enumerate(items):
        whole = int(units[at])
        fraction = units[at] - whole
        for entry in range(reach.starts[item], reach.starts[item + 1]):
            chance = reach.chances[entry]
            factor = 1 - fraction * chance
            if whole:
                factor *= (1 - chance) ** whole
            miss[reach.columns[entry]] *= factor
    return miss


@compiled
def gain_of(reach: Incidence, item: int, residuals: Floats) -> float:
    """What one more unit gains, when `residuals` is each element's weight times its miss."""
    gain = 0.0
    for entry in range(reach.starts[item], reach.starts[item + 1]):
        gain += reach.chances[entry] * residuals[reach.columns[entry]]
    return gain


@compiled
def gradient(reach: Incidence, point: Floats, residuals: Floats) -> tuple[Floats, Floats]:
    """The multilinear extension's gradient, and how each item's gain decays unit by unit."""
    gains, decay = np.zeros(len(point)), np.zeros(len(point))
    for item in range(len(point)):
        fraction = point[item] - np.floor(point[item])
        gain = second = 0.0
        for entry in range(reach.starts[item], reach.starts[item + 1]):
            chance = reach.chances[entry]
            term = chance * residuals[reach.columns[entry]]
            if fraction:
                term /= 1 - fraction * chance
            gain += term
            second += term * (1 - chance)
        gains[item] = gain
        decay[item] = second / gain if gain > 0 else 0.0
    return gains, decay


@compiled
def add_omissions(
    reach: Incidence, items: Ints, units: Floats, share: float, elements: int, losses: Floats
) -> None:
    """Add to each entry `share` of the chance that its item alone reaches its element."""
    miss, certain = np.ones(elements), np.zeros(elements, np.int64)
    for adding in (False, True):
        for at, item in enumerate(items):
            whole = int(units[at])
            for entry in range(reach.starts[item], reach.starts[item + 1]):
                chance, element = reach.chances[entry], reach.columns[entry]
                factor = (1 - (units[at] - whole) * chance) * (1 - chance) ** whole
                sure = factor < 1e-30
                if not adding:
                    certain[element] += sure
                    miss[element] *= 1.0 if sure else factor
                elif certain[element] == sure:
                    losses[entry] += share * miss[element] * (1.0 if sure else 1 / factor - 1)
