"""Linear and integer programs, solved by HiGHS within the clock."""

import math
from typing import Any, NamedTuple

import highspy
import numpy as np
from scipy import sparse

from equator.arrays import Flags, Floats, floats
from equator.clock import Clock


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

    def __init__(self, costs: Floats, region: Region, whole: Flags | None = None) -> None:
        self._highs = highs = highspy.Highs()
        self._integer = whole is not None
        # With more threads, a process forked later would hang in its first integer program.
        self._set(output_flag=False, threads=1)
        if whole is None:
            self._set(primal_feasibility_tolerance=1e-9, dual_feasibility_tolerance=1e-9)
        self.add_columns(costs, region.lower, region.upper, sparse.csc_array((0, len(costs))))
        self.add_rows(region.rows, region.least, region.most)
        if whole is not None:
            columns = np.flatnonzero(whole).astype(np.int32)
            highs.changeColsIntegrality(len(columns), columns, np.ones(len(columns), np.uint8))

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

    def solve(
        self,
        clock: Clock | None,
        *,
        start: Floats | None = None,
        work: float = math.inf,
        gap: float = 0.0,
    ) -> Answer:
        """An integer program may begin at `start`, and ends within `gap` or after `work`."""
        highs = self._highs
        size = highs.getNumNz() + 10 * highs.getNumRow()
        node_cost = 1e5 + 300 * size
        if self._integer:
            nodes = int(min(work * 1e9 / node_cost + 1, 2**31 - 1))
            self._set(mip_rel_gap=0.0, mip_abs_gap=gap, mip_max_nodes=nodes)
            if start is not None:
                highs.setSolution(len(start), np.arange(len(start), dtype=np.int32), start)
        self._run(clock)
        info, solution, status = highs.getInfo(), highs.getSolution(), highs.getModelStatus()
        if clock is not None:
            clock.spend(2e5 + 20 * size + max(info.simplex_iteration_count, 0) * (2e4 + 3 * size))
        x = floats(solution.col_value) if info.primal_solution_status == 2 else None
        if status == highspy.HighsModelStatus.kInfeasible:
            bound = math.inf
        elif self._integer:
            bound = info.mip_dual_bound if info.valid and status in _BOUNDED else -math.inf
        else:
            optimal = status == highspy.HighsModelStatus.kOptimal
            bound = info.objective_function_value if optimal else -math.inf
        prices = floats(solution.row_dual) if solution.dual_valid else np.zeros(highs.getNumRow())
        return Answer(x, prices, bound)

    def _run(self, clock: Clock | None) -> None:
        highs = self._highs
        if clock is None:
            self._set(time_limit=math.inf)
            highs.run()
            return

        def poll(event: Any) -> None:
            event.interrupt(clock.expired())

        # HiGHS counts the time of all of a linear program's runs against its limit.
        self._set(time_limit=clock.remaining + (0 if self._integer else highs.getRunTime()) + 1e-3)
        hook = highs.cbMipInterrupt if self._integer else highs.cbSimplexInterrupt
        hook.subscribe(poll)
        try:
            highs.run()
        finally:
            hook.unsubscribe(poll)


_BOUNDED = {
    highspy.HighsModelStatus.kOptimal,
    highspy.HighsModelStatus.kSolutionLimit,
    highspy.HighsModelStatus.kTimeLimit,
    highspy.HighsModelStatus.kInterrupt,
}
