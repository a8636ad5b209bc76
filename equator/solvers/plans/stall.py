"""When a search that cannot close its gap has had its chance, and what is still worth finding."""

from typing import Any

from equator.solvers.effort import SEARCH
from equator.solvers.plans.effort import PLANS
from equator.solvers.search import CLOSED, Search


class Stall:
    """A search has stalled when most of its work has raised no value, and hardly cut the gap."""

    def __init__(self, search: Search[Any], patience: float = PLANS.stall_patience) -> None:
        self._search, self._began = search, search.clock.work
        self._least = patience * search.patience
        self._value, self._gap, self._gained = search.value, search.gap, 0.0

    def __bool__(self) -> bool:
        search = self._search
        work, gain = search.clock.work - self._began, search.value - self._value
        if gain > CLOSED * abs(self._value) or search.gap < (1 - SEARCH.least_progress) * self._gap:
            self._value, self._gap, self._gained = search.value, search.gap, work
        return work > self._least and self._gained < PLANS.stall_share * work


class Goal:
    """The gap that the user allows and then, for about as much work again, none at all.

    A planner would rather have the best plan than one that is nearly so, when it is that cheap.
    """

    def __init__(self, search: Search[Any]) -> None:
        self._search, self._began = search, search.clock.work
        self._gap, self._until = max(search.options.gap, CLOSED), float("inf")

    @property
    def cutoff(self) -> float:
        """A plan with no more than this payoff need not be found."""
        value = self._search.value
        return value + abs(value) * self._gap / (1 + self._gap) * (1 - 1e-3)

    @property
    def is_met(self) -> bool:
        search = self._search
        if search.gap <= CLOSED:
            search.prove(search.value)
            return True
        hurried = search.gap_reached and search.options.gap > PLANS.polished_gap
        return hurried or search.clock.work > self._until or search.clock.expired()

    def tighten(self) -> bool:
        """Whether the user's gap has just been reached, so that the cutoff has fallen."""
        search = self._search
        if self._gap <= CLOSED or not search.gap_reached:
            return False
        spent, least = search.clock.work - self._began, PLANS.polish_patience * search.patience
        self._gap, self._until = CLOSED, search.clock.work + least + min(spent, 4 * least)
        return True
