"""Fixed plans for CVaR and the D-norm set, whose worst case is the best over a threshold.

CVaR is the least, over thresholds, of the threshold plus the weighted excess of the impacts over it
(Rockafellar and Uryasev 2000). The D-norm's adversary likewise takes gamma thresholds, plus each
exposure's excess over one (Bertsimas and Sim 2003). At one threshold the weights are known.

Within a range of thresholds, count an excess only for what reaches the range's end. That is linear
in the threshold, so one problem bounds the whole range, but for its end, where the next one starts.
"""

import heapq
import math
from typing import Any, Protocol

import numpy as np

from equator.actions.mixture import Component, Mixture
from equator.games.impact.game import Placement
from equator.games.reach.game import Reach
from equator.numerics.arrays import Floats, floats, ints
from equator.solvers.plans.crew import Crew
from equator.solvers.plans.demand import Demand, of_chances, of_impacts, of_reach
from equator.solvers.plans.effort import LOCAL, PLANS, ROUNDS
from equator.solvers.plans.exact.node import Variables
from equator.solvers.plans.local.annealing import Annealer, Run
from equator.solvers.plans.local.gains import Ledger, empty_ledger
from equator.solvers.plans.portfolio import Portfolio
from equator.solvers.plans.stall import Goal
from equator.solvers.search import Search


class Family(Protocol):
    def levels(self) -> Floats:
        """The thresholds, in order, among which the best plan's is."""

    def threshold(self, action: Component) -> float:
        """The best for this plan."""

    def ledger(self, threshold: float) -> Ledger: ...

    def between(self, low: float, high: float) -> tuple[Demand, float]:
        """The problem that bounds a range, and the constant that makes its worth a payoff."""


class Tails:
    def __init__(self, search: Search[Placement]) -> None:
        self._search, self._game = search, search.game

    def levels(self) -> Floats:
        listed = np.append(self._game.detections.impacts, self._game.detections.undetected)
        return floats(np.unique(listed[listed <= -self._search.value]))

    def threshold(self, action: Component) -> float:
        outcomes = self._game.outcomes(action)
        attack = self._game.adversary.reply(outcomes, self._search.clock)[0]
        return -float(outcomes[attack > 0].max())

    def ledger(self, threshold: float) -> Ledger:
        return empty_ledger(self.between(threshold, threshold)[0])

    def between(self, low: float, high: float) -> tuple[Demand, float]:
        seen = self._game.detections
        impacts, undetected = ((a - low) * (a >= high) for a in (seen.impacts, seen.undetected))
        excess = seen._replace(impacts=impacts, undetected=undetected)
        self._search.clock.spend(20 * len(impacts))
        demand, constant = of_impacts(excess, self._game.shares.caps, -self._search.value)
        return demand, constant - low


class Exposures:
    """An exposure is what the adversary can take from an audience: its doubt times its reach."""

    def __init__(self, search: Search[Reach], gamma: float) -> None:
        self._game, self._gamma = search.game, gamma
        self._doubts = floats(-search.game.adversary.shifts.diagonal())
        self._demand = of_chances(search.game.coverage.matrix, search.game.estimates)

    def levels(self) -> Floats:
        """Only where reach is certain."""
        return floats(np.unique(np.append(self._doubts, 0)))

    def threshold(self, action: Component) -> float:
        exposures = np.sort(self._doubts * self._game.outcomes(action))
        # Below the least exposure that counts, a plan is worth nothing and has no way to gain.
        least = exposures[exposures > 0].min(initial=self._doubts.max())
        return float(max(exposures[-math.ceil(self._gamma)], least))

    def ledger(self, threshold: float) -> Ledger:
        return empty_ledger(self._demand, self._doubts, threshold)

    def between(self, low: float, high: float) -> tuple[Demand, float]:
        weights = self._game.estimates - (self._doubts - low) * (self._doubts >= high)
        return of_reach(self._game.coverage.matrix, weights), -self._gamma * low


class Annealers:
    """Ever longer runs from the best plan, each at a threshold near that plan's own."""

    def __init__(self, search: Search[Any], family: Family, crew: Crew) -> None:
        self._search, self._family, self._crew = search, family, crew
        self._walkers: list[Annealer | None] = [None] * (ROUNDS.tasks // 2)
        self._sweeps, self._slice, self.work = LOCAL.first_sweeps, ROUNDS.shortest, 0.0

    def advance(self) -> None:
        search, began = self._search, self._search.clock.work
        walkers = [self._begun() if w is None or w.is_done else w for w in self._walkers]
        for walker in walkers:
            walker.slice = self._slice
        for found in self._crew.run(walkers, brief=self._slice < ROUNDS.brief):
            search.offer(Mixture.pure(Component.at(found.units)))
        self._walkers, self._slice = [*walkers], min(ROUNDS.longest, self._slice * ROUNDS.growth)
        self.work += search.clock.work - began

    def _begun(self) -> Annealer:
        search, rng, best = self._search, self._search.rng, self._search.mixture.components[0]
        threshold = self._family.threshold(best) * rng.lognormal(
            0, LOCAL.jitter * rng.random() ** 2
        )
        walker = Annealer(self._family.ledger(threshold), search.game.actions, rng.spawn(1)[0])
        self._sweeps = min(self._sweeps * LOCAL.threshold_lengthening, LOCAL.most_sweeps)
        heat = LOCAL.cold * (LOCAL.hot / LOCAL.cold) ** math.sqrt(rng.random())
        walker.begin(Run(ints(best.dense(search.game.actions.size)), self._sweeps, heat))
        search.clock.spend(1e6)
        return walker


def branch_on_thresholds(search: Search[Any], family: Family, crew: Crew) -> None:
    """Best first over ranges of thresholds, with a third of the work for annealing."""
    search.announce("thresholds")
    annealers, goal, clock = Annealers(search, family, crew), Goal(search), search.clock
    annealers.advance()
    levels, variables, began = family.levels(), Variables(search.game.actions), clock.work
    levels = np.append(levels, np.nextafter(levels[-1], np.inf))
    ranges = [(-search.bound, 0, len(levels) - 1)]
    while not goal.is_met:
        ceiling, low, high = heapq.heappop(ranges)
        demand, constant = family.between(levels[low], levels[high])
        portfolio = Portfolio(demand, variables, search.mixture.components[0], search.rng)
        bound, until, single = (
            -ceiling,
            clock.work + PLANS.range_patience * search.patience,
            high == low + 1,
        )
        clock.spend(2e6)
        while (bound := min(bound, portfolio.bound + constant)) > goal.cutoff and not goal.is_met:
            best = portfolio.best
            portfolio.advance(crew, goal.cutoff - constant)
            if portfolio.best is not best:
                search.offer(Mixture.pure(portfolio.action))
            while annealers.work < (clock.work - began) / 3 and not goal.is_met:
                annealers.advance()
            hopeless = portfolio.best.worth + constant > goal.cutoff or clock.work > until
            if portfolio.is_spent or (hopeless and not single):
                bound = min(bound, portfolio.bound + constant)
                break
        if single or bound <= goal.cutoff:
            # Only rounding leaves a single threshold above the cutoff once it has been solved.
            heapq.heappush(
                ranges, (-min(bound, goal.cutoff if portfolio.is_spent else bound), low, high)
            )
        else:
            for part in (low, (low + high) // 2), ((low + high) // 2, high):
                heapq.heappush(ranges, (-bound, *part))
        search.prove(max(search.value, -ranges[0][0]))
        goal.tighten()
