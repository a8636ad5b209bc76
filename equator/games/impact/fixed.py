"""The best fixed placement against the worst scenario, by bisection over set covers."""

import numpy as np
from scipy import sparse

from equator.games.impact.detections import Detections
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
        program = Program(np.zeros(matroid.size), region, np.ones(matroid.size, bool))
        x, _, bound = program.solve(search.clock, work=5 * search.patience)
        if x is not None:
            payoff = search.offer(Mixture.pure(Component.at(np.rint(x))))
            high = min(middle, int(np.searchsorted(levels, -payoff)))
        else:
            # An undecided level is passed over, but only a refuted one is a proof.
            low = middle + 1
            if bound == np.inf:
                search.prove(-levels[low])
    search.check()
