"""The ring schedule in whole actions, for rules under which a component cannot be swap-rounded.

Each turn takes the edges with the longest chain of work left, as far as the rules allow, from the
rings that no unfinished ring lies around.
"""

from typing import NamedTuple

import numpy as np

from equator.actions.mixture import Component, Mixture
from equator.actions.room import Room, room_for, spend
from equator.games.network.cuts import Rings
from equator.games.network.game import Interdiction
from equator.numerics.arrays import Flags, Floats, Ints, floats, ints
from equator.numerics.heap import ranking
from equator.numerics.kernels import compiled

# Of a turn. Long ones leave a ring's edges uneven, and short ones make many actions.
LONGEST, SHORTEST = 1 / 24, 1 / 1500
MOST_TURNS = 1_500
TRADED = 12  # of a turn's last edges, which may give way to dearer ones to use up the money


class _Posts(NamedTuple):
    """An entry for each edge of each ring."""

    rings: Ints
    items: Ints
    left: Floats


def ring_turns(game: Interdiction, rings: Rings, payoff: float) -> Mixture:
    """Aims at `payoff`, and then at as much less as the turns overran."""
    rings = rings.without(game.actions.required > 0)
    edges = np.concatenate([ints([]), *rings.edges])
    ring = np.repeat(np.arange(len(rings.edges)), rings.widths)
    needed = rings.demands(payoff)[ring] > 0
    edges, ring = edges[needed], ring[needed]
    items = np.union1d(edges, game.fillers)
    rules, local = game.actions.restricted(items), np.searchsorted(items, edges)
    floor = rules.floor(floats(np.bincount(local, rings.demands(payoff)[ring], len(items))))
    held, capacity = floor.dense(len(items)) > 0, game.tariff.capacity[edges]

    def work(payoff: float) -> Floats:
        return floats(rings.demands(payoff)[ring] / game.detection[edges])

    def span(payoff: float) -> float:
        """The least time that any schedule could take."""
        chain = rings.targets.needs(payoff).max(initial=0) / game.best_detection
        load = rings.demands(payoff)[ring] @ capacity / max(game.tariff.supply, 1e-300)
        return float(max(chain, load))

    def run(payoff: float) -> tuple[Floats, Flags]:
        posts = _Posts(ring, local, work(payoff) * ~held[local])
        return _turns(posts, rings.parents, held, rules.room, rules.spare(floor))

    lengths, chosen = run(payoff)
    if lengths.sum() > 1:
        low, high, aim = game.baseline, payoff, span(payoff) / lengths.sum()
        for _ in range(14):
            middle = (low + high) / 2
            low, high = (middle, high) if span(middle) <= aim else (low, middle)
        lengths, chosen = run(low)
    if not len(lengths):
        return Mixture.pure(Component.of(items[held]))
    return Mixture.of((Component(items[row], np.ones(row.sum())) for row in chosen), lengths)


@compiled
def _turns(
    posts: _Posts, parents: Ints, held: Flags, room: Room, start: Ints
) -> tuple[Floats, Flags]:
    """Each turn's length, and its items. Every turn has those `held`, which leave `start` spare."""
    count, left = len(parents), posts.left
    lengths, chosen = np.zeros(MOST_TURNS), np.zeros((MOST_TURNS, len(held)), np.bool_)
    urgency, taken = np.empty(len(left)), np.empty(len(left), np.int64)
    for turn in range(MOST_TURNS):
        # Both end with an entry for no parent.
        own, below, blocked = (
            np.zeros(count + 1),
            np.zeros(count + 1),
            np.zeros(count + 1, np.bool_),
        )
        for post in range(len(left)):
            own[posts.rings[post]] = max(own[posts.rings[post]], left[post])
        for ring in range(count):
            below[parents[ring]] = max(below[parents[ring]], below[ring] + own[ring])
        for ring in range(count - 1, -1, -1):
            blocked[ring] = blocked[parents[ring]] or own[parents[ring]] > 1e-12
        for post in range(len(left)):
            ready = left[post] > 1e-12 and not blocked[posts.rings[post]]
            urgency[post] = left[post] + below[posts.rings[post]] if ready else 0.0
        order, spare, row, size = ranking(urgency), start.copy(), chosen[turn], 0
        for post in order:
            if (
                urgency[post] > 0
                and not row[posts.items[post]]
                and room_for(posts.items[post], room, spare)
            ):
                spend(posts.items[post], 1, room, spare)
                row[posts.items[post]], taken[size], size = True, post, size + 1
        if not size:
            return lengths[:turn], chosen[:turn]
        for at in range(size - 1, max(size - TRADED, 0) - 1, -1):
            best, item = taken[at], posts.items[taken[at]]
            spend(item, -1, room, spare)
            row[item], most = False, room.prices[item] * (1 + urgency[best])
            for post in order:
                other = posts.items[post]
                if urgency[post] <= 0 or urgency[post] < urgency[taken[at]] - LONGEST:
                    break
                worth = room.prices[other] * (1 + urgency[post])
                if worth > most and not row[other] and room_for(other, room, spare):
                    best, most = post, worth
            spend(posts.items[best], 1, room, spare)
            row[posts.items[best]], taken[at] = True, best
        lengths[turn] = LONGEST
        for post in taken[:size]:
            lengths[turn] = max(SHORTEST, min(lengths[turn], left[post]))
        for post in taken[:size]:
            left[post] -= lengths[turn]
        for item in range(len(held)):
            row[item] |= held[item]
    return lengths, chosen
