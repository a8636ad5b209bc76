"""Array types, and the decorator that compiles a loop over them."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Flags = NDArray[np.bool_]

Function = TypeVar("Function", bound=Callable[..., Any])


def compiled(function: Function) -> Function:
    """Compile on first use and keep the machine code on disk.

    Kernels run on one thread, so that a worker can fork, and release the GIL, so that its
    heartbeat goes on.
    """
    return cast(Function, numba.njit(cache=True, nogil=True, error_model="numpy")(function))


def ints(values: Any) -> Ints:
    """One integer type throughout, so that each kernel is compiled once."""
    return np.array(values, dtype=np.int64)


def floats(values: Any) -> Floats:
    return np.array(values, dtype=np.float64)


def offsets(keys: Ints, size: int) -> Ints:
    """Where each key's run begins, and the last ends, once `keys` is sorted."""
    return ints(np.concatenate([[0], np.cumsum(np.bincount(keys, minlength=size))]))
