"""Naming the few rules that no action can keep together."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Literal, NamedTuple

import numpy as np

from equator.actions.feasibility import QUICK_WORK, kept
from equator.actions.stated import UNCAPPED, Stated
from equator.model.errors import InvalidInput
from equator.model.validation import listing, quoted

MOST_NAMED = 8
MOST_TRIALS = 200  # after which the rules that are left are named, though fewer might do


class Clause(NamedTuple):
    """One rule that can be lifted by itself. `at` is a limit's position, or an item's."""

    rule: Literal["count", "max_cost", "min", "max", "required", "cap"]
    at: int = 0


def clash(stated: Stated, ids: Sequence[str]) -> InvalidInput:
    """The error for rules that cannot be kept, narrowed by halves (Junker's QuickXplain, 2004)."""
    trials = 0

    def clashing(clauses: list[Clause]) -> bool:
        nonlocal trials
        trials += 1
        return trials < MOST_TRIALS and kept(_only(stated, clauses), QUICK_WORK / 10) is False

    def needed(held: list[Clause], doubtful: list[Clause], changed: bool) -> list[Clause]:
        if changed and clashing(held):
            return []
        if len(doubtful) <= 1:
            return doubtful
        first, second = doubtful[: len(doubtful) // 2], doubtful[len(doubtful) // 2 :]
        second = needed(held + first, second, True)
        return needed(held + second, first, bool(second)) + second

    few = needed([], _clauses(stated), False)
    floors = [clause for clause in few if clause.rule in {"min", "required"}]
    pointer = "/game/required" if floors[0].rule == "required" else f"/game/limits/{floors[0].at}"
    phrases = list(_phrases(stated, few, ids))
    if len(phrases) > MOST_NAMED:
        phrases[MOST_NAMED - 2 : -1] = [f"{len(phrases) - MOST_NAMED + 1} more"]
    lead = "no action can keep " + ("these rules together" if len(phrases) > 1 else "this rule")
    return InvalidInput.at(
        pointer, f"{lead}: {'; '.join(phrases)}. Loosen {'one' if len(phrases) > 1 else 'it'}"
    )


def _clauses(stated: Stated) -> list[Clause]:
    limits = list(enumerate(stated.limits))
    floored = stated.required > 0
    for limit in stated.limits:
        floored[limit.items] |= limit.least > 0
    # A cap of 1 is in the nature of most items, and so no rule of the user's.
    capped = floored & (stated.caps < UNCAPPED) & (stated.count_name == "budget")
    return [
        *(Clause("required", at) for at in np.flatnonzero(stated.required).tolist()),
        *(Clause("min", at) for at, limit in limits if limit.least),
        *(Clause("cap", at) for at in np.flatnonzero(capped).tolist()),
        *(Clause("max", at) for at, limit in limits if limit.most is not None),
        *[Clause("max_cost")] * (stated.max_cost is not None),
        *[Clause("count")] * (stated.count is not None),
    ]


def _only(stated: Stated, clauses: list[Clause]) -> Stated:
    held, required = set(clauses), 0 * stated.required
    caps = np.full(len(required), UNCAPPED) if stated.count_name == "budget" else stated.caps.copy()
    for rule, at in clauses:
        if rule == "required":
            required[at] = stated.required[at]
        elif rule == "cap":
            caps[at] = stated.caps[at]
    limits = [
        g._replace(
            least=g.least * (("min", at) in held), most=g.most if ("max", at) in held else None
        )
        for at, g in enumerate(stated.limits)
        if held & {("min", at), ("max", at)}
    ]
    count = stated.count if Clause("count") in held else None
    max_cost = stated.max_cost if Clause("max_cost") in held else None
    return replace(
        stated, caps=caps, count=count, limits=limits, required=required, max_cost=max_cost
    )


def _phrases(stated: Stated, clauses: list[Clause], ids: Sequence[str]) -> Iterator[str]:
    fixed = [at for rule, at in clauses if rule == "required"]
    if fixed:
        units = int(stated.required[fixed].sum())
        phrase = f"{listing('item', [ids[at] for at in fixed])} required"
        phrase += f" ({units:,} units)" * (units > 1)
        if Clause("max_cost") in clauses and stated.costs is not None:
            phrase += f", at a cost of {stated.costs[fixed] @ stated.required[fixed]:,.15g}"
        over = [at for at in fixed if stated.required[at] > stated.caps[at]]
        if over and stated.count_name != "budget":
            phrase += ", though it " + (
                "can be used only once" if stated.caps[over[0]] else "cannot hold a checkpoint"
            )
        yield phrase
    for rule, at in clauses:
        if rule == "min":
            limit = stated.limits[at]
            room = stated.caps[limit.items].sum(dtype=float)
            short = room < limit.least and stated.count_name != "budget"
            yield (
                f"at least {limit.least:,} in {limit.label}"
                + f", which has room for {room:,.0f}" * bool(short)
            )
        elif rule == "max":
            yield f"at most {stated.limits[at].most:,} in {stated.limits[at].label}"
        elif rule == "cap":
            yield f"max_units {stated.caps[at]:,} for {quoted(ids[at])}"
        elif rule == "max_cost":
            yield f"max_cost {stated.max_cost:,.15g}"
        elif rule == "count":
            yield f"{stated.count_name} {stated.count:,}"
