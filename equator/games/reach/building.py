"""From the JSON of budget and coverage games to their arrays, checked."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import sparse

from equator.actions.building import rules_of
from equator.actions.rules import Rules
from equator.actions.stated import UNCAPPED
from equator.games.covering.problem import Coverage
from equator.games.reach.game import Reach
from equator.games.reach.uncertainty import Elements, adversary_of
from equator.model.columns import column
from equator.model.errors import InvalidInput
from equator.model.reach import (
    CERTAIN,
    BudgetGame,
    Cover,
    CoverageGame,
    Link,
    Scenarios,
    Shortfall,
    Uncertainty,
    Valued,
)
from equator.model.validation import listing, look_alikes
from equator.numerics.arrays import Ints, ints
from equator.numerics.indexing import Numbered, filled, index_ids, refuse_repeated_pairs


class Words(NamedTuple):
    """What a kind of game calls its parts."""

    rows: str
    item: str
    element: str
    an_item: str
    an_element: str


def build_budget(spec: BudgetGame) -> Reach:
    index = index_ids([channel.id for channel in spec.channels], "/game/channels/{}/id")
    ids, codes = Numbered.of(spec.reach, "channel")
    items = ints([index.setdefault(name, len(index)) for name in ids])[codes]
    caps = np.full(len(index), UNCAPPED)
    caps[: len(spec.channels)] = [UNCAPPED if c[1] is None else c[1] for c in spec.channels]
    words = Words("reach", "channel", "customer", "a channel", "a customer")
    actions = rules_of(spec, spec.budget, caps, index, words.an_item)
    return _build(spec.reach, items, list(index), actions, spec.customers, spec.uncertainty, words)


def build_coverage(spec: CoverageGame) -> Reach:
    ids, items = Numbered.of(spec.covers, "action")
    index = {name: at for at, name in enumerate(ids)}
    words = Words("covers", "action", "item", "an action", "an item")
    caps = np.ones(len(index), np.int64)
    actions = rules_of(spec, spec.resources, caps, index, words.an_item)
    return _build(spec.covers, items, ids, actions, spec.items, spec.uncertainty, words)


def _build(
    rows: Sequence[Link | Cover],
    items: Ints,
    ids: list[str],
    actions: Rules,
    listed: Sequence[Valued],
    uncertainty: Uncertainty,
    words: Words,
) -> Reach:
    field, named = f"{words.element}s", Numbered.of(rows, words.element)
    listed = listed or [Valued(name) for name in named.ids]
    index = index_ids(list(map(str, column(listed, "id") or ())), f"/game/{field}/{{}}/id")
    pointer = f"/game/{words.rows}/{{}}/{words.element}"
    columns = named.look_up(index, pointer, f'is not in "{field}"')
    refuse_repeated_pairs(
        items, columns, f"/game/{words.rows}", f"{words.item} and {words.element}"
    )
    values, floors = filled(listed, "value", 1), filled(listed, "min_value", 0)
    for at in np.flatnonzero(floors > values):
        detail = f"{floors[at]:g} is above the value, {values[at]:g}; it should be at most that"
        raise InvalidInput.at(f"/game/{field}/{at}/min_value", detail)

    chances = filled(rows, "probability", 1)
    coverage = Coverage(
        sparse.csr_array((chances, (items, columns)), (len(ids), len(index))), actions
    )
    adversary = adversary_of(
        CERTAIN if isinstance(uncertainty, Shortfall) else uncertainty,
        Elements(index, values, floors, words.an_element),
    )
    element_ids = list(index)
    warnings = look_alikes(ids, words.item) + look_alikes(index, words.element)
    unreached = np.flatnonzero(np.bincount(columns, chances, len(index)) == 0)
    if len(unreached):
        missed = listing(words.element, [element_ids[at] for at in unreached])
        warnings.append(f"no {words.item} reaches {missed}")
    idle = np.flatnonzero(np.bincount(items, minlength=len(ids)) == 0)
    if len(idle):
        warnings.append(
            f'"{words.rows}" has no row for {listing(words.item, [ids[at] for at in idle])}'
        )
    listed_scenarios = isinstance(uncertainty, Scenarios)
    return Reach(coverage, ids, element_ids, values, adversary, listed_scenarios, warnings)
