"""Array types."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Flags = NDArray[np.bool_]


def ints(values: Any) -> Ints:
    """One integer type throughout, so that each kernel is compiled once."""
    return np.array(values, dtype=np.int64)


def floats(values: Any) -> Floats:
    return np.array(values, dtype=np.float64)


def offsets(keys: Ints, size: int) -> Ints:
    """Where each key's run begins, and the last ends, once `keys` is sorted."""
    return ints(np.concatenate([[0], np.cumsum(np.bincount(keys, minlength=size))]))


def resolution(payoffs: Floats) -> float:
    """Sums of these that are this close differ by rounding alone, and hide none of the least."""
    sizes = np.abs(payoffs[payoffs != 0])
    return float(min(1e-14 * sizes.max(), 1e-6 * sizes.min())) if len(sizes) else 0.0
