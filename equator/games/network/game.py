"""A network game, as solvers see it."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np

from equator.actions.mixture import Component, Mixture
from equator.actions.rules import Rules
from equator.games.effort import REPLIES
from equator.games.network.attack.attacker import Attacker, Proof, escape_costs
from equator.games.network.cuts import Rings, Tariff, find_rings, tariff_of
from equator.games.network.gradient import PathGradient
from equator.games.network.map.faults import map_alerts, mentions
from equator.games.network.map.layout import Layout
from equator.games.network.targets import Targets
from equator.games.protocols import Gradient, Verdict
from equator.model.result import Sense
from equator.numerics.arrays import Flags, Floats, Ints, ints, resolution
from equator.numerics.clock import Clock


class Interdiction:
    estimated = False

    def __init__(
        self, layout: Layout, values: Floats, loss: bool, actions: Rules, detection: Floats
    ) -> None:
        self.graph, self.actions, self.detection = layout.graph, actions, detection
        self.sense: Sense = "minimize" if loss else "maximize"
        self.layout, self._values = layout, values
        self._rings: Rings | None = None
        self._attacker: Attacker | None = None

    def with_actions(self, actions: Rules) -> "Interdiction":
        loss = self.sense == "minimize"
        game = Interdiction(self.layout, self._values, loss, actions, self.detection)
        ours, theirs = self.tariff, game.tariff
        if theirs.supply <= ours.supply and np.array_equal(theirs.capacity, ours.capacity):
            game._rings, game._attacker = self._rings, self._attacker
        return game

    @property
    def ids(self) -> Sequence[str]:
        return self.layout.ids

    @property
    def stand_ins(self) -> dict[str, int]:
        return self.layout.stand_ins

    def describe(self, item: int) -> dict[str, Any]:
        return self.layout.describe(item)

    @cached_property
    def targets(self) -> Targets:
        """The targets that a path leads to."""
        everyone = Targets.ranked(self.layout.goals, self._values, self.sense == "minimize")
        return everyone.only(np.isfinite(self.graph.depth[everyone.nodes]))

    @cached_property
    def guardable(self) -> Flags:
        return (self.actions.caps > 0) & (self.detection > 0)

    @cached_property
    def best_detection(self) -> float:
        return float(self.detection.max(initial=0, where=self.guardable)) or 1.0

    @cached_property
    def is_even(self) -> bool:
        """Whether every checkpoint catches as often."""
        return not np.any(self.guardable & (self.detection < self.best_detection))

    @property
    def is_certain(self) -> bool:
        return self.is_even and self.best_detection == 1

    @cached_property
    def _exposed(self) -> Flags:
        """The nodes that can be reached past no edge that could be guarded."""
        return self.graph.reached(np.append(~self.guardable, True))

    @cached_property
    def defensible(self) -> Targets:
        """The targets that are worth something, and that can be cut off."""
        return self.targets.only(~self._exposed[self.targets.nodes] & (self.targets.values > 0))

    @property
    def baseline(self) -> float:
        return float(min(self.targets.payoffs(0.0), default=0.0))

    @property
    def scale(self) -> float:
        return float(self.targets.values.max(initial=0))

    @cached_property
    def resolution(self) -> float:
        return resolution(self.targets.values)

    def _about(self, sentence: str, targets: Flags) -> list[str]:
        places = [self.layout.targets[at] for at in np.flatnonzero(targets)]
        return [sentence.format(mentions(self.layout, places))] if places else []

    @cached_property
    def alerts(self) -> list[str]:
        worthless = "nothing is at stake at {}, even with no checkpoint; its value is 0"
        return [
            *self.layout.remarks.shortened().alerts,
            *map_alerts(self.layout),
            *self._about(worthless, self._values == 0),
        ]

    @cached_property
    def warnings(self) -> list[str]:
        layout, remarks = self.layout, self.layout.remarks.shortened()
        gates = ints(list(map(layout.gate, layout.targets)))
        places = [place.nodes.tobytes() for place in layout.targets]
        _, same, counts = np.unique(np.array(places, object), False, True, True)
        unguarded = self._exposed[layout.goals] & (self.graph.depth[gates] > 0)
        several = "several targets lie together: {}; an attacker picks one, so values do not add up"
        return [
            *self.alerts,
            *remarks.doubts,
            *remarks.moves,
            *layout.roads.node_index.look_alikes("node"),
            *self._about(
                "a path with no protectable edge leads to {}", unguarded & (self.actions.budget > 0)
            ),
            *self._about(several, counts[same] > 1),
        ]

    @property
    def has_one_rule(self) -> bool:
        """Whether the tariff is all of the rules."""
        rules = self.actions
        if len(rules.quota) > 1 or not rules.is_priced:
            return len(rules.quota) == 1
        return rules.stated is not None and rules.stated.count is None

    @cached_property
    def tariff(self) -> Tariff:
        return tariff_of(self.actions, self.detection, self.guardable)

    @cached_property
    def fillers(self) -> Ints:
        """The items that an action may need only to keep the rules: the cheapest of each sort."""
        rules = self.actions
        if not rules.least.any():
            return rules.essential
        order = np.lexsort((rules.room.prices, rules.room.home))
        order = order[rules.caps[order] > 0]
        homes = rules.room.home[order]
        rank = np.arange(len(order)) - np.searchsorted(homes, homes)
        return np.union1d(rules.essential, order[rank < rules.least.max()])

    def rings(self, clock: Clock) -> Rings:
        if self._rings is not None:
            return self._rings
        rings = find_rings(self.graph, self.defensible, self.tariff, clock)
        if clock.cause is None:
            self._rings = rings
        return rings

    def attacker(self, edges: Ints, only: bool = False) -> Attacker:
        """One that knows of at least these edges. Contracting is the cost, so the last is kept."""
        if self._attacker is None or only or not self._attacker.covers(edges):
            rings = [] if self._rings is None or only else self._rings.edges
            known = np.unique(np.hstack([edges, *rings]))
            self._attacker = Attacker(self.graph, self.targets, known, self.detection)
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
            attack, floors = proof.attacks[0], proof.floors
            arcs = attacker.route(attack, mixture.marginals(self.actions.size) > 0)
            if mixture.is_explicit:
                floors = np.maximum(floors, attacker.floors(mixture, REPLIES.risk_work))
            caught = attacker.caught(mixture, self.graph.forward.edges[arcs])
            return self.layout.route(arcs, int(self.targets.rows[attack.target])) | {
                "caught": min(1.0, max(0.0, round(caught, 12))),
                "targets": self._risks(floors),
            }

        return Verdict(float(proof.payoff), worst_case)

    def without(self, mixture: Mixture, verdict: Verdict, clock: Clock) -> Floats:
        if not len(self.targets.nodes):
            return np.zeros(len(mixture.support))
        return self.attacker(mixture.support).without(mixture, clock)

    def outcome_rows(self, mixture: Mixture) -> list[dict[str, Any]]:
        rows: list[dict[str, Any]] = self.evaluate(mixture, Clock(np.inf)).worst_case()["targets"]
        return rows

    def _risks(self, floors: Floats) -> list[dict[str, Any]]:
        """The most that an attack on each target can be expected to destroy."""
        layout, escapes = self.layout, np.zeros(len(self._values))
        escapes[self.targets.rows] = (1 - floors).round(12).clip(0)
        return [
            {"node": layout.roads.node_id(layout.gate(place))}
            | ({"name": name} if (name := layout.name(place)) else {})
            | {"value": float(value), "risk": float(value * escape)}
            for place, value, escape in zip(layout.targets, self._values, escapes, strict=True)
        ]

    def first_action(self, clock: Clock) -> Component:
        """The largest of the nested cuts that can be guarded whole."""
        rings = self.rings(clock)
        items = np.unique(np.concatenate([self.fillers, *rings.edges]))
        rules = self.actions.restricted(items)
        for level in np.flatnonzero(rings.cut_sizes * self.best_detection <= self.tariff.supply)[
            ::-1
        ]:
            cut = Component.of(np.searchsorted(items, rings.cut(level)))
            if (action := rules.completed(cut)) is not None:
                return Component(items[action.items], action.units)
        return self.actions.cheapest

    @cached_property
    def ceiling(self) -> float:
        """The payoff if every item that can be guarded always were."""
        caught = np.where(self._exposed[self.targets.nodes], 0.0, 1.0)
        if not self.is_certain:
            costs = np.append(escape_costs(self.detection * self.guardable), 0)
            caught = -np.expm1(-self.graph.distances(costs)[self.targets.nodes])
        return float(min(self.targets.payoffs(caught), default=0.0))

    def smoothed_gradient(self, items: Ints, samples: int, clock: Clock) -> Gradient:
        attacker = Attacker(self.graph, self.rings(clock).targets, items, self.detection)
        return PathGradient(attacker, samples, clock)
