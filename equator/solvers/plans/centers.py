"""The fixed plan of least worst impact, which is a p-center problem.

The worst impact is one of those listed. It can be held to a level if and only if the sensors that
are at least that good cover every scenario that would cost more. Local search finds such covers,
and integer programs on the hardest few scenarios refute them.
"""

import math

import numpy as np
from scipy import sparse

from equator.actions.mixture import Component, Mixture
from equator.actions.rules import Rules
from equator.games.impact.game import Placement
from equator.numerics.arrays import Floats, ints
from equator.numerics.clock import Clock
from equator.numerics.linear import Program
from equator.solvers.plans.crew import Crew
from equator.solvers.plans.demand import Demand, of_covers
from equator.solvers.plans.effort import PLANS, ROUNDS
from equator.solvers.plans.local.annealing import Found
from equator.solvers.plans.local.weighting import CoverSearch
from equator.solvers.plans.stall import Goal
from equator.solvers.search import Search


class Refuter:
    """Call it for a slice of work, which gives a cover, or sets `refuted`, or does neither."""

    def __init__(self, demand: Demand, rules: Rules, urgency: Floats, units: int) -> None:
        self._covers, self._rules = demand.ladders.matrix(demand.size), rules
        self._hardness = urgency / np.diff(demand.ladders.starts) ** 0.5
        self._rows = np.argsort(-self._hardness, kind="stable")[: PLANS.first_rows + 3 * units]
        self.slice, self.refuted = 0.0, False

    def __call__(self, clock: Clock) -> Found | None:
        rules, own = self._rules, self._rules.region
        while clock.work < self.slice:
            needed = np.ones(len(self._rows))
            region = own._replace(
                rows=sparse.vstack([self._covers[self._rows], own.rows]),
                least=np.append(needed, own.least),
                most=np.append(np.inf * needed, own.most),
            )
            program = Program(np.zeros(rules.size), region)
            x, bound = program.solve_whole(rules.size, clock, self.slice)
            if x is None:
                self.refuted = bound == math.inf
                return None
            units = ints(np.rint(x))
            bare = np.flatnonzero(self._covers @ units == 0)
            if not len(bare):
                return Found(self._covers.shape[0], units)
            bare = bare[np.argsort(-self._hardness[bare], kind="stable")]
            self._rows = np.append(self._rows, bare[: 5 + int(PLANS.row_growth * len(needed))])
        return None


class _Levels:
    """No plan's worst impact is below the level `low`, and the best plan's is at `high`."""

    def __init__(self, search: Search[Placement], crew: Crew) -> None:
        self._search, self._crew, seen = search, crew, search.game.detections
        listed = np.concatenate([seen.impacts, seen.undetected])
        self.levels = np.unique(listed[listed <= -search.value])
        self.low = int(np.searchsorted(self.levels, -search.bound * (1 - 1e-9)))
        self._searches: dict[int, tuple[Demand, list[CoverSearch]]] = {}
        self._refuters: dict[int, Refuter] = {}

    @property
    def high(self) -> int:
        return int(np.searchsorted(self.levels, -self._search.value))

    def _at(self, level: int) -> tuple[Demand, list[CoverSearch]]:
        search, rules = self._search, self._search.game.actions
        if level not in self._searches:
            demand = of_covers(search.game.detections, self.levels[level])
            start = ints(search.mixture.components[0].dense(rules.size))
            walkers = [CoverSearch(demand, rules, start, rng) for rng in search.rng.spawn(2)]
            self._searches = {k: v for k, v in self._searches.items() if k in self._refuters}
            self._searches[level] = demand, walkers
            search.clock.spend(3e5 + 2 * len(search.game.detections.impacts) + 20 * demand.entries)
        return self._searches[level]

    def _offer(self, results: list[Found | None], demand: Demand) -> None:
        search, game = self._search, self._search.game
        for found in results:
            if found is not None and found.worth > demand.total - 0.5:
                # Sensors that the cover does not need may as well lower the mean.
                action = game.greedy(game.estimates, search.clock, Component.at(found.units))
                search.offer(Mixture.pure(action))

    def bisect(self, work: float) -> None:
        """By local search, which takes a level that it cannot cover in time for one too low."""
        low = self.low
        while low < self.high and not self._search.clock.expired():
            middle = (low + self.high) // 2
            demand, (walker, _) = self._at(middle)
            walker.slice = work + 1e-8 * demand.entries
            self._offer(self._crew.run([walker]), demand)
            low = middle + 1 if self.high > middle else low

    def settle(self, work: float, halfway: bool) -> None:
        """Try both to cover and to refute the next level down, or else refute one `halfway`."""
        rules, top = self._search.game.actions, self.high - 1
        level = (self.low + top) // 2 if halfway else top
        demand, walkers = self._at(level)
        if level not in self._refuters:
            walkers[0].slice = ROUNDS.shortest + 1e-8 * demand.entries
            self._offer(self._crew.run(walkers[:1]), demand)
            self._refuters = {k: v for k, v in self._refuters.items() if self.low <= k <= top}
            units = int(walkers[0].units.sum())
            self._refuters[level] = Refuter(demand, rules, walkers[0].urgency, units)
        refuter, (demand, walkers) = self._refuters[level], self._at(top)
        # A first attempt at a proof often ends at once, and should not wait for a search.
        walkers = walkers[: int(work > ROUNDS.longest) + int(work > 10 * ROUNDS.longest)]
        for walker in walkers:
            walker.slice = work / len(walkers)
        refuter.slice = work
        cover, *results = self._crew.run([refuter, *walkers])
        self._offer([cover], self._at(level)[0])
        self._offer(results, demand)
        if refuter.refuted:
            self.low = level + 1
            self._search.prove(-self.levels[min(self.low, self.high)])


def least_worst(search: Search[Placement], crew: Crew) -> None:
    search.announce("set covers")
    levels, goal, work, known = _Levels(search, crew), Goal(search), ROUNDS.longest, math.inf
    search.prove(-levels.levels[min(levels.low, levels.high)])
    while not goal.is_met:
        if levels.high < known:
            levels.bisect(work / 20)
        known = levels.high
        for halfway in False, True:
            low = -1
            while low < levels.low < known - halfway and levels.high == known and not goal.is_met:
                low = levels.low
                levels.settle(work / (1 + 3 * halfway), halfway)
        goal.tighten()
        work *= 1.2 if levels.high < known else 2
