"""Guarding the rings in turn, so that a path's chances of being caught add up exactly.

A ring is never guarded at the same time as one around it. That is preemptive scheduling of a
forest on as many machines as there are checkpoints (Muntz and Coffman 1970): work on the rings
with the longest remaining chain first, sharing checkpoints among ties.
"""

import numpy as np

from equator.actions.mixture import Component, Mixture
from equator.actions.rules import Rules
from equator.games.network.cuts import Rings
from equator.games.network.game import Interdiction
from equator.numerics.arrays import Floats, Ints, ints
from equator.numerics.heap import ranking
from equator.numerics.kernels import compiled

TIE = 1e-12


def ring_schedule(rings: Rings, rules: Rules, detection: float) -> Mixture:
    """A component for each phase, for the best payoff whose schedule fits. Ignores limits."""
    fixed, budget = np.flatnonzero(rules.required), rules.budget - int(rules.required.sum())
    if not rings.edges:
        return Mixture.pure(rules.cheapest)
    rings = rings.without(rules.required > 0)
    low = float(rings.targets.payoffs(0.0).min())
    high = min(rings.bound(budget * detection), float(rings.targets.payoffs(detection).min()))
    best, payoff = None, high
    for _ in range(36):
        demands = rings.demands(payoff) / detection * (rings.widths > 0)
        plan = _phases(demands, rings.widths, rings.parents, budget)
        if plan[0].sum() <= 1 + 1e-11:
            best, low = plan, payoff
        else:
            high = payoff
        if low >= high:
            break
        payoff = (low + high) / 2
    if best is None or not len(best[0]):
        return Mixture.pure(rules.cheapest)
    lengths, rates = best
    components = []
    for rate in rates:
        active = np.flatnonzero(rate)
        edges = np.concatenate([*(rings.edges[ring] for ring in active), fixed])
        order = edges.argsort()
        units = np.append(np.repeat(rate[active], rings.widths[active]), np.ones(len(fixed)))
        components.append(Component(edges[order], units[order]))
    return Mixture.of(components, lengths)


@compiled
def _phases(demands: Floats, widths: Ints, parents: Ints, budget: int) -> tuple[Floats, Floats]:
    """Each phase's length, and the rate at which it guards each ring. Gives up past length 1."""
    count = len(demands)
    below = np.zeros(count)  # the longest chain strictly inside each ring
    for ring in range(count):
        if parents[ring] >= 0:
            below[parents[ring]] = max(below[parents[ring]], below[ring] + demands[ring])
    left, blocked = demands.copy(), np.zeros(count, np.bool_)
    lengths, rates = np.zeros(4 * count + 1), np.zeros((4 * count + 1, count))
    phase, elapsed = 0, 0.0
    while elapsed < 1.001 and phase < len(lengths):
        for ring in range(count - 1, -1, -1):
            above = parents[ring]
            blocked[ring] = above >= 0 and (blocked[above] or left[above] > TIE)
        ready = np.flatnonzero(~blocked & (left > TIE))
        if not len(ready):
            return lengths[:phase], rates[:phase]
        chains = left + below
        ready = ready[ranking(chains[ready])]
        spare, first, length, rate = float(budget), 0, 2.0, rates[phase]
        while first < len(ready):
            last, width = first, 0
            while last < len(ready) and chains[ready[first]] - chains[ready[last]] <= TIE:
                width += widths[ready[last]]
                last += 1
            share = min(1.0, spare / width)
            spare = max(0.0, spare - width)
            for tied in ready[first:last]:
                rate[tied] = share
                if share > 0:
                    length = min(length, left[tied] / share)
            ahead, behind = ready[max(first - 1, 0)], ready[first]
            if rate[ahead] > share:
                length = min(length, (chains[ahead] - chains[behind]) / (rate[ahead] - share))
            first = last
        left -= rate * length
        lengths[phase] = length
        phase, elapsed = phase + 1, elapsed + length
    return np.full(1, 2.0), rates[:1]


def slot_schedule(game: Interdiction, rings: Rings, payoff: float, slots: int) -> list[Component]:
    """The same rule in `slots` equal turns, each one action that keeps the limits.

    Needs are rounded up to whole turns, and may go unmet.
    """
    needs = np.append(
        np.ceil(rings.targets.needs(payoff)[rings.levels] * slots / game.best_detection - 1e-9), 0
    )
    edges = np.concatenate([ints([]), *rings.edges])
    ring = np.repeat(np.arange(len(rings.edges)), rings.widths)
    items = np.union1d(edges, game.fillers)
    item_of, local = np.searchsorted(items, edges), game.actions.restricted(items)
    left = (needs[:-1] - needs[rings.parents])[ring]
    below = _longest_inside(needs, rings.parents)
    actions = []
    for _ in range(slots):
        busy = np.append(np.bincount(ring, left > 0, len(rings.edges)) > 0, False)
        blocked = np.zeros(len(busy), bool)
        for at in range(len(rings.edges) - 1, -1, -1):
            blocked[at] = blocked[rings.parents[at]] or busy[rings.parents[at]]
        ready = ~blocked[ring] & (left > 0)
        # Checkpoints that no ready ring wants go to the rings that wait.
        urgency = np.where(ready, slots + left + below[ring], left / (slots + 1))
        gains = np.zeros(len(items))
        np.maximum.at(gains, item_of, urgency)
        base = local.best_base(gains)
        left[ready & np.isin(item_of, base.items)] -= 1
        actions.append(Component(items[base.items], base.units))
    return actions


def _longest_inside(needs: Floats, parents: Ints) -> Floats:
    most = needs.copy()
    for ring, parent in enumerate(parents):
        most[parent] = max(most[parent], most[ring])
    return most - needs
