"""Every base of a small matroid."""

import math
from itertools import combinations, combinations_with_replacement

import numpy as np

from equator.mixture import Component
from equator.protocols import Matroid


def all_bases(matroid: Matroid, most: int) -> list[Component] | None:
    """None if that would mean trying more than `most` sets."""
    items = np.flatnonzero(matroid.caps).tolist()
    rank = int(matroid.best_base(np.ones(matroid.size)).units.sum())
    repeats = bool(np.any(matroid.caps > 1))
    pool = len(items) + (rank - 1) * repeats
    if rank > 200 or math.comb(pool, rank) > most:
        return None
    sets = (combinations_with_replacement if repeats else combinations)(items, rank)
    return [base for base in map(Component.of, sets) if matroid.allows(base)]
