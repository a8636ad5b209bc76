"""From the JSON of a game's rules to its allowed actions, checked."""

from collections import ChainMap
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from equator.actions.clashes import clash
from equator.actions.feasibility import FULL_WORK, QUICK_WORK, kept
from equator.actions.rules import Rules
from equator.actions.stated import MOST_UNITS, Bounds, Stated
from equator.model.errors import InvalidInput
from equator.model.rules import Ruled
from equator.model.validation import listing, quoted
from equator.numerics.arrays import Ints, ints
from equator.numerics.indexing import index_ids, look_up


def rules_of(
    spec: Ruled,
    count: int | None,
    caps: Ints,
    index: Mapping[str, int],
    noun: str,
    pieces: Mapping[str, Ints] | None = None,
) -> Rules:
    """`noun` is what an id should be: "a channel". `pieces` gives the items that one was cut into.

    Those inherit its price and its groups, and if it is required, one of them is.
    """
    count_name = "budget" if "budget" in type(spec).model_fields else "resources"
    if count is None and spec.max_cost is None:
        raise InvalidInput.at(f"/game/{count_name}", f'"{count_name}" is required, or "max_cost"')
    cut = pieces or {}

    def items_of(names: Sequence[str], pointer: str) -> list[Ints]:
        known: Any = ChainMap(dict.fromkeys(cut, -1), index) if cut else index  # type: ignore[arg-type]
        found = look_up(names, known, pointer, f"is not {noun}")
        return [cut.get(name, own) for name, own in zip(names, found[:, None], strict=True)]

    limits = []
    for at, limit in enumerate(spec.limits):
        if limit.min is None and limit.max is None:
            raise InvalidInput.at(f"/game/limits/{at}", 'give "min", "max" or both')
        items = np.unique(
            np.concatenate([ints([]), *items_of(limit.items, f"/game/limits/{at}/items/{{}}")])
        )
        label = (
            quoted(limit.name) if limit.name else f"the group of {listing('item', limit.items, 3)}"
        )
        limits.append(Bounds(items, limit.min or 0, limit.max, limit.name, label))

    required = np.zeros(len(caps), np.int64)
    for name, items in zip(
        spec.required, items_of(spec.required, "/game/required/{}"), strict=True
    ):
        if len(items) == 1:
            required[items] += 1
        else:
            limits.append(
                Bounds(items, 1, None, name, f"the required street {quoted(name)}", False)
            )

    costs = None
    if spec.costs:
        names = list(index_ids([row.id for row in spec.costs], "/game/costs/{}/id"))
        groups, costs = items_of(names, "/game/costs/{}/id"), np.ones(len(caps))
        sizes = ints([len(items) for items in groups])
        prices = np.repeat([row.cost for row in spec.costs], sizes)
        # A piece's own price wins over its street's.
        order = np.argsort(-np.repeat(sizes, sizes), kind="stable")
        costs[np.concatenate(groups)[order]] = prices[order]

    stated = Stated(caps, count, count_name, limits, required, costs, spec.max_cost)
    return allowed(stated, index)


def allowed(stated: Stated, ids: Iterable[str]) -> Rules:
    """Raises `InvalidInput` if no action keeps the rules. `ids` are the items', in order."""
    if stated.count is None and stated.most_units == MOST_UNITS:
        raise _uncapped(stated, list(ids))
    rules = kept(stated, QUICK_WORK)
    if rules is True:
        rules = kept(stated, FULL_WORK)
    if rules is True:
        detail = "no action that keeps all of these was found, nor a proof that there is none"
        raise InvalidInput.at("/game/limits", f"{detail}; loosen the minimums, or remove some")
    if rules is False:
        raise clash(stated, list(ids))
    return replace(rules, stated=stated)


def _uncapped(stated: Stated, ids: Sequence[str]) -> InvalidInput:
    item = int(stated.usable.argmax())
    name, free = (
        quoted(ids[item]),
        stated.costs is not None and not stated.costs[item],
    )
    fault = f"{name} is free" if free else f"max_cost buys over {MOST_UNITS:,} units of {name}"
    detail = f'{fault}, and nothing caps its units; give it "max_units", or give a "budget"'
    return InvalidInput.at("/game/costs" if stated.costs is not None else "/game/max_cost", detail)
