"""What a plan is worth once the adversary's weights are known, in one form for every game.

It is a sum over rows of a weight times a share. In a *ladder* the share is the best among the
items placed: a scenario's saving, or cover that is certain. In a row of *chances* it is the chance
that some unit gets through.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from equator.games.covering.incidence import Incidence, incidence
from equator.games.impact.detections import Detections
from equator.numerics.arrays import Floats, Ints, floats, ints, offsets


class Rows(NamedTuple):
    """A ladder's entries are in order of falling share."""

    starts: Ints
    items: NDArray[np.uint32]
    shares: Floats
    weights: Floats

    def matrix(self, size: int) -> Any:
        return sparse.csr_array((self.shares, self.items, self.starts), (len(self.weights), size))


def rows_of(matrix: Any, weights: Floats) -> Rows:
    return Rows(*incidence(matrix), floats(weights))


@dataclass(frozen=True)
class Demand:
    size: int
    ladders: Rows
    chances: Rows

    @cached_property
    def by_item(self) -> tuple[Incidence, Incidence]:
        ladders, chances = (rows.matrix(self.size).T for rows in (self.ladders, self.chances))
        return incidence(ladders), incidence(chances)

    @property
    def entries(self) -> int:
        return len(self.ladders.items) + len(self.chances.items)

    @cached_property
    def total(self) -> float:
        return float(self.ladders.weights.sum() + self.chances.weights.sum())

    @cached_property
    def is_cover(self) -> bool:
        """Whether every row is simply covered or not."""
        return not len(self.chances.items) and bool(np.all(self.ladders.shares == 1))

    @cached_property
    def grain(self) -> float:
        """A step of which every plan's worth is a whole number, or 0. Bounds round down to it."""
        if len(self.chances.items) or not len(self.ladders.items):
            return 0.0
        amounts = self.ladders.shares * np.repeat(
            self.ladders.weights, np.diff(self.ladders.starts)
        )
        top = grain = float(amounts.max())
        # Euclid's algorithm, on all of them at once.
        while grain > 1e-7 * top:
            left = np.abs(amounts - np.rint(amounts / grain) * grain)
            if left.max() <= 1e-13 * top:
                return grain
            grain = top / round(top / max(left[left > 1e-13 * top].min(), 1e-9 * top))
        return 0.0


def of_impacts(seen: Detections, weights: Floats, loss: float) -> tuple[Demand, float]:
    """What sensors save of the weighted impacts, and the payoff without any.

    An impact that alone is far worse than a known plan's `loss` is cut down. That changes no plan
    that is as good, and a vast figure for going undetected no longer swamps the others' digits.
    """
    with np.errstate(divide="ignore", over="ignore"):
        undetected = np.minimum(seen.undetected, 2 ** np.ceil(np.log2(2 * loss / weights)))
    undetected[weights == 0] = 0
    saved = undetected[seen.scenarios] - seen.impacts
    kept = saved > 0
    ladders = _ladders(seen.scenarios[kept], seen.sensors[kept], saved[kept], weights)
    return _of_ladders(ladders, len(seen.sensor_starts) - 1), -float(weights @ undetected)


def of_covers(seen: Detections, level: float) -> Demand:
    """A row for each scenario that could cost more than the level, with the sensors that help."""
    kept = (seen.impacts <= level) & (seen.undetected > level)[seen.scenarios]
    rows, ones = seen.scenarios[kept], np.ones(len(seen.undetected))
    ladders = _ladders(rows, seen.sensors[kept], np.ones(len(rows)), ones)
    return _of_ladders(ladders, len(seen.sensor_starts) - 1)


def of_reach(matrix: Any, weights: Floats) -> Demand:
    """`matrix` has a row for each item. Neighbours whose certain covers nest become one ladder.

    That is how cover that fades with distance is written, and it shrinks by the number of steps.
    """
    rows = sparse.csr_array(matrix.T)
    sizes = np.diff(rows.indptr)
    counted, certain = (weights > 0) & (sizes > 0), rows.minimum(1).floor().sum(1) == sizes
    covers, sizes = rows[counted & certain], sizes[counted & certain]
    shared = covers[:-1].multiply(covers[1:]).sum(1) if len(sizes) else sizes
    nested = max(shared == sizes[1:], shared == sizes[:-1], key=np.count_nonzero)
    ladder = np.append(0, np.cumsum(~nested))[: len(sizes)]
    places, count = (ladder, np.arange(len(sizes))), int(ladder.max(initial=-1)) + 1
    steps = sparse.csr_array((weights[counted & certain], places), (count, len(sizes)))
    worth = sparse.coo_array(steps @ covers)
    order = np.lexsort((-worth.data, worth.row))
    ladders = _ladders(worth.row[order], worth.col[order], worth.data[order], np.ones(count))
    return _demand(ladders, rows[counted & ~certain], weights[counted & ~certain])


def of_chances(matrix: Any, weights: Floats) -> Demand:
    """A row of chances for each column of `matrix`, certain or not."""
    return _demand(rows_of(sparse.csr_array((0, 1)), np.zeros(0)), matrix.T, weights)


def _of_ladders(ladders: Rows, size: int) -> Demand:
    return _demand(ladders, sparse.csr_array((0, size)), np.zeros(0))


def _demand(ladders: Rows, chances: Any, weights: Floats) -> Demand:
    return Demand(chances.shape[1], ladders, rows_of(chances, weights))


def _ladders(rows: Ints, items: Ints, amounts: Floats, weights: Floats) -> Rows:
    """From entries in order of row, and then of falling amount. Empty rows are left out."""
    starts = offsets(rows, len(weights))
    used = np.flatnonzero(np.diff(starts))
    tops = amounts[starts[used]]
    starts = ints(np.append(starts[used], len(items)))
    shares = floats(amounts / np.repeat(tops, np.diff(starts)))
    return Rows(starts, items.astype(np.uint32), shares, floats(weights[used] * tops))
