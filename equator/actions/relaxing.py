"""Fractional points within the rules: the best for linear gains, and the nearest to another."""

from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy import sparse

from equator.numerics.arrays import Floats, Ints, floats, ints
from equator.numerics.clock import Clock
from equator.numerics.kernels import compiled
from equator.numerics.linear import Program, Region


class Ceiling(NamedTuple):
    """No action is worth more than `constant + gains @ units`, nor than `top`."""

    top: float
    constant: float
    gains: Floats
    with_item: Floats  # as `top`, for the actions that use each item
    point: Floats  # where the relaxation meets `top`

    def plus(self, constant: float) -> "Ceiling":
        top, with_item = self.top + constant, self.with_item + constant
        return self._replace(top=top, constant=self.constant + constant, with_item=with_item)


class Packing:
    """Linear gains over a region whose last row is money."""

    def __init__(self, region: Region) -> None:
        self._region, self._shares = region, region.rows[[-1]].toarray()[0]
        self._by_item = sparse.csr_array(region.rows.T)

    @cached_property
    def _program(self) -> Program:
        return Program(0 * self._shares, self._region)

    def _by_value_for_money(self, gains: Floats) -> tuple[Floats, Floats]:
        region, shares = self._region, self._shares
        ratios = np.divide(gains, shares, np.full(len(gains), np.inf), where=shares > 0)
        order = np.argsort(-ratios, kind="stable")
        order = order[gains[order] > 0]
        spent = np.cumsum(((region.upper - region.lower) * shares)[order])
        left = max(0.0, region.most[-1] - shares @ region.lower)
        point, prices = region.lower.copy(), np.zeros(len(region.most))
        whole = int(np.searchsorted(spent, left, "right"))
        point[order[:whole]] = region.upper[order[:whole]]
        if whole < len(order):
            point[order[whole]] += (left - (spent[whole - 1] if whole else 0)) / shares[
                order[whole]
            ]
            prices[-1] = ratios[order[whole]]
        return point, prices

    def ceiling(self, gains: Floats) -> Ceiling:
        """Any prices on the rows give a proof, so none rests on a solver's tolerances."""
        region = self._region
        point, prices = self._by_value_for_money(gains)
        loads = region.rows @ point
        if np.any(loads > region.most + 1e-9) or np.any(loads < region.least - 1e-9):
            size = float(np.abs(gains).max()) or 1.0
            self._program.set_costs(-gains / size)
            x, duals, _ = self._program.solve(Clock(np.inf))
            point, prices = point if x is None else x, -size * duals
        sides = np.where(prices > 0, region.most, region.least.clip(0))
        constant, rates = float(prices @ sides), gains - self._by_item @ prices
        top = constant + float(rates @ np.where(rates > 0, region.upper, region.lower))
        return Ceiling(top, constant, rates, top + rates.clip(max=0) * (region.lower == 0), point)


def nearest_in(region: Region, point: Floats) -> Floats:
    """Close to the nearest point, by turns at each row's price (Hildreth 1957)."""
    rows = region.rows
    matrix = ints(rows.indptr), ints(rows.indices), floats(rows.data)
    return _hildreth(floats(point), region.lower, region.upper, *matrix, region.least, region.most)


@compiled
def _hildreth(
    point: Floats,
    lower: Floats,
    upper: Floats,
    starts: Ints,
    columns: Ints,
    entries: Floats,
    least: Floats,
    most: Floats,
) -> Floats:
    prices = np.zeros(len(most))
    for _ in range(max(12, min(300, 2_000_000 // len(columns)))):
        moved = 0.0
        # Money and small groups go first, which often leaves the count nothing to do.
        for row in range(len(most) - 1, -1, -1):
            # The load falls as the price rises. Newton's steps, in a bracket, find its side.
            price, low, high, side = 0.0, -np.inf, np.inf, np.nan
            for _ in range(60):
                load = rate = 0.0
                for at in range(starts[row], starts[row + 1]):
                    item, entry = columns[at], entries[at]
                    height = point[item] + (prices[row] - price) * entry
                    load += entry * min(max(height, lower[item]), upper[item])
                    rate += entry * entry * (lower[item] < height < upper[item])
                if np.isnan(side):
                    side = min(max(load, least[row]), most[row])
                if abs(load - side) <= 1e-11 * max(1.0, side):
                    break
                low, high = (price, high) if load > side else (low, price)
                step = (load - side) / rate if rate else np.sign(load - side) * (1 + 2 * abs(price))
                price = price + step if low < price + step < high else (low + high) / 2
            for at in range(starts[row], starts[row + 1]):
                point[columns[at]] += (prices[row] - price) * entries[at]
            moved, prices[row] = moved + abs(price - prices[row]) / (1 + abs(price)), price
        if moved < 1e-6:
            break
    for item in range(len(point)):
        point[item] = min(max(point[item], lower[item]), upper[item])
    return point
