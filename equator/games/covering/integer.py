"""Coverage in which reach is certain, as an integer program."""

from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from equator.actions.mixture import Component
from equator.actions.rules import Rules
from equator.numerics.arrays import Floats
from equator.numerics.clock import Clock
from equator.numerics.linear import Program, Region

# HiGHS's tolerances are absolute, so the objective is scaled to make them negligible.
SCALE = 1e4


class Reply(NamedTuple):
    """The best action found, and a payoff that no action exceeds."""

    action: Component
    ceiling: float


def covering_region(covers: Any, rules: Rules, after: Any = None) -> Region:
    """Variables are the items, then the elements. An element counts only if an item covers it.

    `covers` has a row for each element. `after`, if given, is a square matrix with a 1 for each
    element that counts whenever another does.
    """
    elements, own = covers.shape[0], rules.region
    chained = sparse.eye_array(elements) if after is None else sparse.eye_array(elements) - after
    return Region(
        np.append(own.lower, np.zeros(elements)),
        # A second unit covers nothing more, and is of use only to meet a floor.
        np.append(own.upper if rules.has_floors else own.upper.clip(max=1), np.ones(elements)),
        sparse.block_array([[-covers, chained], [own.rows, None]], format="csr"),
        np.append(np.full(elements, -np.inf), own.least),
        np.append(np.zeros(elements), own.most),
    )


def best_cover(
    region: Region, weights: Floats, start: Component, clock: Clock, work: float, slack: float
) -> Reply:
    """The action that covers most weight, to within `slack`, unless `work` runs out first.

    Within the solver's tolerances it may overspend, so check that it is allowed.
    """
    size, total = len(region.lower) - len(weights), float(weights.sum())
    if total <= 0:
        return Reply(start, 0.0)
    scale = SCALE / total
    costs = np.concatenate([np.zeros(size), -scale * weights])
    start_point = start.dense(size).clip(max=region.upper[:size])
    x, lowest = Program(costs, region).solve_whole(size, clock, work, slack * scale, start_point)
    action = start if x is None else Component.at(np.rint(x[:size]))
    return Reply(action, min(total, -lowest / scale))
