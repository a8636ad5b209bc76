"""Simulated annealing by heat bath: lift a unit, and put it where its gain plus noise is most."""

from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from equator.actions.mixture import NOTHING
from equator.actions.room import Room, may_move, room_for, spend
from equator.actions.rules import Rules
from equator.numerics.arrays import Floats, Ints
from equator.numerics.clock import Clock
from equator.numerics.kernels import compiled
from equator.solvers.plans.effort import LOCAL
from equator.solvers.plans.local.gains import Ledger, shift

MOST_LIFTED, MOST_PLACED = 8, 64  # units in one move
LOUDEST = 7.0  # the most noise that is drawn, in temperatures


class Found(NamedTuple):
    worth: float
    units: Ints


class Run(NamedTuple):
    """Temperatures are shares of what a unit is worth at the margin."""

    start: Ints
    sweeps: float  # moves for each unit
    hot: float


class Annealer:
    """Call it for a slice of its run, which gives the best plan of that slice."""

    def __init__(self, ledger: Ledger, rules: Rules, rng: Generator) -> None:
        self.ledger, self._rules, self._rng = ledger, rules, rng
        self._spare = rules.spare(NOTHING)
        self._slight = 1e-12 * float(ledger.gains.max(initial=0))
        # The plan's worth, the loss of a unit that is lifted, and the temperature.
        self._figures = np.zeros(3)
        self._start, self._moves, self._cooling = ledger.units, 0, 1.0
        self.slice = 0.0

    @property
    def is_done(self) -> bool:
        return self._moves <= 0

    @property
    def margin(self) -> float:
        """About what a unit is worth, given the others."""
        return float(self._figures[1])

    def begin(self, run: Run) -> None:
        self._start, self._figures[2] = run.start, run.hot
        self._moves = int(run.sweeps * max(int(run.start.sum()), LOCAL.least_units))
        self._cooling = min(1.0, LOCAL.cold / run.hot) ** (1 / self._moves)

    def __call__(self, clock: Clock) -> Found:
        rules, best = self._rules, self._start.copy()
        state = self.ledger, rules.caps, rules.room, self._spare, rules.burdens[-1], best
        # Where one swap cannot trade a dear unit for cheap ones, or get past groups that cross.
        several = 0.6 if rules.is_priced else 0.2 if len(rules.quota) > 2 else 0.0
        pace = self._cooling, several, self._slight, self._moves, int(self.slice * 1e9)
        seed = int(self._rng.integers(1 << 31))
        worth, moves, work = _anneal(*state, self._figures, *pace, seed)
        self._start, self._moves = self.ledger.units, self._moves - moves
        clock.spend(5e4 + work)
        return Found(worth, best)


@compiled
def _anneal(
    ledger: Ledger,
    caps: Ints,
    room: Room,
    spare: Ints,
    burdens: Floats,
    best: Ints,
    figures: Floats,
    cooling: float,
    several: float,
    slight: float,
    moves: int,
    budget: int,
    seed: int,
) -> tuple[float, int, int]:
    """From the plan `best`, which ends as the best met. Returns its worth, the moves and work."""
    np.random.seed(seed)
    units, gains, size, work = ledger.units, ledger.gains, len(best), 0
    worth, margin, heat = figures[0], figures[1], figures[2]
    required, prices, movable = room.required, room.prices, 0
    for step in range(1, -2, -2):
        for item in range(size):
            while (best[item] - units[item]) * step > 0:
                before = gains[item]
                work += shift(ledger, item, step)
                worth += before if step > 0 else -gains[item]
                spend(item, step, room, spare)
    for item in range(size):
        movable += units[item] - required[item]
    most, done, budget = worth, 0, budget + work
    moved = np.empty(MOST_LIFTED + MOST_PLACED, np.int64)
    while done < moves and (work < budget or not done):
        done, heat, former, count, lifts = done + 1, heat * cooling, worth, 0, 1
        while lifts < MOST_LIFTED and np.random.random() < several:
            lifts += 1
        lifts, per_burden = min(lifts, movable), np.random.random() < several
        while count < len(moved):
            item, step = -1, -1 if count < lifts else 1
            if step < 0:
                left = int(np.random.random() * movable)
                while left >= 0:
                    item += 1
                    left -= units[item] - required[item]
            elif spare[0] > 0:
                short, top, noise = _is_short(room, spare), -np.inf, heat * margin
                mending = short and count == lifts == 1
                for other in range(size):
                    burden = burdens[other] if per_burden else 1.0
                    if gains[other] + LOUDEST * noise <= top * burden or prices[other] > spare[-1]:
                        continue
                    if units[other] >= caps[other] or (gains[other] <= slight and not short):
                        continue
                    work += 10
                    luck = min(LOUDEST, -np.log(1e-300 + np.random.random()))
                    score = (gains[other] + noise * luck) / burden
                    if score > top and (
                        may_move(moved[0], other, room, spare)
                        if mending
                        else room_for(other, room, spare) > 0
                    ):
                        item, top = other, score
                work += 2 * size
            if item < 0:
                break
            before = gains[item]
            work += shift(ledger, item, step)
            worth += before if step > 0 else -gains[item]
            if step < 0:
                margin += (max(0.0, gains[item]) - margin) * (0.01 if margin else 1.0)
            spend(item, step, room, spare)
            moved[count], count, movable = item, count + 1, movable + step
        # A heat bath needs no test, but greedy's refill is not one.
        worse = several > 0 and worth < former + heat * margin * np.log(1e-300 + np.random.random())
        if worse or _is_short(room, spare):
            for at in range(count - 1, -1, -1):
                step = 1 if at < lifts else -1
                work += shift(ledger, moved[at], step)
                spend(moved[at], step, room, spare)
                movable += step
            worth = former
        if worth > most + slight:
            most = worth
            for item in range(size):
                best[item] = units[item]
        work += 50
    figures[0], figures[1], figures[2] = worth, margin, heat
    return most, done, int(work)


@compiled
def _is_short(room: Room, spare: Ints) -> bool:
    for group in range(len(room.spans)):  # noqa: SIM110 (Numba has no generators)
        if spare[group] > room.spans[group]:
            return True
    return False
