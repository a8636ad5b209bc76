"""The answer in sentences. Each says only what a field of the result or the game shows."""

import re
from collections.abc import Iterator

from equator.formats.export.posts import with_posts
from equator.formats.export.streets import fields
from equator_app.report.answer import Answer
from equator_app.report.figures import (
    CLOSED,
    capital,
    count,
    differ,
    exact,
    figure,
    gap_percent,
    is_closed,
    money,
    series,
)

_NAMED = 12
# How far a place moved to its street is worth knowing, but is seldom a cause for alarm.
_HARMLESS = re.compile(r" was snapped to [^;]* away$|^[\d,]+ more places were snapped")
_SNAPPED = re.compile(r'snapped to edge ("[^"]*")')
_WHY_UNUSED = {
    "no_gain": "more would gain nothing",
    "rules": "the rules leave no room for more",
    "too_dear": "the money that is left buys nothing more",
}
_ENDINGS = {
    "time_limit": "The search ran out of time; a longer time limit may do better.",
    "stopped": "The search was stopped early.",
}


def headline(answer: Answer) -> dict[str, str]:
    """One sentence, in three parts so that its figure can be set apart."""
    result, after = answer.result, "."
    if answer.doubt:
        after = ", even in the worst case."
    elif answer.minimizes and result["value"] < result["baseline"]:
        lower = differ(result["value"], result["baseline"])
        if lower and answer.secured(result["value"]) != figure(result["baseline"]):
            after = f", down from {figure(result['baseline'])}."
    side = "at most" if answer.minimizes else "at least"
    return {
        "before": f"With {_means(answer)} the {answer.measure} is {side} ",
        "value": answer.secured(result["value"]),
        "after": after,
    }


def _means(answer: Answer) -> str:
    units, allowed, noun = answer.result["units"], answer.allowed, answer.words.unit
    if answer.scored:
        return "your plan"
    varies = sum(entry["marginal"] for entry in answer.marginals) < units * (1 - CLOSED)
    means = count(units, noun)
    if allowed is not None and units < allowed:
        means = f"{units:,} of {count(allowed, noun)}"
    return f"up to {means}" if varies else means


def rival(max_actions: int | None) -> str:
    """The plans that a bound holds for."""
    if max_actions is None:
        return "strategy"
    return "fixed plan" if max_actions == 1 else f"mix of up to {max_actions:,} plans"


def proof(answer: Answer) -> str:
    result, others = answer.result, rival(answer.max_actions)
    value, bound = result["value"], answer.unbeaten(result["bound"])
    if result["over_budget"]:
        over = count(result["over_budget"], answer.words.unit)
        return f"That is {over} over the budget. Within it, no {others} can do better than {bound}."
    if differ(value, result["bound"]) and answer.better(value, result["bound"]):
        return f"That breaks a limit. Within the rules, no {others} can do better than {bound}."
    if is_closed(result):
        return f"No {others} can do better."
    gap = gap_percent(max(result["gap"], CLOSED))
    return f"No {others} can do better than {bound}, a gap of {gap}."


def instruction(answer: Answer) -> str | None:
    """What to do, if there is nothing to draw."""
    if not answer.fixed:
        return None
    if not answer.marginals:
        return "Buy nothing." if answer.kind == "budget" else "Install nothing."
    entries = answer.ordered(answer.marginals)
    if answer.kind == "budget":
        buys = [f"{count(round(e['marginal']), 'unit')} of {e['id']}" for e in entries]
        return f"Buy {series(buys, _NAMED)}."
    new = [answer.label(entry) for entry in entries if entry["id"] not in answer.required]
    old = [answer.label(entry) for entry in entries if entry["id"] in answer.required]
    if new and old:
        return f"Install at {series(new, _NAMED)}, as well as the required {series(old, _NAMED)}."
    return f"Install at {series(new or old, _NAMED)}."


def facts(answer: Answer) -> Iterator[str]:
    result = answer.result
    if (cost := result.get("cost")) is not None:
        most = answer.game.get("max_cost")
        allowed = "" if most is None else f", of the {money(most)} allowed"
        yield f"The {'plan' if answer.fixed else 'dearest draw'} costs {money(cost)}{allowed}."
    if unused := _unused(answer):
        yield unused
    if doubt := uncertainty(answer):
        yield doubt
    if (chance := answer.game.get("detection")) not in (None, 1):
        rows = [*(answer.game.get("edges") or ()), *(answer.game.get("junctions") or ())]
        own = any(isinstance(row, dict) and row.get("detection") is not None for row in rows)
        but = ", unless its post has a figure of its own" if own else ""
        yield f"A checkpoint catches {exact(100 * chance)}% of those who pass it{but}."
    if ending := _ENDINGS.get(result["termination"]):
        yield ending


def _unused(answer: Answer) -> str | None:
    unused = answer.result.get("unused") or {}
    spare = 0 if answer.allowed is None else answer.allowed - answer.result["units"]
    left = [count(spare, answer.words.unit)] if spare > 0 else []
    if unused.get("cost"):
        left.append(f"{money(unused['cost'])} of the money")
    if not left:
        return None
    who = "Your plan" if answer.scored else "The plan" if answer.fixed else "Every draw"
    why = None if answer.scored else _WHY_UNUSED.get(unused.get("why", ""))
    least = "" if answer.fixed else "at least "
    return f"{who} leaves {least}{' and '.join(left)} unused{f': {why}' if why else ''}."


def uncertainty(answer: Answer) -> str | None:
    """What the adversary may do, which is what "the worst case" means."""
    doubt, words = answer.doubt, answer.words
    match doubt.get("kind"):
        case "d_norm":
            whose = count(doubt["gamma"], words.element)
            return (
                f"In the worst case the value of up to {whose} falls to {_floor(answer)}, "
                "or that of more falls part of the way."
            )
        case "shortfall":
            drop, one = doubt.get("drop", 1), doubt["gamma"] == 1
            fault = "fail" + "s" * one + " outright"
            if drop != 1:
                fault = f"deliver{'s' * one} {exact(100 * drop)}% less than estimated"
            return f"In the worst case up to {count(doubt['gamma'], words.item)} {fault}."
        case "scenarios":
            scenarios = count(len(doubt["values"]), "scenario")
            return f"In the worst case the values are those of the worst of {scenarios}."
        case "polyhedron":
            limits = count(len(doubt.get("constraints") or ()), "constraint")
            return f"In the worst case values fall as far as {_floor(answer)}, within {limits}."
    return None


def _floor(answer: Answer) -> str:
    given = answer.game.get(answer.words.elements) or ()
    rows = [fields(row, ("id", "value", "min_value")) for row in given]
    shares = [row.get("min_value", 0) / v for row in rows if (v := row.get("value", 1))]
    if not any(shares):
        return "0"
    if not differ(min(shares), max(shares)):
        return f"{figure(100 * shares[0])}% of the estimate"
    none = shares.count(0)
    return f"its minimum (0 for {none:,} of the {len(shares):,})" if none else "its minimum"


def cautions(answer: Answer) -> tuple[list[str], list[str], list[str]]:
    """The result's warnings, as alerts that belong beside the answer, warnings and mere notes."""

    def post(match: re.Match[str]) -> str:
        described = with_posts(match[1], answer.streets)
        return match[0] if described == match[1] else f"snapped to {described}"

    alerts = answer.result.get("alerts") or []
    others = [_SNAPPED.sub(post, text) for text in answer.result["warnings"] if text not in alerts]
    notes = [text for text in others if _HARMLESS.search(text)]
    warnings = [text for text in others if not _HARMLESS.search(text)]
    return [*map(_sentence, alerts)], [*map(_sentence, warnings)], [*map(_sentence, notes)]


def _sentence(text: str) -> str:
    def place(match: re.Match[str]) -> str:
        return f"{match[1]} {match[3] or int(match[2]) + 1}"

    text = re.sub(r'^(source|target)s/(\d+)(?: \((".*?")\))?', place, text)
    return capital(text) + ("" if text.endswith((".", "?")) else ".")
