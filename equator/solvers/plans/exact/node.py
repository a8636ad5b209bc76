"""A part of the search tree: bounds on each item's units, and the relaxation within them."""

import math
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from equator.actions.mixture import Component
from equator.actions.rules import Rules
from equator.numerics.arrays import Floats, Ints, floats, ints
from equator.numerics.clock import Clock
from equator.solvers.plans.demand import Demand, Rows, rows_of
from equator.solvers.plans.effort import TREE
from equator.solvers.plans.exact.patterns import Patterns, no_patterns
from equator.solvers.plans.exact.relaxation import Iterate, Limits, Pace, narrowed, tighten


class Variables:
    """An item's first unit, and then, as one more variable, its further units.

    Only the first counts in a ladder or where reach is certain, so this tightens the relaxation.
    """

    def __init__(self, rules: Rules) -> None:
        self.rules, self.further = rules, np.flatnonzero(rules.caps > 1)
        self.items = np.append(np.arange(rules.size), self.further)
        region = rules.region
        rows = sparse.csr_array(region.rows)[:, self.items]
        # Rows are scaled to entries of about 1, so that one stiffness suits them all.
        sizes = (rows.sum(1) / np.diff(rows.indptr).clip(1)).clip(1e-30)
        self.rows = sparse.csr_array(sparse.diags_array(1 / sizes) @ rows)
        self.least, self.most = region.least / sizes, region.most / sizes
        self._main = len(sizes) - 1 if rules.is_priced else 0
        self._others = np.delete(np.arange(len(sizes)), self._main)
        self._burdens = floats(self.rows[[self._main]].toarray()[0])
        self._tolled = rows_of(self.rows[self._others], self.most[self._others])

    def split(self, units: Ints) -> Floats:
        return floats(np.append(units.clip(max=1), (units[self.further] - 1).clip(0)))

    def joined(self, point: Floats) -> Floats:
        return floats(np.bincount(self.items, point))

    def limits(self, placed: Floats) -> Limits:
        used = self.rows @ placed
        most, least = (self.most - used).clip(0), (self.least - used)[self._others]
        rules = self._tolled._replace(weights=most[self._others])
        return Limits(self._burdens, float(most[self._main]), rules, least, self.items)

    def room(self, placed: Floats, most: Floats) -> Floats | None:
        """The units that each may still take, or None if no plan is left."""
        rules = self.rules
        spare = rules.spare(Component.at(self.joined(placed)))
        if spare.min() < 0:
            return None
        fits = spare[0] if rules.is_uniform else rules.room_left(spare)[self.items]
        most = np.minimum(most, fits)
        most[rules.size :] *= (placed + most)[self.further] > 0
        short = rules.has_floors and np.any(self.rows @ (placed + most) < self.least - 1e-6)
        return None if short else floats(most)


class Branch(NamedTuple):
    """The last decision, from which the worth of branching on a variable is learnt."""

    variable: int
    is_up: bool
    distance: float
    former_bound: float


@dataclass
class Node:
    """Its rows and its iterate are of the units beyond those `placed`, which secure `secured`."""

    bound: float
    placed: Floats
    secured: float
    ladders: Rows
    chances: Rows
    patterns: Patterns | None
    now: Iterate
    pace: Pace
    branch: Branch | None = None
    depth: int = 0
    # Once it has arrays of its own, and not its parent's: the items that were free then.
    free: Ints | None = None
    limits: Limits | None = None
    history: tuple[float, ...] = ()  # of its own best bound

    @property
    def bytes(self) -> int:
        arrays: list[Any] = [*self.ladders, *self.chances, *(self.patterns or ()), *self.now]
        return sum(array.nbytes for array in arrays)

    def narrow(self, variables: Variables, clock: Clock) -> bool:
        """Place the units that are settled, and drop the items that are. Whether a plan is left."""
        now, placed = self.now, self.placed + self.now.lower
        most = variables.room(placed, now.upper - now.lower)
        if most is None:
            return False
        clock.spend(1e5 + 3 * (len(self.ladders.items) + len(self.chances.items) + 9 * len(most)))
        self.ladders, levels, sure, left = narrowed(self.ladders, True, now.lower, most, now.levels)
        self.chances, prices, won, more = narrowed(self.chances, False, now.lower, most, now.prices)
        self.placed, self.secured = placed, self.secured + sure + won
        self.bound = min(self.bound, self.secured + left + more)
        point, zeros = (now.point - now.lower).clip(0, most), np.zeros(len(most))
        duals = levels, prices, now.tolls.copy(), zeros.copy(), now.reduced.copy()
        self.now = Iterate(zeros, most, point, point.copy(), *duals)
        self.free, self.limits = np.flatnonzero(most), variables.limits(placed)
        self.patterns = self.patterns and Patterns._make(part.copy() for part in self.patterns)
        return True

    def tighten(self, cutoff: float, clock: Clock) -> None:
        assert self.free is not None
        assert self.limits is not None
        rows = self.ladders, self.chances, self.patterns, self.limits
        bound, work = tighten(*rows, self.now, self.free, self.pace, cutoff - self.secured)
        clock.spend(3e4 + work)
        bound = self.secured + bound if math.isfinite(bound) else math.inf
        self.history = (*self.history, min((bound, *self.history[-1:])))
        self.bound = min(self.bound, bound)

    def children(self, variable: int) -> list["Node"]:
        """With fewer units on the variable than the fractional plan has, and with more."""
        now = self.now
        units = min(max(now.lower[variable], now.point[variable] // 1), now.upper[variable] - 1)
        above = min(max(now.point[variable] - units, 0.05), 0.95)
        lower, upper = now.lower.copy(), now.upper.copy()
        upper[variable], lower[variable] = units, units + 1
        return [
            replace(
                self,
                now=part,
                branch=Branch(variable, is_up, 1 - above if is_up else above, self.bound),
                depth=self.depth + 1,
                free=None,
                history=(),
            )
            for is_up, part in [
                (False, now._replace(upper=upper)),
                (True, now._replace(lower=lower)),
            ]
        ]


def root(demand: Demand, variables: Variables, start: Ints, margin: float) -> Node:
    """The whole problem. Steps are sized so that a unit's `margin` moves it by about one."""
    rules, size, ladders, chances = variables.rules, demand.size, demand.ladders, demand.chances
    if len(variables.further) and len(chances.items):
        matrix = chances.matrix(size)
        further = matrix[:, variables.further]
        further.data[further.data == 1] = 0
        further.eliminate_zeros()
        chances = rows_of(sparse.hstack([matrix, further]), chances.weights)
    order = np.lexsort(
        (-chances.shares, np.repeat(np.arange(len(chances.weights)), np.diff(chances.starts)))
    )
    chances = chances._replace(items=chances.items[order], shares=chances.shares[order])
    point, used = variables.split(start), np.flatnonzero(start)
    rungs = sparse.csr_array(
        ladders.matrix(size)[:, used] if len(used) else (len(ladders.weights), 1)
    )
    levels = floats(rungs.max(1).toarray().ravel()) if len(ladders.items) else np.zeros(0)
    served = float(ladders.weights @ (levels > 0))
    reached = float((chances.weights @ chances.matrix(len(point))) @ point)
    stiffness = margin * max(int(start.sum()), 1) / (served + reached or demand.total)
    misses = np.exp(chances.matrix(len(point)) @ -point)
    prices = chances.shares * np.repeat(chances.weights * misses, np.diff(chances.starts))
    lower, upper = variables.split(rules.required), variables.split(ints(rules.caps))
    tolls = np.zeros(len(variables.most))
    return Node(
        math.inf,
        0 * point,
        0.0,
        ladders,
        chances,
        no_patterns(len(chances.weights)) if len(chances.items) else None,
        Iterate(lower, upper, point, point.copy(), levels, prices, tolls, 0 * point, 0 * point),
        Pace(
            TREE.ladder_stiffness * stiffness,
            TREE.chance_stiffness * stiffness,
            TREE.rule_stiffness * margin,
            TREE.boldness,
            TREE.centring,
            TREE.steps_with_chances if len(chances.items) else TREE.steps,
        ),
    )
