"""Linear and integer programs, solved by HiGHS within the clock."""

import math
from threading import Thread
from typing import Any, NamedTuple

import highspy
import numpy as np
from scipy import sparse

from equator.numerics.arrays import Floats, floats
from equator.numerics.clock import Clock

Status = highspy.HighsModelStatus
FEASIBLE = 2
BOUNDED = {Status.kOptimal, Status.kTimeLimit, Status.kInterrupt}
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


class Program:
    """Minimize costs @ x over a region. It can be changed, and solved again from where it was."""

    def __init__(self, costs: Floats, region: Region) -> None:
        self._highs = highspy.Highs()
        # With more threads, a process forked later would hang in its first integer program.
        self._set(output_flag=False, threads=1)
        self._set(primal_feasibility_tolerance=1e-9, dual_feasibility_tolerance=1e-9)
        self.add_columns(costs, region.lower, region.upper, sparse.csc_array((0, len(costs))))
        self.add_rows(region.rows, region.least, region.most)

    def _set(self, **options: Any) -> None:
        for name, value in options.items():
            self._highs.setOptionValue(name, value)

    def add_rows(self, rows: Any, least: Floats, most: Floats) -> None:
        m = sparse.csr_array(rows)
        self._highs.addRows(len(least), least, most, m.nnz, m.indptr[:-1], m.indices, m.data)

    def add_columns(self, costs: Floats, lower: Floats, upper: Floats, columns: Any) -> None:
        m = sparse.csc_array(columns)
        starts = m.indptr[:-1]
        self._highs.addCols(len(costs), costs, lower, upper, m.nnz, starts, m.indices, m.data)

    def set_costs(self, costs: Floats) -> None:
        self._highs.changeColsCost(len(costs), np.arange(len(costs), dtype=np.int32), costs)

    def solve(self, clock: Clock | None) -> Answer:
        """As a linear program."""
        highs = self._highs
        if clock is None:
            highs.run()
        else:

            def poll(event: Any) -> None:
                event.interrupt(clock.expired())

            highs.cbSimplexInterrupt.subscribe(poll)
            try:
                highs.run()
            finally:
                highs.cbSimplexInterrupt.unsubscribe(poll)
        info, solution, status = highs.getInfo(), highs.getSolution(), highs.getModelStatus()
        if clock is not None:
            size = highs.getNumNz() + 10 * highs.getNumRow()
            clock.spend(2e5 + 150 * size + max(info.simplex_iteration_count, 0) * (2e4 + 3 * size))
        bounds = {Status.kOptimal: info.objective_function_value, Status.kInfeasible: math.inf}
        return Answer(
            floats(solution.col_value) if info.primal_solution_status == FEASIBLE else None,
            floats(solution.row_dual) if solution.dual_valid else np.zeros(highs.getNumRow()),
            bounds.get(status, -math.inf),
        )

    def solve_whole(
        self, count: int, clock: Clock, work: float, gap: float = 0.0, start: Floats | None = None
    ) -> tuple[Floats | None, float]:
        """With the first `count` variables whole: the best point found, and a bound as in `Answer`.

        It ends within `gap` or after `work`, and uses the program up. HiGHS cannot be interrupted
        in the middle of an integer program's LP, so it runs in a thread that a stop leaves behind.
        """
        highs, size = self._highs, self._highs.getNumNz()
        spent, left_behind = 0.002 + ROOT_WORK * size**2, False
        if spent > max(work, 0.05) or clock.expired():
            return None, -math.inf
        columns = np.arange(count, dtype=np.int32)
        highs.changeColsIntegrality(count, columns, np.ones(count, np.uint8))
        self._set(mip_rel_gap=0.0, mip_abs_gap=gap, time_limit=clock.remaining, **PROVING)
        if start is not None:
            highs.setSolution(count, columns, start)

        def poll(event: Any) -> None:
            nonlocal spent
            spent += POLL_WORK * size
            event.interrupt(left_behind or spent > max(work, 0.05))

        highs.cbMipInterrupt.subscribe(poll)
        thread = Thread(target=highs.run, daemon=True)
        thread.start()
        try:
            while thread.is_alive() and not clock.expired():
                thread.join(0.02)
        finally:
            left_behind = True
        thread.join(0.2)
        if thread.is_alive():
            return None, -math.inf
        clock.work += spent
        info, status = highs.getInfo(), highs.getModelStatus()
        found = info.primal_solution_status == FEASIBLE
        bound = info.mip_dual_bound if info.valid and status in BOUNDED else -math.inf
        x = floats(highs.getSolution().col_value) if found else None
        return x, math.inf if status == Status.kInfeasible else bound
