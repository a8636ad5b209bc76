"""The JSON of budget and coverage games, and its checking."""

from collections.abc import Sequence
from typing import Annotated, Literal, NamedTuple

import numpy as np
from pydantic import Field
from scipy import sparse

from equator.arrays import Ints, floats, ints
from equator.covering.problem import Coverage
from equator.games.reach.game import Reach
from equator.games.reach.uncertainty import CERTAIN, Elements, Scenarios, Uncertainty
from equator.matroids.laminar import Laminar
from equator.model.errors import InvalidInput
from equator.model.fields import Amount, Count, Id, Limit, Probability, Rows, Spec
from equator.model.validation import index_ids, listing, look_alikes, look_up, refuse_repeated_pairs

UNCAPPED = 1 << 60


class Link(NamedTuple):
    channel: Id
    customer: Id
    probability: Probability


class Cover(NamedTuple):
    action: Id
    item: Id
    probability: Probability = 1.0


class Valued(NamedTuple):
    id: Id
    value: Amount = 1.0
    min_value: Amount = 0.0


class Channel(NamedTuple):
    id: Id
    max_units: Count | None = None


class Words(NamedTuple):
    """What a kind of game calls its parts."""

    rows: str
    item: str
    element: str
    an_item: str
    an_element: str


class BudgetGame(Spec):
    """Spread whole units of budget over channels, to maximize the value reached."""

    kind: Literal["budget"] = "budget"
    reach: Annotated[Rows[Link], Field(min_length=1)]
    customers: Rows[Valued] = []
    channels: Rows[Channel] = []
    budget: Count
    uncertainty: Uncertainty = CERTAIN
    limits: list[Limit] = []

    def build(self) -> Reach:
        index = index_ids([channel.id for channel in self.channels], "/game/channels/{}/id")
        items = ints([index.setdefault(row[0], len(index)) for row in self.reach])
        caps = np.full(len(index), UNCAPPED)
        caps[: len(self.channels)] = [UNCAPPED if c[1] is None else c[1] for c in self.channels]
        words = Words("reach", "channel", "customer", "a channel", "a customer")
        matroid = Laminar.from_limits(caps, self.budget, self.limits, index, words.an_item)
        return _build(
            self.reach, items, list(index), matroid, self.customers, self.uncertainty, words
        )


class CoverageGame(Spec):
    """Take some actions, each at most once, to maximize the value of the items covered."""

    kind: Literal["coverage"] = "coverage"
    covers: Annotated[Rows[Cover], Field(min_length=1)]
    items: Rows[Valued] = []
    resources: Count
    uncertainty: Uncertainty = CERTAIN
    limits: list[Limit] = []

    def build(self) -> Reach:
        index: dict[str, int] = {}
        items = ints([index.setdefault(row[0], len(index)) for row in self.covers])
        words = Words("covers", "action", "item", "an action", "an item")
        caps = np.ones(len(index), np.int64)
        matroid = Laminar.from_limits(caps, self.resources, self.limits, index, words.an_item)
        return _build(self.covers, items, list(index), matroid, self.items, self.uncertainty, words)


def _build(
    rows: Sequence[Link | Cover],
    items: Ints,
    ids: list[str],
    matroid: Laminar,
    listed: Sequence[Valued],
    uncertainty: Uncertainty,
    words: Words,
) -> Reach:
    table, names = f"{words.element}s", [row[1] for row in rows]
    listed = listed or [Valued(name) for name in dict.fromkeys(names)]
    index = index_ids([element.id for element in listed], f"/game/{table}/{{}}/id")
    pointer = f"/game/{words.rows}/{{}}/{words.element}"
    columns = look_up(names, index, pointer, f'is not in "{table}"')
    refuse_repeated_pairs(
        items, columns, f"/game/{words.rows}", f"{words.item} and {words.element}"
    )
    values, floors = floats([e.value for e in listed]), floats([e.min_value for e in listed])
    for at in np.flatnonzero(floors > values):
        detail = f"{floors[at]:g} is above the value, {values[at]:g}; it should be at most that"
        raise InvalidInput.at(f"/game/{table}/{at}/min_value", detail)

    chances = floats([row[2] for row in rows])
    coverage = Coverage(
        sparse.csr_array((chances, (items, columns)), (len(ids), len(index))), matroid
    )
    adversary = uncertainty.adversary(Elements(index, values, floors, words.an_element))
    element_ids = list(index)
    warnings = look_alikes(ids, words.item) + look_alikes(index, words.element)
    unreached = np.flatnonzero(np.bincount(columns, chances, len(index)) == 0)
    if len(unreached):
        named = listing(words.element, [element_ids[at] for at in unreached])
        warnings.append(f"no {words.item} reaches {named}")
    idle = np.flatnonzero(np.bincount(items, minlength=len(ids)) == 0)
    if len(idle):
        warnings.append(
            f'"{words.rows}" has no row for {listing(words.item, [ids[at] for at in idle])}'
        )
    listed_scenarios = isinstance(uncertainty, Scenarios)
    return Reach(coverage, ids, element_ids, values, adversary, listed_scenarios, warnings)
