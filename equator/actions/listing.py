"""Every base of a small actions."""

import math
from itertools import combinations, combinations_with_replacement

import numpy as np

from equator.actions.allowed import Actions
from equator.actions.mixture import Component


def all_bases(actions: Actions, most: int) -> list[Component] | None:
    """None if that would mean trying more than `most` sets."""
    items = np.flatnonzero(actions.caps).tolist()
    rank = int(actions.best_base(np.ones(actions.size)).units.sum())
    repeats = bool(np.any(actions.caps > 1))
    pool = len(items) + (rank - 1) * repeats
    if rank > 200 or math.comb(pool, rank) > most:
        return None
    sets = (combinations_with_replacement if repeats else combinations)(items, rank)
    return [base for base in map(Component.of, sets) if actions.allows(base)]
