"""Double oracle (McMahan, Gordon and Blum 2003), in the manner of SNARES (Jain et al. 2013).

Solve the game on a small table, let each side add its replies to the equilibrium, and repeat.
Replies come from heuristics while those find any, and the exact ones then prove the answer.
"""

import math

from equator.protocols import Table
from equator.search import Search

# A solve has stalled when doubling its work closes less than this share of the gap.
PROGRESS = 0.1


def double_oracle(search: Search) -> None:
    table = search.game.table(search.clock)
    table.add(search.game.opening_actions(search.clock))
    close_gap(search, table, math.inf)


def close_gap(search: Search, table: Table, patience: float) -> None:
    """Go on until neither side has a better reply, or `patience` finds the search stalled."""
    search.begin("double oracle")
    clock = search.clock
    began, gap = clock.work, search.gap
    review = began + min(patience, search.patience)
    while True:
        table.solve()
        attacked = table.attack(search)
        search.check()
        defended = table.defend()
        due = clock.work >= review
        if due or not (attacked or defended):
            search.check()
            defended |= table.prove(search)
        search.check()
        if not (attacked or defended):
            return
        if due:
            if clock.work - began >= patience and search.gap > (1 - PROGRESS) * gap:
                return
            gap, review = search.gap, 2 * clock.work - began
