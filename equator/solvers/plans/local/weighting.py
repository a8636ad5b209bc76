"""Row-weighting local search for a plan that covers everything (Gao, Yao, Weise and Li 2015).

Each step covers one bare row, and lifts whatever is least missed to make room. Rows that stay bare
grow heavier, which leads the search off the plateaus on which annealing wanders.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.random import Generator

from equator.actions.mixture import Component
from equator.actions.room import Room, spend
from equator.actions.rules import Rules
from equator.games.covering.incidence import Incidence
from equator.numerics.arrays import Floats, Ints
from equator.numerics.clock import Clock
from equator.numerics.kernels import compiled
from equator.solvers.plans.demand import Demand, Rows
from equator.solvers.plans.effort import ROUNDS
from equator.solvers.plans.local.annealing import Found

# Numba compiles a kernel again for each literal that it is called with, unless that is cast.
_int: Any = np.int64


class _Cover(NamedTuple):
    units: Ints
    scores: Floats  # the urgency that an item would cover or, if it is placed, covers alone
    counts: Ints
    owners: Ints  # the sum of the items that cover each row, which names the only one
    urgency: Floats
    bare: Ints  # the rows that nothing covers, then the others; last of all, how many
    places: Ints  # of each row in `bare`


class CoverSearch:
    """Call it for a slice of search, which gives the plan of that slice that covers most."""

    def __init__(self, demand: Demand, rules: Rules, start: Ints, rng: Generator) -> None:
        self._demand, self._rules, self._rng = demand, rules, rng
        self.units, self.urgency = start.copy(), np.ones(len(demand.ladders.weights))
        self.slice, self._whole = 0.0, demand.total * (1 - 1e-12)

    def __call__(self, clock: Clock) -> Found:
        best = self._step(clock)
        while clock.work < self.slice and best.worth < self._whole and not clock.expired():
            best = max(best, self._step(clock), key=lambda found: found.worth)
        return best

    def _step(self, clock: Clock) -> Found:
        rules, rows, count = self._rules, self._demand.ladders, len(self.urgency)
        cover = _Cover(
            np.zeros(rules.size, np.int64),
            self.urgency @ rows.matrix(rules.size),
            np.zeros(count, np.int64),
            np.zeros(count, np.int64),
            self.urgency,
            np.arange(count + 1),
            np.arange(count),
        )
        best, seed = self.units, int(self._rng.integers(1 << 31))
        limits = rules.caps, rules.room, rules.spare(Component.at(best)), rules.burdens[-1]
        by_item, budget = self._demand.by_item[0], int(min(self.slice, ROUNDS.longest) * 1e9)
        worth, work = _search(rows, by_item, cover, *limits, best, budget, seed)
        self.units = cover.units
        clock.spend(2e5 + work)
        return Found(worth, best)


@compiled
def _flip(rows: Rows, by_item: Incidence, cover: _Cover, item: int, step: int) -> tuple[float, int]:
    """Place an item (+1) or lift it (-1). Returns the weight that this covers, and the work."""
    units, scores, counts, owners, urgency, bare, places = cover
    starts, items, weights = rows.starts, rows.items, rows.weights
    units[item] += step
    own, covered, work = scores[item], 0.0, 0
    for entry in range(by_item.starts[item], by_item.starts[item + 1]):
        row = by_item.columns[entry]
        others, owner = counts[row] - (step < 0), owners[row] - item * (step < 0)
        counts[row] += step
        owners[row] += step * item
        change, work = step * urgency[row], work + 4
        if others == 1:
            scores[owner] -= change
        elif others == 0:
            for other in range(np.uint64(starts[row]), np.uint64(starts[row + 1])):
                scores[items[other]] -= change
            covered += step * weights[row]
            bare[-1] -= step
            edge = bare[-1] - (step < 0)
            neighbour = bare[edge]
            bare[edge], bare[places[row]], places[neighbour] = row, neighbour, places[row]
            places[row], work = edge, work + 20 + starts[row + 1] - starts[row]
    scores[item] = own
    return covered, int(work)


@compiled
def _relieves(item: int, room: Room, spare: Ints) -> bool:
    """Whether lifting it eases a rule that is broken, and keeps every minimum."""
    home = room.home[item]
    eases = spare[0] < 0 or (spare[-1] < 0 and room.prices[item] > 0)
    for at in range(room.starts[home], room.starts[home + 1]):
        group = room.groups[at]
        if spare[group] >= room.spans[group]:
            return False
        eases = eases or spare[group] < 0
    return bool(eases)


@compiled
def _search(
    rows: Rows,
    by_item: Incidence,
    cover: _Cover,
    caps: Ints,
    room: Room,
    spare: Ints,
    burdens: Floats,
    best: Ints,
    budget: int,
    seed: int,
) -> tuple[float, int]:
    """From the plan `best`, which ends as the best met. Returns its worth, and the work."""
    np.random.seed(seed)
    units, scores, urgency, bare = cover.units, cover.scores, cover.urgency, cover.bare
    starts, items = rows.starts, rows.items
    placed, stamps = np.empty(len(best), np.int64), np.zeros(len(best), np.int64)
    worth, work, count, turn = 0.0, 0, _int(0), 5
    for item in range(len(best)):
        if best[item]:
            covered, spent = _flip(rows, by_item, cover, item, _int(1))
            units[item], worth, work = best[item], worth + covered, work + spent
            if best[item] == 1 and not room.required[item]:
                placed[count], count = item, count + 1
    most, budget = worth, budget + work
    while bare[-1] and work < budget:
        turn, row = turn + 1, bare[int(np.random.random() * bare[-1])]
        added, top, tabu = _int(-1), -1.0, turn - 1 - int(2 * np.random.random())
        for entry in range(starts[row], starts[row + 1]):
            item = _int(items[entry])
            score = scores[item] / burdens[item] if stamps[item] < tabu else 0.0
            if caps[item] and (score > top or (score == top and stamps[item] < stamps[added])):
                added, top = item, score
        work += 50 + 3 * (starts[row + 1] - starts[row] + count)
        item, step = added, _int(1)
        while item >= 0:
            covered, spent = _flip(rows, by_item, cover, item, step)
            spend(item, step, room, spare)
            worth, work, stamps[item] = worth + covered, work + spent, turn
            if step > 0:
                placed[count], count = item, count + 1
            broken = False
            for left in spare:
                broken = broken or left < 0
            if not broken:
                break
            at, least = -1, np.inf
            for place in range(count - 1):
                item = placed[place]
                score = scores[item] / burdens[item] if stamps[item] < turn - 1 else 1e300
                older = score == least and stamps[item] < stamps[placed[at]]
                if (score < least or older) and _relieves(item, room, spare):
                    at, least = place, score
            # If nothing else can make room, the newcomer goes. It is kept last in `placed`.
            item, step, count = placed[at if at >= 0 else count - 1], -abs(step), count - 1
            if at >= 0:
                placed[at] = placed[count - 1]
                placed[count - 1] = added
        for place in range(bare[-1]):
            row = bare[place]
            urgency[row] += 1
            for other in range(np.uint64(starts[row]), np.uint64(starts[row + 1])):
                scores[items[other]] += 1
            work += 5 + starts[row + 1] - starts[row]
        if worth > most or not bare[-1]:
            most = worth
            for item in range(len(best)):
                best[item] = units[item]
    return most, int(work)
