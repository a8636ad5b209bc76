"""Double oracle (McMahan, Gordon and Blum 2003), in the manner of SNARES (Jain et al. 2013).

Solve a small restricted game, let each side add its replies to the equilibrium, and repeat.
Replies come from heuristics while those find any, and the exact ones then prove the answer.
"""

import math
from typing import Any

from equator.solvers.effort import SEARCH
from equator.solvers.search import Search


def double_oracle(search: Search[Any]) -> None:
    search.restricted.add(search.restricted.openings())
    close_gap(search, math.inf)


def close_gap(search: Search[Any], patiences: float = 1.0) -> None:
    """Go on until neither side has a better reply, or that much patience finds it stalled."""
    search.begin("double oracle")
    clock, restricted, patience = search.clock, search.restricted, patiences * search.patience
    began, gap = clock.work, search.gap
    review = began + min(patience, search.patience)
    while True:
        restricted.solve()
        attacked = restricted.attack(search)
        search.check()
        defended = restricted.defend()
        due = clock.work >= review
        if due or not (attacked or defended):
            search.check()
            defended |= restricted.prove(search)
        search.check()
        if not (attacked or defended):
            return
        if due:
            if clock.work - began >= patience and search.gap > (1 - SEARCH.least_progress) * gap:
                return
            gap, review = search.gap, 2 * clock.work - began
