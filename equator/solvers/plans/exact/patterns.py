"""The bound on a row of chances: its concave closure, which no bound on one row can beat.

Each entry has a price, and the row buys the units that serve it best: a *pattern*. Whatever the
prices, a plan is worth at most the rows' profits plus the prices that its items collect. A row
mixes the patterns that it has met so as to use each item about as much as the fractional plan does,
and a price rises where it uses more.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from equator.numerics.arrays import Floats, Ints
from equator.numerics.kernels import compiled
from equator.solvers.plans.demand import Rows
from equator.solvers.plans.effort import TREE

# A hull of more than CRISP points is thinned, by a share of the row's cost that grows from BLUR.
CRISP, BLUR = 12, 1e-7
# A row whose hull outgrows any of these is bounded by its whole weight.
WIDEST, MOST_LINKS, ROW_WORK, ENTRY_WORK = 256, 4096, 20_000, 400


class Patterns(NamedTuple):
    """By row, and then by pattern."""

    counts: Ints
    members: NDArray[np.uint32]
    units: NDArray[np.uint16]  # on each member
    lengths: NDArray[np.uint8]
    mix: Floats


def no_patterns(rows: int) -> Patterns:
    """Each row buys nothing."""
    mix, members = (
        np.zeros((rows, TREE.kept)),
        np.zeros((rows, TREE.kept, TREE.longest_pattern), np.uint32),
    )
    mix[:, 0] = 1
    return Patterns(
        np.ones(rows, np.int64),
        members,
        members.astype(np.uint16),
        np.zeros((rows, TREE.kept), np.uint8),
        mix,
    )


@compiled
def remix(
    rows: Rows,
    patterns: Patterns,
    prices: Floats,
    point: Floats,
    stiffness: float,
    boldness: float,
    gains: Floats,
    masses: Floats,
) -> int:
    """One proximal step of the prices, which are added to `gains`. Returns the work.

    Prices differ by orders of magnitude, so each moves by `boldness` times its own size.
    """
    starts, items, shares, weights = rows
    counts, members, copies, lengths, mix = patterns
    raw, chance, held = np.zeros(len(point)), np.zeros(len(point)), np.zeros(len(point))
    work, step = 0, np.zeros(len(point))
    for row in range(len(weights)):
        begin, end, weight = np.uint64(starts[row]), np.uint64(starts[row + 1]), weights[row]
        if begin == end:
            continue
        rate, main = stiffness * weight, 0
        for entry in range(begin, end):
            item = items[entry]
            step[item], chance[item] = (
                rate * shares[entry] + boldness * prices[entry],
                shares[entry],
            )
            raw[item] = prices[entry] - step[item] * point[item]
        for one in range(counts[row]):
            main = one if mix[row, one] > mix[row, main] else main
            for at in range(lengths[row, one] if mix[row, one] else 0):
                item = members[row, one, at]
                raw[item] += step[item] * copies[row, one, at] * mix[row, one]
        main_miss, main_square = weight, 0.0
        for at in range(lengths[row, main]):
            item, units = members[row, main, at], copies[row, main, at]
            main_miss *= 1 - chance[item] if units == 1 else (1 - chance[item]) ** float(units)
            main_square, held[item] = main_square + step[item] * units * units, units
        # Each pattern trades shares of the mix with the main one, as far as that surely pays.
        for one in range(counts[row] - 1, -1, -1):
            miss, excess, square = weight, main_miss, main_square
            for at in range(lengths[row, one]):
                item, units = members[row, one, at], copies[row, one, at]
                miss *= 1 - chance[item] if units == 1 else (1 - chance[item]) ** float(units)
                excess -= units * max(raw[item], 0.0)
                square += step[item] * units * (units - 2 * held[item])
            for at in range(lengths[row, main]):
                excess += copies[row, main, at] * max(raw[members[row, main, at]], 0.0)
            traded = (excess - miss) / max(square, 1e-9 * rate)
            traded = max(-mix[row, one], min(mix[row, main], traded))
            if traded and one != main:
                for side in one, main:
                    mix[row, side] += traded
                    for at in range(lengths[row, side]):
                        item = members[row, side, at]
                        raw[item] += traded * step[item] * copies[row, side, at]
                    traded = -traded
        for at in range(lengths[row, main]):
            held[members[row, main, at]] = 0
        for entry in range(begin, end):
            item = items[entry]
            prices[entry] = max(raw[item], 0.0)
            gains[item] += prices[entry]
            masses[item] += step[item]
            raw[item] = chance[item] = step[item] = 0
        work += 40 + 4 * (starts[row + 1] - starts[row]) + 45 * counts[row]
    return int(work)


@compiled
def buy(
    rows: Rows, patterns: Patterns, prices: Floats, most: Floats, probes: Floats
) -> tuple[float, int]:
    """Give each row its best pattern. Returns their total profit, and the work.

    Further units scale what a pattern misses and add to what it costs, so only the patterns on the
    lower convex hull of (cost, miss) can grow into the best. The hull's last point is the best yet.
    `probes` adds up each item's prices, and what one free unit and two would add to the profit.
    """
    starts, items, shares, weights = rows
    counts, members, copies, lengths, mix = patterns
    costs, misses = np.empty(2 * WIDEST), np.empty(2 * WIDEST)
    tails = np.empty(2 * WIDEST, np.int64)
    links, bought = np.empty(MOST_LINKS + WIDEST, np.int64), np.empty(MOST_LINKS + WIDEST, np.int64)
    times, profit, work = np.empty(len(links), np.int64), 0.0, 0
    for row in range(len(weights)):
        weight, old, size, linked = weights[row], 0, 1, 0
        if starts[row] == starts[row + 1]:
            continue
        until = work + ROW_WORK + ENTRY_WORK * (starts[row + 1] - starts[row])
        costs[0], misses[0], tails[0], least, best = 0.0, weight, -1, weight, -1
        for entry in range(starts[row], starts[row + 1]):
            price, keep, units = prices[entry], 1 - shares[entry], most[items[entry]]
            changed, work = price < least and price < weight * shares[entry], work + 3
            while changed and units > 0 and size:
                new, width, one, other, changed = WIDEST - old, 0, old, old, False
                blur = BLUR * least * max(0, size - CRISP) ** 2
                while one < old + size or other < old + size:
                    cost = costs[other] + price if other < old + size else np.inf
                    if one < old + size and costs[one] <= cost:
                        cost, miss, tail, one = costs[one], misses[one], tails[one], one + 1
                    else:
                        # The mark of a new point, which is linked only if it stays on the hull.
                        miss, tail, other = misses[other] * keep, -3 - tails[other], other + 1
                    at = new + width - 1
                    if width and cost + miss >= costs[at] + misses[at]:
                        continue
                    while at > new:
                        span = cost - costs[at - 1]
                        sag = (misses[at - 1] - misses[at]) * span - (misses[at - 1] - miss) * (
                            costs[at] - costs[at - 1]
                        )
                        if sag > blur * span:
                            break
                        # A point that is barely on the hull goes, and its chord is lowered to it.
                        if sag > 0:
                            misses[at - 1], miss = misses[at - 1] - sag / span, miss - sag / span
                        at -= 1
                    costs[at + 1], misses[at + 1], tails[at + 1], width = (
                        cost,
                        miss,
                        tail,
                        at + 2 - new,
                    )
                for at in range(new, new + width):
                    if tails[at] < -1:
                        tail, item = -3 - tails[at], items[entry]
                        again = tail >= 0 and bought[tail] == item
                        links[linked], bought[linked] = links[tail] if again else tail, item
                        times[linked] = times[tail] + 1 if again else 1
                        tails[at], linked, changed = linked, linked + 1, True
                old, size, units, work = new, width, units - 1, work + 14 * size
                least, best = costs[old + size - 1] + misses[old + size - 1], tails[old + size - 1]
                if (
                    2 * size > WIDEST
                    or linked >= MOST_LINKS
                    or work > until
                    or least < 1e-12 * weight
                ):
                    least, size = 0.0, 0
        profit += weight - least
        keep = once = twice = -1.0
        for entry in range(starts[row], starts[row + 1]):
            if 1 - shares[entry] != keep:
                keep, once, twice, work = 1 - shares[entry], least, least, work + 2 * size
                for at in range(old, old + size):
                    once = min(once, costs[at] + keep * misses[at])
                    twice = min(twice, costs[at] + keep * keep * misses[at])
            item = items[entry]
            probes[item, 0] += prices[entry]
            probes[item, 1] += least - once
            probes[item, 2] += least - twice

        # It takes the place of an unused pattern or, if there is no room, of the least used.
        count, slot, kept = counts[row], 0, mix.shape[1]
        for one in range(count):
            slot = one if mix[row, one] < mix[row, slot] else slot
        if count < kept and mix[row, slot] > 0:
            mix[row, count], slot, count = 0.0, count, count + 1
        length, tail = 0, best
        while tail >= 0:
            length, tail = length + 1, links[tail]
        lengths[row, slot], counts[row] = min(length, members.shape[2]), count
        for at in range(length - 1, -1, -1):
            if at < members.shape[2]:
                members[row, slot, at], copies[row, slot, at] = bought[best], times[best]
            best = links[best]
        work += 40 + 2 * count
    return profit, int(work)
