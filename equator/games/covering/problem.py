"""A coverage problem, ready to be asked for its best action under any weights."""

from functools import cached_property
from typing import Any

import numpy as np
from scipy import sparse

from equator.actions.laminar import Laminar
from equator.actions.mixture import NOTHING, Component
from equator.actions.rules import Rules
from equator.games.covering.greedy import lazy_greedy, swap_units
from equator.games.covering.incidence import incidence, missed
from equator.numerics.arrays import Floats, ints
from equator.numerics.clock import Clock


class Coverage:
    """`matrix` holds the probabilities, with a row for each item and a column for each element."""

    def __init__(self, matrix: Any, actions: Rules) -> None:
        self.matrix = sparse.csr_array(matrix)
        self.matrix.eliminate_zeros()
        self.actions = actions
        self.by_item = incidence(self.matrix)
        self.elements: int = self.matrix.shape[1]

    @cached_property
    def by_element(self) -> Any:
        return incidence(self.matrix.T)

    @cached_property
    def is_certain(self) -> bool:
        return bool(np.all(self.matrix.data == 1))

    def reached(self, component: Component) -> Floats:
        """Each element's chance of being reached: exact for an action, and otherwise a floor."""
        return 1 - missed(self.by_item, component.items, component.units, self.elements)

    def greedy(self, weights: Floats, clock: Clock, start: Component = NOTHING) -> Component:
        """Add the unit of greatest gain for its burden until none fits or gains anything."""
        rules = self.actions
        if rules.has_floors and not rules.allows(start):
            gains = self.matrix @ weights
            start = rules.completed(start, gains) or rules.floor(gains)
        found = []
        for burdens in rules.burdens:
            units, residuals = ints(start.dense(rules.size)), weights * (1 - self.reached(start))
            limits = rules.caps, rules.room, rules.spare(start)
            clock.spend(lazy_greedy(self.by_item, residuals, burdens, units, *limits))
            found.append((residuals.sum(), units))
        return Component.at(min(found, key=lambda pair: pair[0])[1])

    def improve(self, action: Component, weights: Floats, clock: Clock) -> Component:
        """Move one unit at a time while that gains."""
        rules, units = self.actions, ints(action.dense(self.actions.size))
        views = self.by_item, self.by_element
        clock.spend(swap_units(*views, weights, units, rules.caps, rules.room, rules.spare(action)))
        moved = Component.at(units)
        # A move to a cheaper item, or out of a full group, may have made room for more.
        is_full = isinstance(rules, Laminar) or not rules.has_room(moved)
        return moved if is_full else self.greedy(weights, clock, moved)

    def reply(self, weights: Floats, clock: Clock) -> Component:
        return self.improve(self.greedy(weights, clock), weights, clock)
