"""The best fixed placement, by bisection over the impacts that are listed."""

import heapq
from collections.abc import Callable

import numpy as np
from scipy import sparse

from equator.covering.integer import Reply
from equator.games.impact.detections import Detections, detections
from equator.linear import Program, Region
from equator.matroids.laminar import Laminar
from equator.mixture import Component, Mixture
from equator.search import Search


def bisect_covers(table: Detections, matroid: Laminar, search: Search) -> None:
    """The worst impact is one of those listed. It can be held to a level if and only if the
    sensors that are at least that good cover every scenario that would cost more."""
    search.begin("set covers")
    levels = np.unique(np.concatenate([table.impacts, table.undetected]))
    low = int(np.searchsorted(levels, -search.bound * (1 - 1e-9)))
    high = int(np.searchsorted(levels, -search.value))
    search.prove(-levels[min(low, high)])
    while low < high:
        search.check()
        middle = (low + high) // 2
        good, costly = table.impacts <= levels[middle], table.undetected > levels[middle]
        places = table.scenarios[good], table.sensors[good]
        covers = sparse.csr_array((np.ones(len(places[0])), places), (len(costly), matroid.size))
        quota, needed = matroid.tree.quota, np.ones(int(costly.sum()))
        region = Region(
            np.zeros(matroid.size),
            np.ones(matroid.size),
            sparse.vstack([covers[costly], matroid.membership]),
            np.append(needed, 0.0 * quota),
            np.append(np.inf * needed, quota),
        )
        program = Program(np.zeros(matroid.size), region)
        x, bound = program.solve_whole(matroid.size, search.clock, np.inf)
        if x is not None:
            payoff = search.offer(Mixture.pure(Component.at(np.rint(x))))
            high = min(middle, int(np.searchsorted(levels, -payoff)))
        else:
            # An undecided level is passed over, but only a refuted one is a proof.
            low = middle + 1
            if bound == np.inf:
                search.prove(-levels[low])
    search.check()


def bisect_tails(
    table: Detections, least_mean: Callable[[Detections, Search], Reply], search: Search
) -> None:
    """CVaR is the least, over levels t, of t plus the weighted excess of the impacts over t.

    For one level that is a problem of the mean. The excess falls as the level rises, so a range
    of levels does no better than its lowest level plus the least excess over its highest.
    """
    search.begin("tail levels")
    levels = np.unique(np.concatenate([table.impacts, table.undetected]))
    size, until = len(table.sensor_starts) - 1, search.clock.work + 10 * search.patience
    ranges = [(float(levels[0]), 0, len(levels) - 1, 0.0)]
    while search.clock.work < until:
        floor, low, high, least = heapq.heappop(ranges)
        search.prove(-floor)
        search.check()
        if low == high:
            return
        middle = (low + high) // 2
        impacts, undetected = (
            (a - levels[middle]).clip(0) for a in (table.impacts, table.undetected)
        )
        excess = detections(table.scenarios, table.sensors, impacts, undetected, size)
        reply = least_mean(excess, search)
        search.offer(Mixture.pure(reply.action))
        lower_half = max(least, -reply.ceiling)
        heapq.heappush(ranges, (levels[low] + lower_half, low, middle, lower_half))
        heapq.heappush(ranges, (levels[middle + 1] + least, middle + 1, high, least))
