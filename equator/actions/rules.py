"""Any rules at all: a count, caps, required units, money, and bounds on groups that may cross.

from equator.actions.stated import GRAINS, MONEY
They need not make a matroid, so a strategy under them is a list of whole actions.
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np
from scipy import sparse

from equator.actions.mixture import NOTHING, Component, Mixture
from equator.actions.relaxing import Ceiling, Packing, nearest_in
from equator.actions.room import Room, fill
from equator.actions.stated import GRAINS, MONEY, Stated
from equator.numerics.arrays import Floats, Ints, floats, ints
from equator.numerics.linear import Region

LUMPY = 0.25  # of the money: value for money alone passes over an item as dear as this
ROUNDINGS = 64  # of a fractional point, which bring each marginal within about 0.06


@dataclass(frozen=True, eq=False)
class Rules:
    own_caps: Ints  # as the game gives them, before the other rules cut them down
    room: Room
    quota: Ints  # the most units in each group
    costs: Floats | None = None
    max_cost: float = math.inf
    witness: Component | None = None  # `cheapest`, where that took a search
    stated: Stated | None = None  # for messages; only on all of a game's items

    @property
    def size(self) -> int:
        return len(self.own_caps)

    @property
    def budget(self) -> int:
        return int(self.quota[0])

    @property
    def required(self) -> Ints:
        return self.room.required

    @property
    def least(self) -> Ints:
        return self.quota - self.room.spans

    @cached_property
    def has_floors(self) -> bool:
        return bool(self.least.any() or self.required.any())

    @cached_property
    def is_priced(self) -> bool:
        """Whether money binds."""
        return bool(self.room.prices.any())

    @property
    def is_uniform(self) -> bool:
        return len(self.quota) == 1 and not (self.has_floors or self.is_priced)

    @property
    def is_plain(self) -> bool:
        return False

    @cached_property
    def membership(self) -> sparse.csr_array:
        """A row for each group, with a 1 for each of its items."""
        room, shape = self.room, (len(self.room.starts) - 1, len(self.quota))
        by_home = sparse.csr_array((np.ones(len(room.groups)), room.groups, room.starts), shape)
        groups = sparse.csr_array(by_home[room.home].T)[1:]
        return sparse.vstack([sparse.csr_array(np.ones((1, self.size))), groups], format="csr")

    def room_left(self, spare: Ints) -> Ints:
        """The units that would fit on each item, its own cap aside."""
        room, fits = self.room, np.full(len(self.room.starts) - 1, spare[0])
        np.minimum.at(
            fits, np.repeat(np.arange(len(fits)), np.diff(room.starts)), spare[room.groups]
        )
        if not self.is_priced:
            return ints(fits[room.home])
        return ints(
            np.minimum(
                fits[room.home], np.where(room.prices > 0, spare[-1], MONEY) // room.prices.clip(1)
            )
        )

    @cached_property
    def caps(self) -> Ints:
        return np.minimum(self.own_caps, self.room_left(self.spare(NOTHING)))

    @cached_property
    def kinds(self) -> Ints:
        """A label for each item, the same for items that every rule treats alike."""
        if not (self.is_priced or self.has_floors):
            return self.room.home
        own = np.where(self.required > 0, np.arange(self.size), -1)
        keys = np.column_stack([self.room.home, self.room.prices, own])
        return ints(np.unique(keys, axis=0, return_inverse=True)[1].ravel())

    @cached_property
    def region(self) -> Region:
        """Its rows are the groups and then, if money binds, the share of it that is spent."""
        rows, most = self.membership, floats(self.quota)
        least = np.where(self.least > 0, self.least, -np.inf)
        if self.is_priced:
            rows = sparse.vstack(
                [rows, sparse.csr_array([self.room.prices / GRAINS])], format="csr"
            )
            least, most = np.append(least, -np.inf), np.append(most, MONEY / GRAINS)
        return Region(floats(self.required), floats(self.caps), rows, least, most)

    @cached_property
    def burdens(self) -> list[Floats]:
        """Ways to weigh what a unit uses up. Greedy divides by one, and none is always best."""
        if not self.is_priced:
            return [np.ones(self.size)]
        shares, each = self.room.prices / GRAINS + 1e-15, 1 / max(self.budget, 1)
        order = np.argsort(shares)
        cheapest = np.diff(
            np.cumsum(self.caps[order], dtype=float).clip(max=self.budget + 1), prepend=0
        )
        units_count = cheapest @ shares[order] <= 1 or shares[self.caps > 0].max(initial=0) > LUMPY
        return [shares, shares + each] if units_count else [shares]

    def restricted(self, items: Ints) -> Self:
        """The same rules on some items, numbered in the order given, `essential` among them."""
        room, witness = self.room, self.witness
        room = room._replace(
            home=room.home[items], prices=room.prices[items], required=room.required[items]
        )
        if witness is not None:
            witness = Component.at(witness.dense(self.size)[items])
        costs = None if self.costs is None else self.costs[items]
        return replace(
            self,
            own_caps=self.own_caps[items],
            room=room,
            costs=costs,
            witness=witness,
            stated=None,
        )

    def loads(self, component: Component) -> Floats:
        """The units in each group."""
        if len(self.quota) == 1:
            return floats([component.units.sum()])
        room, homes = self.room, np.diff(self.room.starts)
        by_home = np.bincount(room.home[component.items], component.units, len(homes))
        loads = floats(np.bincount(room.groups, np.repeat(by_home, homes), len(self.quota)))
        loads[0] = component.units.sum()
        return loads

    def spare(self, action: Component) -> Ints:
        spare, prices = np.full(len(self.quota) + 1, MONEY), self.room.prices[action.items]
        spare[:-1] = self.quota - self.loads(action)
        # Far over the money, the exact sum could overflow.
        if self.is_priced:
            spare[-1] -= (
                prices @ ints(action.units) if prices @ action.units < 2 * MONEY else 2 * MONEY
            )
        return spare

    def cost(self, component: Component) -> float:
        return math.fsum(
            component.units * (1 if self.costs is None else self.costs[component.items])
        )

    def _within(self, component: Component) -> bool:
        loads, items = self.loads(component), component.items
        if np.any(component.units > self.caps[items] + 1e-9) or np.any(loads > self.quota + 1e-9):
            return False
        if not self.has_floors:
            return True
        held = np.minimum(component.units, self.required[items]).sum()
        return bool(held == self._fixed.units.sum() and np.all(loads >= self.least - 1e-9))

    def has_room(self, action: Component) -> bool:
        """Whether a unit can be added."""
        fits = np.minimum(self.room_left(self.spare(action)), self.caps - action.dense(self.size))
        return bool(np.any(fits > 0))

    def allows(self, component: Component) -> bool:
        return (
            component.is_action and self._within(component) and bool(self.spare(component)[-1] >= 0)
        )

    @cached_property
    def _fixed(self) -> Component:
        return Component.at(self.required)

    @cached_property
    def cheapest(self) -> Component:
        """A least action that keeps the rules. Building them has made sure that there is one."""
        action = self.witness or self.completed(NOTHING)
        assert action is not None
        return action

    @property
    def essential(self) -> Ints:
        return self.cheapest.items

    def completed(self, start: Component, gains: Floats | None = None) -> Component | None:
        """`start` with what the floors still ask for: the units of most gain, or else cheapest.

        None if that breaks a rule. Where groups cross, another completion may yet exist.
        """
        if not self.has_floors:
            return start if self.allows(start) else None
        base, members = np.maximum(ints(start.dense(self.size)), self.required), self.membership
        orders = [] if gains is None else [gains / self.burdens[0]]
        for order in [*orders, -floats(self.room.prices)]:
            units, spare = base.copy(), self.spare(Component.at(base))
            # Inner groups come last, and what they take counts for those around them.
            for group in np.flatnonzero(spare[:-1] > self.room.spans)[::-1]:
                items = members.indices[members.indptr[group] : members.indptr[group + 1]]
                room = self.room._replace(
                    home=self.room.home[items], prices=self.room.prices[items]
                )
                if spare.min() >= 0 and (short := spare[group] - room.spans[group]) > 0:
                    held = max(0, spare[0] - short)
                    spare[0] -= held
                    left = self.caps[items] - units[items]
                    units[items] += fill(order[items], np.ones(len(items)), left, room, spare)
                    spare[0] += held
            if self.allows(action := Component.at(units)):
                return action
        if self.witness is None:
            return None
        action = Component.at(np.maximum(base, self.witness.dense(self.size)))
        return action if self.allows(action) else None

    def floor(self, gains: Floats) -> Component:
        """An action with no more than the floors ask for, and of good gain."""
        return self.completed(NOTHING, gains) or self.cheapest

    def _filled(
        self, start: Component, order: Floats, decay: Floats | None, caps: Ints
    ) -> Component:
        units, factors = (
            ints(start.dense(self.size)),
            np.ones(self.size) if decay is None else decay,
        )
        order = order if decay is None else order * decay**units
        return Component.at(
            units + fill(order, factors, caps - units, self.room, self.spare(start))
        )

    def best_base(self, gains: Floats, decay: Floats | None = None) -> Component:
        """A full action of high gain. An item's next unit gains `decay` times its last."""
        start = self.floor(gains) if self.has_floors else NOTHING
        orders = (
            [gains / burden for burden in self.burdens] + [gains] if self.is_priced else [gains]
        )
        bases = [self._filled(start, order, decay, self.caps) for order in orders]
        return max(bases, key=lambda base: float(gains[base.items] @ base.units))

    @cached_property
    def _packing(self) -> Packing:
        region = self.region
        if not self.is_priced:
            rows = sparse.vstack([region.rows, sparse.csr_array((1, self.size))], format="csr")
            least, most = np.append(region.least, -np.inf), np.append(region.most, 1.0)
            region = region._replace(rows=rows, least=least, most=most)
        return Packing(region)

    def relaxed(self, gains: Floats) -> Ceiling:
        return self._packing.ceiling(gains)

    def ceiling(self, gains: Floats) -> float:
        """No action's linear gain is more."""
        return self.relaxed(gains).top

    def nearest(self, point: Floats) -> Floats:
        return nearest_in(self.region, point)

    def as_actions(self, mixture: Mixture) -> Mixture:
        """Allowed actions with about these marginals, by Pareto sampling (Rosén 1997)."""
        rng, actions, weights = np.random.default_rng(0), [], []
        for component, probability in zip(mixture.components, mixture.probabilities, strict=True):
            items = np.union1d(component.items, self.essential)
            local, point = self.restricted(items), component.dense(self.size)[items]
            whole, rest = Component.at(np.floor(point)), point % 1
            caps = np.minimum(ints(np.ceil(point)), local.caps)
            draws = 1 if component.is_action else math.ceil(ROUNDINGS * probability**0.5)
            for noise in rng.random((draws, len(items))):
                order = rest / (1 - rest) * noise / (1 - noise)
                start = local.completed(whole, order * local.burdens[0]) or local.floor(point)
                action = local._filled(start, order + (rest == 0) * 1e9, None, caps)
                actions.append(Component(items[action.items], action.units))
                weights.append(probability / draws)
        return Mixture.of(actions, weights)
