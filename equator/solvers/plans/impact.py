"""The best fixed placement, by bisection over the impacts that are listed."""

import heapq

import numpy as np
from scipy import sparse

from equator.actions.mixture import Component, Mixture
from equator.games.impact.detections import detections
from equator.games.impact.game import Placement
from equator.numerics.linear import Program
from equator.solvers.plans.bilinear import bilinear_plans
from equator.solvers.plans.effort import PLANS
from equator.solvers.search import Search


def impact_plans(search: Search[Placement], count: int, pool: Mixture) -> None:
    if count == 1:
        (bisect_covers if search.game.has_scenarios else bisect_tails)(search)
    bilinear_plans(search, count, pool)


def bisect_covers(search: Search[Placement]) -> None:
    """The worst impact is one of those listed. It can be held to a level if and only if the
    sensors that are at least that good cover every scenario that would cost more."""
    search.begin("set covers")
    seen, matroid = search.game.detections, search.game.actions
    levels = np.unique(np.concatenate([seen.impacts, seen.undetected]))
    low = int(np.searchsorted(levels, -search.bound * (1 - 1e-9)))
    high = int(np.searchsorted(levels, -search.value))
    search.prove(-levels[min(low, high)])
    while low < high:
        search.check()
        middle = (low + high) // 2
        good, costly = seen.impacts <= levels[middle], seen.undetected > levels[middle]
        places = seen.scenarios[good], seen.sensors[good]
        covers = sparse.csr_array((np.ones(len(places[0])), places), (len(costly), matroid.size))
        own, needed = matroid.region, np.ones(int(costly.sum()))
        region = own._replace(
            rows=sparse.vstack([covers[costly], own.rows]),
            least=np.append(needed, own.least),
            most=np.append(np.inf * needed, own.most),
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


def bisect_tails(search: Search[Placement]) -> None:
    """CVaR is the least, over levels t, of t plus the weighted excess of the impacts over t.

    For one level that is a problem of the mean. The excess falls as the level rises, so a range
    of levels does no better than its lowest level plus the least excess over its highest.
    """
    search.begin("tail levels")
    seen, caps, clock = search.game.detections, search.game.shares.caps, search.clock
    levels = np.unique(np.concatenate([seen.impacts, seen.undetected]))
    size, until = (
        len(seen.sensor_starts) - 1,
        search.clock.work + PLANS.tail_patience * search.patience,
    )
    ranges = [(float(levels[0]), 0, len(levels) - 1, 0.0)]
    while search.clock.work < until:
        floor, low, high, least = heapq.heappop(ranges)
        search.prove(-floor)
        search.check()
        if low == high:
            return
        middle = (low + high) // 2
        impacts, undetected = (
            (a - levels[middle]).clip(0) for a in (seen.impacts, seen.undetected)
        )
        excess = search.game.with_impacts(
            detections(seen.scenarios, seen.sensors, impacts, undetected, size)
        )
        reply = excess.best_reply(
            caps, excess.reply(caps, clock), clock, search.patience, search.slack(search.value)
        )
        search.offer(Mixture.pure(reply.action))
        lower_half = max(least, -reply.ceiling)
        heapq.heappush(ranges, (levels[low] + lower_half, low, middle, lower_half))
        heapq.heappush(ranges, (levels[middle + 1] + least, middle + 1, high, least))
