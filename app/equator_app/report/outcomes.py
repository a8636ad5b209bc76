"""How each target, audience or scenario fares, and the adversary's best reply."""

import math
from typing import Any

from equator.formats.export.streets import Entry, fields
from equator_app.report.answer import Answer
from equator_app.report.figures import capital, figure, percent, series
from equator_app.report.table import Column, Table

_SOURCE, _TARGET = ("node", "x", "y", "name"), ("node", "value", "x", "y", "name")
_SHARE = "0.0%"


def outcome_table(answer: Answer) -> Table | None:
    """The worst off come first."""
    if answer.kind == "network":
        return _targets(answer)
    if not answer.outcomes:
        return None
    rows = [{**row, "label": row["id"]} for row in answer.outcomes]
    name = Column("label", capital(answer.words.element))
    if answer.kind == "impact":
        columns = [
            name,
            Column("impact", "Impact" if answer.fixed else "Expected impact", figure),
            Column("undetected_impact", "If undetected", figure),
            Column("probability", "Probability", percent, "0.00%"),
        ]
        return Table("Each scenario", columns, sorted(rows, key=lambda row: -row["impact"]))
    verb = "Reached" if answer.kind == "budget" else "Covered"
    columns = [name, Column("value", "Value", figure), Column("reached", verb, percent, _SHARE)]
    notes = []
    if answer.doubt:
        columns[2] = Column("reached", f"{verb} if the estimates hold", percent, _SHARE)
        columns.append(Column("worst_value", "Value at worst", figure))
        columns.append(Column("worst_reached", f"{verb} at worst", percent, _SHARE))
        notes.append(
            f"At worst means in the worst case for the total, not for each {name.label.lower()}."
        )
    rows.sort(key=lambda row: -row["value"] * (1 - row["reached"]))
    return Table(f"Each {answer.words.element}", columns, rows, notes)


def _targets(answer: Answer) -> Table | None:
    if not (rows := _target_rows(answer)):
        return None
    columns = [
        Column("label", "Target"),
        Column("value", "Value", figure),
        Column("risk", "Expected loss if attacked, at most", lambda risk: figure(risk, math.ceil)),
    ]
    return Table("Each target", columns, sorted(rows, key=lambda row: -row["risk"]))


def _target_rows(answer: Answer) -> list[dict[str, Any]]:
    """The result lists targets in the game's order."""
    pairs = zip(
        answer.result["worst_case"].get("targets", ()), answer.game["targets"], strict=False
    )
    return [
        {**row, "index": at, "label": row.get("name") or _target(answer, given, at)}
        for at, (row, given) in enumerate(pairs)
    ]


def _target(answer: Answer, given: Any, at: int) -> str:
    place, otherwise = fields(given, _TARGET), f"Target {at + 1}"
    node = None if place.get("node") is None else str(place["node"])
    return place.get("name") or answer.streets.node_names.get(node or "") or node or otherwise


def worst_case(answer: Answer) -> str | None:
    worst, words = answer.result["worst_case"], answer.words
    if answer.kind == "network":
        return _route(answer, worst) if worst.get("edges") else None
    if answer.kind == "impact":
        known = worst.get("scenario") is not None
        return f'The worst scenario is the one called "{worst["scenario"]}".' if known else None
    if failing := worst.get("items"):
        return f"A shortfall would hurt most at {_named(words.item, failing)}."
    if worst.get("scenario") is not None:
        return f"The worst of the scenarios is number {worst['scenario'] + 1}."
    if lowered := list(worst.get("values") or ()):
        return f"The worst case lowers the value of {_named(words.element, lowered)}."
    return None


def _named(noun: str, names: list[str]) -> str:
    return f"the {noun}{'s' * (len(names) > 1)} {series(names, 5)}"


def _route(answer: Answer, worst: Entry) -> str:
    targets = _target_rows(answer)
    reached = [row for row in targets if row["node"] == worst["target"]]
    if (at := worst.get("target_index")) is not None:
        reached = [targets[at]]
    target = max(reached, key=lambda row: row["value"])["label"] if reached else worst["target"]
    passed = worst.get("route") or [{"id": edge} for edge in worst["edges"]]
    streets = map(answer.streets.street_of, passed)
    first = next((street.name for street in streets if street and street.name), None)
    sources = [fields(source, _SOURCE) for source in answer.game["sources"]]
    own = [row for row in sources if str(row.get("node")) == worst["source"] or len(sources) == 1]
    if (at := worst.get("source_index")) is not None:
        own = [sources[at]]
    source = (own[0].get("name") if own else None) or answer.streets.node_names.get(worst["source"])
    if not source and own and any(own[0].get(key) is not None for key in ("outside", "beyond")):
        source = "outside"
    start = f"from {source or worst['source']}"
    if first:
        start = f"{f'from {source} ' if source else ''}by way of {first}"
    caught = f"is caught at least {percent(worst['caught'], math.floor)} of the time"
    if worst["caught"] == 1:
        caught = "is always caught"
    elif not worst["caught"]:
        caught = "is never caught" if answer.fixed else "may never be caught"
    return f"The attacker's best route runs {start} to {target}, and {caught}."
