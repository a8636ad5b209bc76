"""A binary min-heap in two arrays, which a kernel can keep from one call to the next."""

import numpy as np

from equator.numerics.arrays import Floats, Ints
from equator.numerics.kernels import compiled


@compiled
def push(keys: Floats, values: Ints, size: int, key: float, value: int) -> int:
    """Returns the new size."""
    at = size
    while at > 0 and keys[(at - 1) >> 1] > key:
        above = (at - 1) >> 1
        keys[at], values[at] = keys[above], values[above]
        at = above
    keys[at], values[at] = key, value
    return size + 1


@compiled
def pop(keys: Floats, values: Ints, size: int) -> int:
    """Removes the least entry, which is at position 0. Returns the new size."""
    size -= 1
    key, value, at, child = keys[size], values[size], 0, 1
    while child < size:
        if child + 1 < size and keys[child + 1] < keys[child]:
            child += 1
        if keys[child] >= key:
            break
        keys[at], values[at] = keys[child], values[child]
        at, child = child, 2 * child + 1
    keys[at], values[at] = key, value
    return size


@compiled
def ranking(keys: Floats) -> Ints:
    """Positions by falling key. Numba's own argsort takes seconds to compile."""
    heap, values, size = np.empty(len(keys)), np.empty(len(keys), np.int64), 0
    for at, key in enumerate(keys):
        size = push(heap, values, size, -key, at)
    order = np.empty(size, np.int64)
    for at in range(len(keys)):
        order[at] = values[0]
        size = pop(heap, values, size)
    return order
