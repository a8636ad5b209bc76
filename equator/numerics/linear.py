"""Linear and integer programs, solved by HiGHS within the clock."""

import math
import weakref
from collections.abc import Callable
from contextlib import suppress
from functools import cached_property
from queue import Empty, SimpleQueue
from threading import Thread
from typing import Any, NamedTuple

import highspy
import numpy as np
from scipy import sparse

from equator.numerics.arrays import Floats, floats
from equator.numerics.clock import Clock

Status = highspy.HighsModelStatus
FEASIBLE = 2
# Every status that is not one of these is a failure, from which nothing may be concluded.
CUT_SHORT = {Status.kTimeLimit, Status.kInterrupt, Status.kIterationLimit, Status.kSolutionLimit}
CONCLUDED = {Status.kOptimal, Status.kInfeasible}
# Callers bring good points of their own, so an integer program is there to prove.
PROVING = {
    "primal_feasibility_tolerance": 1e-7,
    "dual_feasibility_tolerance": 1e-7,
    "mip_allow_restart": False,
    "mip_pscost_minreliable": 2,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_root_reduced_cost": False,
}
# An integer program's work, by its nonzeros: for the first LP, and between polls after that.
ROOT_WORK, POLL_WORK = 5e-9, 1.5e-6


class Region(NamedTuple):
    """The x with lower <= x <= upper and least <= rows @ x <= most."""

    lower: Floats
    upper: Floats
    rows: Any
    least: Floats
    most: Floats

    def lowest(self, costs: Floats, prices: Floats) -> float:
        """A lower bound on costs @ x that holds for any prices on the rows, by weak duality.

        At a solver's prices it is the optimum, and owes nothing to the solver's tolerances.
        """
        sides = np.where(prices > 0, self.least, self.most)
        prices = np.where(np.isfinite(sides), prices, 0.0)
        reduced = costs - self.rows.T @ prices
        corner = np.where(reduced > 0, self.lower, self.upper)
        return float(reduced @ corner + prices @ np.where(prices != 0, sides, 0.0))


class Answer(NamedTuple):
    x: Floats | None  # the best point found
    prices: Floats
    bound: float  # no point costs less: -inf when nothing is known, +inf when there is no point


class _Runner:
    """A thread that runs one model, for as long as anything holds this.

    HiGHS's pool of threads belongs to the calling thread and keeps its first size, so on the
    caller's ours would clash with a user's own model. And HiGHS cannot be interrupted inside an
    integer program's LP, so a stop must be able to leave it behind.
    """

    def __init__(self, highs: Any) -> None:
        orders, returns = self.orders, self._returns = SimpleQueue[bool](), SimpleQueue[Any]()

        def serve() -> None:
            while orders.get():
                try:
                    returns.put(highs.run())
                except Exception as error:
                    returns.put(error)

        Thread(target=serve, daemon=True).start()
        weakref.finalize(self, orders.put, False)

    def wait(self, seconds: float) -> Any:
        """What the run returned or raised, or None if it goes on."""
        with suppress(Empty):
            return self._returns.get(timeout=seconds)
        return None


class Program:
    """Minimize costs @ x over a region. It can be changed, and solved again from where it was.

    HiGHS's tolerances are absolute, so callers scale their numbers to about 1. If it refuses a
    number or fails, the answer claims nothing, and the clock notes the trouble.
    """

    def __init__(self, costs: Floats, region: Region) -> None:
        self._highs, self._refused = highspy.Highs(), False
        # With more threads, a process forked later would hang in its first integer program.
        self._set(output_flag=False, threads=1)
        self._set(primal_feasibility_tolerance=1e-9, dual_feasibility_tolerance=1e-9)
        self.add_columns(costs, region.lower, region.upper, sparse.csc_array((0, len(costs))))
        self.add_rows(region.rows, region.least, region.most)

    @cached_property
    def _runner(self) -> _Runner:
        return _Runner(self._highs)

    def _check(self, status: Any) -> None:
        self._refused |= status == highspy.HighsStatus.kError

    def _set(self, **options: Any) -> None:
        for name, value in options.items():
            self._check(self._highs.setOptionValue(name, value))

    def add_rows(self, rows: Any, least: Floats, most: Floats) -> None:
        m = sparse.csr_array(rows)
        entries = m.nnz, m.indptr[:-1], m.indices, m.data
        self._check(self._highs.addRows(len(least), least, most, *entries))

    def add_columns(self, costs: Floats, lower: Floats, upper: Floats, columns: Any) -> None:
        m = sparse.csc_array(columns)
        entries = m.nnz, m.indptr[:-1], m.indices, m.data
        self._check(self._highs.addCols(len(costs), costs, lower, upper, *entries))

    def set_costs(self, costs: Floats) -> None:
        columns = np.arange(len(costs), dtype=np.int32)
        self._check(self._highs.changeColsCost(len(costs), columns, costs))

    def _run(self, clock: Clock, polls: Any, overworked: Callable[[], bool]) -> Any:
        """The status, or None if the clock ran out and HiGHS would not be interrupted."""
        highs, leave, returned = self._highs, False, None
        if self._refused:
            return Status.kModelError

        def poll(event: Any) -> None:
            event.interrupt(leave or overworked())

        polls.subscribe(poll)
        self._runner.orders.put(True)
        try:
            while (returned := self._runner.wait(0.02)) is None and not clock.expired():
                pass
        finally:
            leave = True
        if returned is None and (returned := self._runner.wait(0.2)) is None:
            self._refused = True
            return None
        polls.unsubscribe(poll)
        status = highs.getModelStatus()
        if status == Status.kMemoryLimit or isinstance(returned, MemoryError):
            raise MemoryError
        failed = isinstance(returned, Exception) or returned == highspy.HighsStatus.kError
        return Status.kSolveError if failed else status

    def solve(self, clock: Clock) -> Answer:
        """As a linear program."""
        highs, rows = self._highs, self._highs.getNumRow()
        status = self._run(clock, highs.cbSimplexInterrupt, lambda: False)
        if status is not None and status not in CONCLUDED | CUT_SHORT:
            # The last basis is the usual culprit.
            highs.clearSolver()
            status = self._run(clock, highs.cbSimplexInterrupt, lambda: False)
        if status not in CONCLUDED | CUT_SHORT:
            clock.troubled |= not clock.expired()
            return Answer(None, np.zeros(rows), -math.inf)
        info, solution, size = highs.getInfo(), highs.getSolution(), highs.getNumNz() + 10 * rows
        clock.spend(2e5 + 150 * size + max(info.simplex_iteration_count, 0) * (2e4 + 3 * size))
        bounds = {Status.kOptimal: info.objective_function_value, Status.kInfeasible: math.inf}
        return Answer(
            floats(solution.col_value) if info.primal_solution_status == FEASIBLE else None,
            floats(solution.row_dual) if solution.dual_valid else np.zeros(rows),
            bounds.get(status, -math.inf),
        )

    def solve_whole(
        self, count: int, clock: Clock, work: float, gap: float = 0.0, start: Floats | None = None
    ) -> tuple[Floats | None, float]:
        """With the first `count` variables whole: the best point found, and a bound as in `Answer`.

        It ends within `gap` or after `work`, and uses the program up.
        """
        highs, size = self._highs, self._highs.getNumNz()
        spent = 0.002 + ROOT_WORK * size**2
        if spent > max(work, 0.05) or clock.expired():
            return None, -math.inf
        columns = np.arange(count, dtype=np.int32)
        self._check(highs.changeColsIntegrality(count, columns, np.ones(count, np.uint8)))
        self._set(mip_rel_gap=0.0, mip_abs_gap=gap, time_limit=clock.remaining, **PROVING)
        if start is not None:
            highs.setSolution(count, columns, start)  # A hint, which it may refuse.

        def overworked() -> bool:
            nonlocal spent
            spent += POLL_WORK * size
            return bool(spent > max(work, 0.05))

        status = self._run(clock, highs.cbMipInterrupt, overworked)
        clock.work += spent
        if status not in CONCLUDED | CUT_SHORT:
            clock.troubled |= not clock.expired()
            return None, -math.inf
        info = highs.getInfo()
        found = info.primal_solution_status == FEASIBLE
        bound = info.mip_dual_bound if info.valid else -math.inf
        x = floats(highs.getSolution().col_value) if found else None
        return x, math.inf if status == Status.kInfeasible else bound
