"""A coverage problem, ready to be asked for its best action under any weights."""

from functools import cached_property
from typing import Any

import numpy as np
from scipy import sparse

from equator.actions.laminar import Laminar
from equator.actions.mixture import NOTHING, Component
from equator.games.covering.greedy import lazy_greedy, swap_units
from equator.games.covering.incidence import incidence, missed
from equator.numerics.arrays import Floats, ints
from equator.numerics.clock import Clock


class Coverage:
    """`matrix` holds the probabilities, with a row for each item and a column for each element."""

    def __init__(self, matrix: Any, matroid: Laminar) -> None:
        self.matrix = sparse.csr_array(matrix)
        self.matrix.eliminate_zeros()
        self.matroid = matroid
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
        """Add the unit of greatest gain until none fits or gains anything."""
        matroid = self.matroid
        units = ints(start.dense(matroid.size))
        spare = matroid.spare(start)
        residuals = weights * (1 - self.reached(start))
        clock.spend(lazy_greedy(self.by_item, residuals, units, matroid.caps, matroid.tree, spare))
        return Component.at(units)

    def improve(self, action: Component, weights: Floats, clock: Clock) -> Component:
        """Move one unit at a time while that gains."""
        matroid = self.matroid
        units = ints(action.dense(matroid.size))
        spare = matroid.spare(action)
        views = self.by_item, self.by_element
        clock.spend(swap_units(*views, weights, units, matroid.caps, matroid.tree, spare))
        return Component.at(units)

    def reply(self, weights: Floats, clock: Clock) -> Component:
        return self.improve(self.greedy(weights, clock), weights, clock)
