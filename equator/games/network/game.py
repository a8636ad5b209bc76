"""A network game, as solvers see it."""

from collections.abc import Callable, Sequence
from functools import cached_property
from itertools import compress
from typing import Any

import numpy as np

from equator.arrays import Flags, Floats, Ints, ints
from equator.clock import Clock
from equator.games.network.attacker import Attacker, Proof
from equator.games.network.cuts import Rings, find_rings
from equator.games.network.flow import UNLIMITED
from equator.games.network.graph import Graph, flood
from equator.games.network.limits import Limited, cut_off_all, relax_with_limits
from equator.games.network.overlap import overlap_rings
from equator.games.network.schedule import ring_schedule, slot_schedule
from equator.games.network.slope import PathSlope
from equator.games.network.stakes import Stakes
from equator.games.network.table import PathTable
from equator.matroids.laminar import Laminar
from equator.mixture import NOTHING, Component, Mixture
from equator.model.options import Method
from equator.model.result import Sense
from equator.model.validation import listing
from equator.protocols import Climb, Table, Verdict
from equator.search import Search


class Interdiction:
    methods: tuple[Method, ...] = ("auto", "equator", "bicriteria", "double_oracle")
    estimated = False

    def __init__(
        self,
        graph: Graph,
        targets: Ints,
        values: Floats,
        payoff: str,
        matroid: Laminar,
        node_ids: Sequence[str],
        ids: Sequence[str],
        describe: Callable[[int], dict[str, Any]],
        notes: list[str],
    ) -> None:
        self.graph, self.matroid, self.ids = graph, matroid, ids
        self.sense: Sense = "minimize" if payoff == "loss" else "maximize"
        self._targets, self._values = targets, values
        self._node_ids, self._describe, self._notes = node_ids, describe, notes
        self._rings: Rings | None = None
        self._attacker: Attacker | None = None
        self._limited: Limited | None = None

    def describe(self, item: int) -> dict[str, Any]:
        return self._describe(item)

    @cached_property
    def stakes(self) -> Stakes:
        """The targets that a path leads to."""
        reachable = np.isfinite(self.graph.depth[self._targets])
        loss = self.sense == "minimize"
        return Stakes.ranked(self._targets[reachable], self._values[reachable], loss)

    @cached_property
    def _exposed(self) -> Flags:
        """The nodes that can be reached past no edge that could be guarded."""
        costs = np.where(self.matroid.caps > 0, np.inf, 0.0)
        return flood(self.graph.forward, costs, self.graph.sources)

    @property
    def baseline(self) -> float:
        return float(min(self.stakes.payoffs(0.0), default=0.0))

    @property
    def scale(self) -> float:
        return float(self.stakes.values.max(initial=0))

    @property
    def warnings(self) -> list[str]:
        depth, exposed = self.graph.depth[self._targets], self._exposed[self._targets]
        nodes, counts = np.unique(self._targets, return_counts=True)
        cases = {
            "no path leads from a source to {}, so nothing is at stake there": np.isinf(depth),
            "an attacker starts at {}, so no checkpoint can help there": depth == 0,
            "a path with no protectable edge leads to {}": (
                exposed & (depth > 0) & (self.matroid.budget > 0)
            ),
            "there are several targets at {}; an attacker picks one, so values do not add up": (
                np.isin(self._targets, nodes[counts > 1])
            ),
        }
        return self._notes + [
            text.format(listing("node", [self._node_ids[n] for n in np.unique(self._targets[at])]))
            for text, at in cases.items()
            if at.any()
        ]

    def rings(self, clock: Clock) -> Rings:
        if self._rings is not None:
            return self._rings
        stakes = self.stakes.only(~self._exposed[self.stakes.nodes] & (self.stakes.values > 0))
        rings = find_rings(self.graph, stakes, np.where(self.matroid.caps > 0, 1, UNLIMITED), clock)
        if len(rings.cut_sizes) == len(stakes.nodes):
            self._rings = rings
        return rings

    def attacker(self, edges: Ints) -> Attacker:
        """One that knows of at least these edges. Contracting is the cost, so the last is kept."""
        if self._attacker is None or not self._attacker.covers(edges):
            rings = [] if self._rings is None else self._rings.edges
            self._attacker = Attacker(
                self.graph, self.stakes, np.unique(np.hstack([edges, *rings]))
            )
        return self._attacker

    def evaluate(self, mixture: Mixture, clock: Clock) -> Verdict:
        if not len(self.stakes.nodes):
            return Verdict(0.0, lambda: {"targets": self._risks(np.zeros(0))})
        return self.verdict(mixture, self.attacker(mixture.support).prove(mixture, clock, 5.0))

    def verdict(self, mixture: Mixture, proof: Proof) -> Verdict:
        attacker = self.attacker(mixture.support)

        def worst_case() -> dict[str, Any]:
            attack, arcs, floors = proof.attacks[0], self.graph.forward, proof.floors
            guarded = mixture.marginals(self.matroid.size) > 0
            path = attacker.route(attack, np.ones(self.matroid.size), guarded)
            nodes = [
                self._node_ids[n] for n in [*arcs.tails[path], self.stakes.nodes[attack.target]]
            ]
            if mixture.is_explicit:
                floors = np.maximum(floors, attacker.floors(mixture, work=0.05))
            return {
                "source": nodes[0],
                "target": nodes[-1],
                "nodes": nodes,
                "edges": [self.ids[edge] for edge in arcs.edges[path]],
                "caught": min(1.0, max(0.0, round(attacker.caught(mixture, arcs.edges[path]), 12))),
                "targets": self._risks(floors),
            }

        return Verdict(float(proof.payoff), worst_case)

    def _risks(self, floors: Floats) -> list[dict[str, Any]]:
        """The most that an attack on each target can be expected to destroy."""
        escape = dict(zip(self.stakes.nodes.tolist(), (1 - floors).round(12).clip(0), strict=True))
        return [
            {
                "node": self._node_ids[node],
                "value": value,
                "risk": float(value * escape.get(node, 0)),
            }
            for node, value in zip(self._targets.tolist(), self._values.tolist(), strict=True)
        ]

    def first_action(self, clock: Clock) -> Component:
        """The largest of the nested cuts that can be guarded whole."""
        rings = self.rings(clock)
        for level in np.flatnonzero(rings.cut_sizes <= self.matroid.budget)[::-1]:
            if self.matroid.allows(cut := Component.of(rings.cut(level))):
                return cut
        return NOTHING

    def opening_actions(self, clock: Clock) -> Sequence[Component]:
        """The checkpoints spread evenly over the minimum cut."""
        rings = self.rings(clock)
        cut = rings.cut(len(rings.cut_sizes) - 1)
        even = Component(
            np.sort(cut), self.matroid.restricted(np.sort(cut)).nearest(np.zeros(len(cut)))
        )
        return self.matroid.as_actions(Mixture.pure(even)).components

    @property
    def _ceiling(self) -> float:
        """The payoff if every edge that can be guarded always were."""
        caught = np.where(self._exposed[self.stakes.nodes], 0.0, 1.0)
        return float(min(self.stakes.payoffs(caught), default=0.0))

    def relax(self, search: Search) -> None:
        rings = self.rings(search.clock)
        search.prove(min(self._ceiling, rings.bound(self.matroid.budget)))
        if (limited := self._with_limits(search.clock)) is not None:
            search.prove(limited.bound)

    def _with_limits(self, clock: Clock) -> Limited | None:
        """The relaxation under limits, unless the ring schedule keeps them anyway."""
        if self._limited is None and not self.matroid.is_uniform:
            rings = self.rings(clock)
            if not all(map(self.matroid.allows, ring_schedule(rings, self.matroid).components)):
                self._limited = relax_with_limits(self.graph, rings.stakes, self.matroid, clock)
        return self._limited

    def _candidates(self, clock: Clock) -> Ints:
        """The edges on which the relaxation's optimum lies."""
        rings = self.rings(clock)
        needed = rings.demands(min(self._ceiling, rings.bound(self.matroid.budget))) > 0
        edges = [ints([]), *compress(rings.edges, needed)]
        if (limited := self._with_limits(clock)) is not None:
            edges += limited.cuts
        return np.unique(np.concatenate(edges))

    def climb(self, mixed: bool, clock: Clock) -> Climb:
        return Climb(400, 20 + min(self.matroid.budget // 10, 80), 0.2)

    def slope(self, climb: Climb, clock: Clock) -> PathSlope:
        attacker = Attacker(self.graph, self.rings(clock).stakes, self._candidates(clock))
        return PathSlope(attacker, self.matroid, climb.gradient_samples, clock)

    def table(self, clock: Clock) -> PathTable:
        return PathTable(self, clock)

    def refine(self, search: Search, table: Table) -> None:
        search.begin("ring schedule")
        rings, limited = self.rings(search.clock), self._with_limits(search.clock)
        if limited is None:
            start = ring_schedule(rings, self.matroid)
        else:
            start = Mixture.pure(Component.at(limited.marginals))
        search.offer(start)
        search.begin("overlapping rings")
        start = overlap_rings(self, search, start, limited.cuts if limited else [])
        search.check()
        table.add(self.matroid.as_actions(start).components)

    def short_plans(self, search: Search, count: int, pool: Mixture) -> None:
        rings = self.rings(search.clock)
        if count == 1:
            # A fixed plan stops a target's every path or loses it, so it must hold a whole cut.
            open_targets = rings.stakes.payoffs(0.0)[rings.cut_sizes > self.matroid.budget]
            search.prove(min([self._ceiling, *open_targets]))
            search.check()
            self._largest_cut(search, rings.stakes)
            return
        low, high = self.baseline, search.bound
        for _ in range(12):
            search.check()
            payoff = (low + high) / 2
            plan = Mixture.of(slot_schedule(rings, self.matroid, payoff, count))
            low, high = (payoff, high) if search.offer(plan) >= payoff else (low, payoff)

    def _largest_cut(self, search: Search, stakes: Stakes) -> None:
        """Under limits: cut off one more target at a time, until that cannot be done."""
        unguarded = stakes.payoffs(0.0)
        for level in np.flatnonzero(unguarded < search.bound):
            search.check()
            if unguarded[level] >= search.value:
                targets, work = stakes.nodes[: level + 1], 5 * search.patience
                found = cut_off_all(self.graph, targets, self.matroid, search.clock, work)
                if isinstance(found, bool):
                    search.prove(np.inf if found else unguarded[level])
                else:
                    search.offer(Mixture.pure(found))
