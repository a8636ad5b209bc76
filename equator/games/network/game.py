"""A network game, as solvers see it."""

from collections.abc import Callable, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from equator.actions.laminar import Laminar
from equator.actions.mixture import NOTHING, Component, Mixture
from equator.games.effort import REPLIES
from equator.games.network.attacker import Attacker, Proof
from equator.games.network.cuts import Rings, find_rings
from equator.games.network.gradient import PathGradient
from equator.games.network.targets import Targets
from equator.games.protocols import Gradient, Verdict
from equator.model.result import Sense
from equator.model.validation import listing
from equator.numerics.arrays import Flags, Floats, Ints, resolution
from equator.numerics.clock import Clock
from equator.numerics.flow import UNLIMITED
from equator.numerics.graph import Graph, flood


class Interdiction:
    estimated = False

    def __init__(
        self,
        graph: Graph,
        targets: Ints,
        values: Floats,
        payoff: str,
        actions: Laminar,
        node_ids: Sequence[str],
        ids: Sequence[str],
        describe: Callable[[int], dict[str, Any]],
        notes: list[str],
    ) -> None:
        self.graph, self.actions, self.ids = graph, actions, ids
        self.sense: Sense = "minimize" if payoff == "loss" else "maximize"
        self._nodes, self._values = targets, values
        self._node_ids, self._describe, self._notes = node_ids, describe, notes
        self._rings: Rings | None = None
        self._attacker: Attacker | None = None

    def describe(self, item: int) -> dict[str, Any]:
        return self._describe(item)

    @cached_property
    def targets(self) -> Targets:
        """The targets that a path leads to."""
        reachable = np.isfinite(self.graph.depth[self._nodes])
        loss = self.sense == "minimize"
        return Targets.ranked(self._nodes[reachable], self._values[reachable], loss)

    @cached_property
    def _exposed(self) -> Flags:
        """The nodes that can be reached past no edge that could be guarded."""
        costs = np.where(self.actions.caps > 0, np.inf, 0.0)
        return flood(self.graph.forward, costs, self.graph.sources)

    @property
    def baseline(self) -> float:
        return float(min(self.targets.payoffs(0.0), default=0.0))

    @property
    def scale(self) -> float:
        return float(self.targets.values.max(initial=0))

    @cached_property
    def resolution(self) -> float:
        return resolution(self.targets.values)

    @property
    def warnings(self) -> list[str]:
        depth, exposed = self.graph.depth[self._nodes], self._exposed[self._nodes]
        nodes, counts = np.unique(self._nodes, return_counts=True)
        cases = {
            "no path leads from a source to {}, so nothing is at stake there": np.isinf(depth),
            "an attacker starts at {}, so no checkpoint can help there": depth == 0,
            "a path with no protectable edge leads to {}": (
                exposed & (depth > 0) & (self.actions.budget > 0)
            ),
            "there are several targets at {}; an attacker picks one, so values do not add up": (
                np.isin(self._nodes, nodes[counts > 1])
            ),
        }
        return self._notes + [
            text.format(listing("node", [self._node_ids[n] for n in np.unique(self._nodes[at])]))
            for text, at in cases.items()
            if at.any()
        ]

    def rings(self, clock: Clock) -> Rings:
        if self._rings is not None:
            return self._rings
        targets = self.targets.only(~self._exposed[self.targets.nodes] & (self.targets.values > 0))
        rings = find_rings(
            self.graph, targets, np.where(self.actions.caps > 0, 1, UNLIMITED), clock
        )
        if len(rings.cut_sizes) == len(targets.nodes):
            self._rings = rings
        return rings

    def attacker(self, edges: Ints) -> Attacker:
        """One that knows of at least these edges. Contracting is the cost, so the last is kept."""
        if self._attacker is None or not self._attacker.covers(edges):
            rings = [] if self._rings is None else self._rings.edges
            self._attacker = Attacker(
                self.graph, self.targets, np.unique(np.hstack([edges, *rings]))
            )
        return self._attacker

    def evaluate(self, mixture: Mixture, clock: Clock) -> Verdict:
        if not len(self.targets.nodes):
            return Verdict(0.0, lambda: {"targets": self._risks(np.zeros(0))})
        return self.verdict(
            mixture, self.attacker(mixture.support).prove(mixture, clock, REPLIES.proof_work)
        )

    def verdict(self, mixture: Mixture, proof: Proof) -> Verdict:
        attacker = self.attacker(mixture.support)

        def worst_case() -> dict[str, Any]:
            attack, arcs, floors = proof.attacks[0], self.graph.forward, proof.floors
            guarded = mixture.marginals(self.actions.size) > 0
            path = attacker.route(attack, np.ones(self.actions.size), guarded)
            nodes = [
                self._node_ids[n] for n in [*arcs.tails[path], self.targets.nodes[attack.target]]
            ]
            if mixture.is_explicit:
                floors = np.maximum(floors, attacker.floors(mixture, REPLIES.risk_work))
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
        escape = dict(zip(self.targets.nodes.tolist(), (1 - floors).round(12).clip(0), strict=True))
        return [
            {
                "node": self._node_ids[node],
                "value": value,
                "risk": float(value * escape.get(node, 0)),
            }
            for node, value in zip(self._nodes.tolist(), self._values.tolist(), strict=True)
        ]

    def first_action(self, clock: Clock) -> Component:
        """The largest of the nested cuts that can be guarded whole."""
        rings = self.rings(clock)
        for level in np.flatnonzero(rings.cut_sizes <= self.actions.budget)[::-1]:
            if self.actions.allows(cut := Component.of(rings.cut(level))):
                return cut
        return NOTHING

    @property
    def ceiling(self) -> float:
        """The payoff if every edge that can be guarded always were."""
        caught = np.where(self._exposed[self.targets.nodes], 0.0, 1.0)
        return float(min(self.targets.payoffs(caught), default=0.0))

    def smoothed_gradient(self, items: Ints, samples: int, clock: Clock) -> Gradient:
        return PathGradient(Attacker(self.graph, self.rings(clock).targets, items), samples, clock)
