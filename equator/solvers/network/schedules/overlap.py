"""A better schedule, for when the rings do not fit one after another.

A phase here guards some cuts whole, and spreads the checkpoints that are left evenly over one
more, even if that lies around the others. A linear program, with a row for each target, gives the
phases their lengths. Its prices on the targets suggest new phases, and new cuts to make them of.
"""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from equator.actions.mixture import Component, Mixture
from equator.games.network.game import Interdiction
from equator.numerics.arrays import Flags, Floats, Ints, floats
from equator.numerics.clock import Clock
from equator.numerics.flow import UNLIMITED, Flow
from equator.numerics.minimax import Minimax, simplex
from equator.solvers.network.effort import NETWORK
from equator.solvers.search import Search

GRADES = 8  # the capacity of an unguarded edge, when partly guarded ones have less


class Phase(NamedTuple):
    whole: Ints
    partial: Ints
    rate: float
    caught: Floats  # for each target, at least

    @property
    def component(self) -> Component:
        items = np.concatenate([self.whole, self.partial])
        units = np.concatenate([np.ones(len(self.whole)), np.full(len(self.partial), self.rate)])
        order = np.argsort(items)
        return Component(items[order][units[order] > 0], units[order][units[order] > 0])


class Cuts:
    """A growing library of cuts, each with the targets that it cuts off."""

    def __init__(self, game: Interdiction, clock: Clock) -> None:
        self._game, self._clock = game, clock
        self._found: dict[bytes, tuple[Ints, Flags]] = {}
        self.plain = np.where(game.guardable, 1, UNLIMITED)

    def __len__(self) -> int:
        return len(self._found)

    def add(self, edges: Ints) -> None:
        graph = self._game.graph
        if edges.tobytes() not in self._found and not self._clock.expired():
            passable = np.ones(graph.edge_count, bool)
            passable[edges] = False
            reached = graph.reached(passable)
            self._found[edges.tobytes()] = edges, ~reached[self._game.targets.nodes]
            self._clock.spend(2e4 + 8 * len(graph.tails))

    def add_nested(self, chosen: Iterable[int], capacity: Ints) -> None:
        """The minimum cuts around the first target, the first two, and so on."""
        flow, targets = Flow(self._game.graph, capacity, self._clock), self._game.targets
        for node in targets.nodes[list(chosen)]:
            if flow.ring_of[node] < 0 and not self._clock.expired():
                flow.send(node)
                self._clock.spend(2e5 + 12 * len(capacity))
                self.add(flow.cut())

    def freeze(self) -> None:
        """Lay the library out as matrices, for `best_phase`."""
        cuts, shields = zip(*self._found.values(), strict=True)
        self._edges = np.unique(np.concatenate(cuts))
        self._holds = floats([np.isin(self._edges, cut) for cut in cuts])
        self._shields = floats(shields)
        self._groups = self._game.actions.restricted(self._edges).membership.toarray()

    def best_phase(self, prices: Floats, jitter: Floats) -> Phase:
        """Take whole cuts by their gain a checkpoint, and stop where a partial one is best."""
        free, unsafe = np.ones(len(self._edges)), np.ones(len(prices))
        spare, most, best = floats(self._game.actions.quota), -1.0, None
        while True:
            costs, gains = self._holds @ (self._groups * free).T, self._shields @ (prices * unsafe)
            rates = ((spare + (costs == 0)) / costs.clip(1)).min(axis=1).clip(max=1)
            last = (rates * gains).argmax()
            if (value := prices @ (1 - unsafe) + rates[last] * gains[last]) > most:
                most, best = value, (free, unsafe, last, rates[last])
            merits = np.where(rates == 1, jitter * gains / costs[:, 0].clip(0.1), 0)
            self._clock.spend(5e4 + self._holds.size * len(spare) + self._shields.size)
            if merits[taken := merits.argmax()] <= 0 or self._clock.expired():
                break
            free, unsafe = free * (1 - self._holds[taken]), unsafe * (1 - self._shields[taken])
            spare = spare - costs[taken]
        assert best is not None
        free, unsafe, last, rate = best
        caught = np.maximum(1 - unsafe, rate * self._shields[last])
        return Phase(
            self._edges[free == 0], self._edges[free * self._holds[last] > 0], rate, caught
        )


def overlap_rings(search: Search[Interdiction], start: Mixture, known_cuts: list[Ints]) -> Mixture:
    """Improve on the phases of `start` until new cuts bring nothing, offering each result."""
    game = search.game
    clock, targets, rings = search.clock, game.targets, game.rings(search.clock)
    until = clock.work + search.patience
    # The others cannot be cut off, or are not worth an attack.
    matters = np.isin(targets.nodes, rings.targets.nodes) & (targets.needs(search.bound) > 0)
    cuts = Cuts(game, clock)
    for edges in [
        *known_cuts,
        *rings.edges,
        *(np.sort(rings.cut(level)) for level in rings.levels),
    ]:
        if clock.work < until - search.patience / 2 or not cuts:
            cuts.add(edges)
    for target in np.flatnonzero(matters).tolist():
        if clock.work < until - search.patience / 2:
            cuts.add_nested([target], cuts.plain)
    search.check()

    program = Minimax(simplex(len(targets.nodes)), game.scale)
    floors = game.attacker(start.support).floors_by_component(start, clock)
    program.add_actions(np.zeros(len(floors)), targets.payoffs(floors))
    phases: list[Phase] = []
    known, level = 0, -np.inf
    while True:
        cuts.freeze()
        while True:
            equilibrium = program.solve(clock)
            prices = equilibrium.attack.clip(0) * targets.values
            enough = equilibrium.level + float(equilibrium.attack @ targets.forfeits)
            enough += 1e-8 * game.scale
            better = _better_phases(cuts, prices, enough, search) if clock.work < until else []
            if not better:
                break
            phases += better
            payoffs = targets.payoffs(floats([phase.caught for phase in better]))
            program.add_actions(np.zeros(len(better)), payoffs)
        components = [*start.components, *(phase.component for phase in phases)]
        search.offer(best := Mixture.of(components, equilibrium.defence))
        search.check()
        stalled = equilibrium.level - level < 0.01 * (search.bound - equilibrium.level)
        if stalled or len(cuts) == known or clock.work >= until:
            return best
        known, level = len(cuts), equilibrium.level
        lengths = equilibrium.defence[len(start.components) :]
        dearest = [
            at for at in np.argsort(-prices, kind="stable").tolist() if prices[at] and matters[at]
        ]
        for phase, length in zip(phases, lengths, strict=True):
            if length > 0 and clock.work < until:
                _add_neighbours(cuts, phase, dearest)


def _better_phases(
    cuts: Cuts, prices: Floats, enough: float, search: Search[Interdiction]
) -> list[Phase]:
    found: dict[bytes, Phase] = {}
    for attempt in range(NETWORK.phase_tries):
        phase = cuts.best_phase(prices, search.rng.exponential(size=len(cuts)) ** (attempt / 16))
        if prices @ phase.caught > enough:
            found[phase.caught.tobytes()] = phase
        if len(found) * (1 + attempt // 4) >= 4 or search.clock.expired():
            break
    return list(found.values())


def _add_neighbours(cuts: Cuts, phase: Phase, targets: list[int]) -> None:
    """The cuts that are cheapest given one part of the phase, to go in place of the other part."""
    capacity = cuts.plain.copy()
    capacity[phase.whole] = 0
    cuts.add_nested(targets, capacity)
    capacity = GRADES * cuts.plain
    capacity[phase.partial] = round(GRADES * (1 - phase.rate))
    cuts.add_nested([target for target in targets if phase.caught[target] == 1], capacity)
    for target in targets:
        cuts.add_nested([target], capacity)
