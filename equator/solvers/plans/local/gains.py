"""Every item's gain, kept up to date as units come and go (Resende and Werneck 2007)."""

from typing import NamedTuple

import numpy as np

from equator.games.covering.incidence import Incidence
from equator.numerics.arrays import Floats, Ints
from equator.numerics.kernels import compiled
from equator.solvers.plans.demand import Demand, Rows


class Ledger(NamedTuple):
    """A plan, and what one more unit on each item would gain.

    A row of chances is worth its weight times its reach, less whatever its doubt times its reach
    exceeds the threshold by. At the best threshold that is the D-norm's worst case.
    """

    units: Ints
    gains: Floats
    ladders: Rows
    rungs: Incidence  # the ladders, by item
    levels: Floats  # each ladder's best share
    ties: Ints  # how many of the items placed have that share
    chances: Rows
    reach: Incidence  # the chances, by item
    misses: Floats  # of the units that may miss
    sure: Ints  # the units that cannot
    doubts: Floats
    threshold: float


def empty_ledger(demand: Demand, doubts: Floats | None = None, threshold: float = 0.0) -> Ledger:
    ladders, chances, gains = demand.ladders, demand.chances, np.zeros(demand.size)
    for rows in ladders, chances:
        gains += rows.weights @ rows.matrix(demand.size)
    if doubts is None:
        doubts = np.zeros(len(chances.weights))
    else:
        excess = np.repeat(doubts, np.diff(chances.starts)) * chances.shares - threshold
        gains -= np.bincount(chances.items, excess.clip(0), demand.size)
    count, others = len(ladders.weights), len(chances.weights)
    return Ledger(
        np.zeros(demand.size, np.int64),
        gains,
        ladders,
        demand.by_item[0],
        np.zeros(count),
        np.zeros(count, np.int64),
        chances,
        demand.by_item[1],
        np.ones(others),
        np.zeros(others, np.int64),
        doubts,
        float(threshold),
    )


@compiled
def shift(ledger: Ledger, item: int, step: int) -> int:
    """Add (+1) or lift (-1) a unit. Returns the operations that it took."""
    units, gains, levels, ties = ledger.units, ledger.gains, ledger.levels, ledger.ties
    starts, items, shares, weights = ledger.ladders
    own, rows, own_shares = ledger.rungs
    first = units[item] == 0 or units[item] + step == 0
    units[item] += step
    work = 40 + own[item + 1] - own[item]
    for entry in range(own[item], own[item + 1] if first else 0):
        row, high = rows[entry], own_shares[entry]
        low, begin, end = levels[row], np.uint64(starts[row]), np.uint64(starts[row + 1])
        if high < low:
            continue
        if high > low:
            levels[row], ties[row] = high, 1
        else:
            ties[row] += step
            if ties[row]:
                continue
            low = 0.0
            for other in range(begin, end):
                if shares[other] < low:
                    break
                if units[items[other]]:
                    low = shares[other]
                    ties[row] += 1
            levels[row] = low
        weight, work = step * weights[row], work + 20
        for other in range(begin, end):
            if shares[other] <= low:
                break
            gains[items[other]] -= weight * (min(shares[other], high) - low)
            work += 2

    starts, items, shares, weights = ledger.chances
    own, rows, own_shares = ledger.reach
    misses, sure, doubts = ledger.misses, ledger.sure, ledger.doubts
    for entry in range(own[item], own[item + 1]):
        row, keep = rows[entry], 1 - own_shares[entry]
        before = 0.0 if sure[row] else misses[row]
        if keep:
            misses[row] = misses[row] * keep if step > 0 else misses[row] / keep
        else:
            sure[row] += step
        after, work = 0.0 if sure[row] else misses[row], work + 8
        if after == before:
            continue
        begin, end = np.uint64(starts[row]), np.uint64(starts[row + 1])
        change, doubt = weights[row] * (after - before), doubts[row]
        work += 10 + (starts[row + 1] - starts[row]) * (2 if doubt > ledger.threshold else 1)
        if doubt <= ledger.threshold:
            for other in range(begin, end):
                gains[items[other]] += change * shares[other]
            continue
        was = max(0.0, ledger.threshold - doubt * (1 - before))
        free = max(0.0, ledger.threshold - doubt * (1 - after))
        for other in range(begin, end):
            staked = doubt * shares[other]
            lost = max(0.0, staked * after - free) - max(0.0, staked * before - was)
            gains[items[other]] += change * shares[other] - lost
    return int(work)
