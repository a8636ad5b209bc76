"""The sets from which the adversary picks its weights."""

from abc import ABC, abstractmethod
from functools import cached_property
from typing import Any, Protocol

import numpy as np
from scipy import sparse

from equator.numerics.arrays import Floats, floats
from equator.numerics.clock import Clock
from equator.numerics.learner import Learner, level_off
from equator.numerics.linear import Program, Region


class Player(Protocol):
    point: Floats

    def learn(self, gradient: Floats) -> None: ...


class Adversary(ABC):
    """An *attack* is a point of `region`, and gives the weights `base + attack @ shifts`."""

    def __init__(self, base: Floats, shifts: Any, region: Region) -> None:
        self.base, self.region = base, region
        self.shifts = sparse.csr_array(shifts)
        self._by_outcome = sparse.csr_array(self.shifts.T)

    def weights(self, attack: Floats) -> Floats:
        return floats(np.maximum(self.base + self._by_outcome @ attack, 0))

    @property
    @abstractmethod
    def centre(self) -> Floats:
        """An attack to start from."""

    @abstractmethod
    def reply(self, outcomes: Floats, clock: Clock) -> tuple[Floats, float]:
        """The best attack on these outcomes, and a payoff that no attack gets below."""

    @abstractmethod
    def admit(self, attack: Floats) -> Floats:
        """The attack, cleared of a solver's rounding errors."""

    @abstractmethod
    def player(self, start: Floats, boldness: float, clock: Clock) -> Player:
        """One that learns to attack, from the negative of `shifts @ outcomes`."""


class Shares(Adversary):
    """Deals out `total` in shares of at most `caps`: the D-norm set, scenarios, and CVaR."""

    def __init__(self, base: Floats, shifts: Any, caps: Floats, total: float) -> None:
        self.caps, self.total = caps, min(total, float(caps.sum()))
        totals, ones = np.full(1, self.total), sparse.csr_array(np.ones((1, len(caps))))
        super().__init__(base, shifts, Region(0 * caps, caps, ones, totals, totals))

    @cached_property
    def _whole_shares(self) -> bool:
        return bool(np.all(self.caps == 1))

    @property
    def is_fixed(self) -> bool:
        return self.total <= 0 or self.total >= self.caps.sum() or not self.shifts.count_nonzero()

    @property
    def centre(self) -> Floats:
        return self.caps * (self.total / float(self.caps.sum()))

    def reply(self, outcomes: Floats, clock: Clock) -> tuple[Floats, float]:
        costs, attack = self.shifts @ outcomes, np.zeros(len(self.caps))
        if self._whole_shares:
            whole = min(int(self.total), len(costs) - 1)
            order = np.argpartition(costs, whole)
            attack[order[:whole]], attack[order[whole]] = 1, self.total - whole
        else:
            order = np.argsort(costs)
            caps = self.caps[order]
            attack[order] = np.clip(self.total - (caps.cumsum() - caps), 0, caps)
        clock.spend(3e4 + 12 * len(costs) + 2 * self.shifts.nnz)
        return attack, float(self.weights(attack) @ outcomes)

    def admit(self, attack: Floats) -> Floats:
        return level_off(attack, self.caps, self.total)

    def player(self, start: Floats, boldness: float, clock: Clock) -> Player:
        centre = self.centre
        radius = np.sqrt(centre @ (self.caps - centre).clip(max=self.total))
        return Learner(start, self.admit, boldness * radius)


class Polyhedron(Adversary):
    """Any bounded polyhedron. Its replies are linear programs."""

    def __init__(self, base: Floats, shifts: Any, region: Region) -> None:
        super().__init__(base, shifts, region)
        self._program = Program(np.zeros(len(region.lower)), region)
        self._feasible, _, self._lowest = self._program.solve(Clock(np.inf))

    @property
    def is_empty(self) -> bool:
        return self._lowest == np.inf

    @property
    def is_usable(self) -> bool:
        return self._feasible is not None

    @property
    def centre(self) -> Floats:
        assert self._feasible is not None
        return self.admit(self._feasible)

    def cheapest(self, costs: Floats, clock: Clock) -> tuple[Floats, float]:
        size = float(np.abs(costs).max()) or 1.0
        self._program.set_costs(costs / size)
        # A reply is what proves a strategy's value, so one that comes due late is given a moment.
        x, prices, lowest = self._program.solve(grace := clock.with_grace(0.3))
        clock.work += grace.work
        clock.troubled |= grace.troubled
        attack = self.admit(x) if x is not None and np.isfinite(lowest) else self.centre
        clock.spend(3e5 + 300 * len(costs))
        return attack, size * self.region.lowest(costs / size, prices)

    def reply(self, outcomes: Floats, clock: Clock) -> tuple[Floats, float]:
        attack, lowest = self.cheapest(self.shifts @ outcomes, clock)
        return attack, max(0.0, float(self.base @ outcomes) + lowest)

    def admit(self, attack: Floats) -> Floats:
        return attack.clip(self.region.lower, self.region.upper)

    def player(self, start: Floats, boldness: float, clock: Clock) -> Player:
        return _Averager(self, start, round(1 / boldness), clock)


class _Averager:
    """Steps towards each reply in turn, which needs no projection."""

    def __init__(self, adversary: Polyhedron, start: Floats, rounds: int, clock: Clock) -> None:
        self.point, self._adversary, self._rounds, self._clock = start, adversary, rounds, clock

    def learn(self, gradient: Floats) -> None:
        self._rounds += 1
        reply, _ = self._adversary.cheapest(-gradient, self._clock)
        self.point = self.point + (reply - self.point) * min(1, 2 / self._rounds)
