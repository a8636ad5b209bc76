"""The rules as the user stated them."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from equator.numerics.arrays import Floats, Ints, floats, ints

# The whole of `max_cost`, in grains. The margin lets 0.1 and 0.2 meet 0.3, and little else.
GRAINS = 1 << 60
MONEY = GRAINS + int(1e-14 * GRAINS)
UNCAPPED = 1 << 60
MOST_UNITS = 10**9


class Bounds(NamedTuple):
    """One of the user's limits. `label` is how a message refers to it."""

    items: Ints
    least: int
    most: int | None
    name: str | None
    label: str
    is_listed: bool = True  # and not a required street that was cut into pieces


@dataclass(frozen=True, eq=False)
class Stated:
    """`count` is the game's `resources` or `budget`, whichever `count_name` says."""

    caps: Ints
    count: int | None
    count_name: str
    limits: Sequence[Bounds]
    required: Ints
    costs: Floats | None
    max_cost: float | None

    @cached_property
    def prices(self) -> Ints:
        """In grains. One that is over all of the money is just over it."""
        if self.max_cost is None:
            return np.zeros(len(self.caps), np.int64)
        costs = np.ones(len(self.caps)) if self.costs is None else self.costs
        with np.errstate(over="ignore"):
            shares = costs / self.max_cost if self.max_cost else 2.0 * (costs > 0)
        return ints(shares.clip(max=2) * GRAINS)

    @cached_property
    def usable(self) -> Ints:
        """The most units that the money and each limit, taken alone, leave to each item."""
        caps = self.caps.clip(max=UNCAPPED if self.count is None else self.count)
        if self.max_cost is not None:
            caps = np.where(self.prices > 0, np.minimum(caps, MONEY // self.prices.clip(1)), caps)
        for limit in self.limits:
            if limit.most is not None:
                caps[limit.items] = caps[limit.items].clip(max=limit.most)
        return caps

    @cached_property
    def most_units(self) -> int:
        """The count, or all that the money could buy if that is less."""
        count = MOST_UNITS if self.count is None else self.count
        if self.max_cost is None:
            return count
        order = np.argsort(self.prices, kind="stable")
        caps, prices = floats(self.usable[order]), self.prices[order] / MONEY
        left = 1 + 1e-9 - np.cumsum(caps * prices) + caps * prices
        bought = np.divide(left.clip(0), prices, caps.copy(), where=prices > 0)
        return int(min(count, np.minimum(caps, np.floor(bought)).sum()))
