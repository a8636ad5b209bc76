"""Other plans beside the answer: those that it is compared with, and those along a curve."""

from collections.abc import Iterator, Sequence
from typing import Any

from equator.formats.export.posts import with_posts
from equator.formats.export.streets import Entry
from equator_app.report.answer import Answer
from equator_app.report.figures import (
    capital,
    differ,
    exact,
    figure,
    gap_percent,
    is_closed,
    money,
    percent,
    series,
)
from equator_app.report.plan import MONEY
from equator_app.report.sentences import rival
from equator_app.report.table import Column, Table

_NAMED = 12
_AIMS = {
    "estimates": "Fixed plan that trusts the estimates",
    "mean": "Plan for the mean",
    "worst": "Plan for the worst scenario",
    "cvar": "Plan for the worst tail (CVaR)",
}


def comparison_table(answer: Answer) -> Table | None:
    if not (plans := answer.result.get("comparison")):
        return None
    own = {key: answer.result.get(key) for key in ("value", "bound", "units", "cost", "objectives")}
    own |= {"plan": "answer", "fixed": answer.fixed, "marginals": answer.marginals}
    same = next((plan for plan in plans if plan["plan"] != "yours" and _same(plan, own)), None)
    rows = [
        {
            **(plan.get("objectives") or {}),
            **plan,
            "label": _title(answer, plan) + (" (this answer)" if plan is same else ""),
            "answer": plan is (same or own),
            "manner": "fixed" if plan["fixed"] else "random",
            "items": _items(answer, plan) if plan["fixed"] and answer.kind != "network" else None,
        }
        for plan in ([*plans] if same else [own, *plans])
    ]
    columns = [Column("label", "Plan"), Column("manner", "Kind"), *_scores(answer, rows)]
    columns += [
        Column("units", f"{capital(answer.words.unit)}s", exact),
        Column("cost", "Cost", money, MONEY),
        Column("items", "The plan"),
    ]
    notes = [
        f"{row['label']} breaks a rule: {with_posts(row['breaks'], answer.streets).rstrip('.')}."
        for row in rows
        if row.get("breaks")
    ]
    return Table("Side by side", columns, rows, notes)


def _scores(answer: Answer, rows: Sequence[Entry]) -> list[Column]:
    side, measure = "at most" if answer.minimizes else "at least", answer.measure_of(False)
    value = Column("value", f"{capital(measure)}, {side}", answer.secured)
    if answer.kind == "impact":
        tail = rows[-1]["tail"]
        labels = {"mean": "Mean", "worst": "Worst", "cvar": f"CVaR, worst {exact(100 * tail)}%"}
        own = answer.game.get("objective") or "worst"
        # The answer's own row has only its value, so that column stands for the game's objective.
        if own == "cvar" and answer.game["tail"] != tail:
            labels["value"] = f"CVaR, worst {exact(100 * answer.game['tail'])}%"
        else:
            labels = {"value" if key == own else key: label for key, label in labels.items()}
        return [Column(key, label, answer.secured) for key, label in labels.items()]
    if not answer.doubt:
        return [value]
    hoped = Column("estimates", "If the estimates hold", answer.secured)
    return [hoped, value._replace(label="At worst")]


def _same(plan: Entry, other: Entry) -> bool:
    ours, theirs = (
        {e["id"]: round(e["marginal"], 6) for e in p["marginals"]} for p in (plan, other)
    )
    return ours == theirs and not differ(plan["value"], other["value"])


def _title(answer: Answer, plan: Entry) -> str:
    """A plan is called the best only where its bound proves it."""
    match name := plan["plan"]:
        case "yours":
            return "Your current plan"
        case "answer":
            return "The plan that you scored" if answer.scored else "This answer"
        case "fixed" | "randomized":
            found = "" if is_closed(plan) else " found"
            if name == "randomized" and plan["fixed"]:
                return f"Best plan{found}, with randomizing allowed"
            return f"Best {name} plan{found}"
    return _AIMS[name]


def _items(answer: Answer, plan: Entry) -> str:
    def named(entry: Entry) -> str:
        units = entry["marginal"]
        if answer.kind == "budget":
            return f"{answer.label(entry)} x {figure(units)}"
        return answer.label(entry) + ("" if plan["fixed"] else f" ({percent(units)})")

    return series([named(entry) for entry in answer.ordered(plan["marginals"])], _NAMED) or "none"


def gains(answer: Answer) -> Iterator[str]:
    """What the answer gains on the user's plan, and what randomizing gains on a fixed plan."""
    plans = {plan["plan"]: plan for plan in answer.result.get("comparison") or ()}
    value = answer.result["value"]
    if yours := plans.get("yours"):
        if not differ(yours["value"], value):
            yield "Your current plan does as well as this one."
        elif answer.better(value, yours["value"]):
            yield f"Against your current plan, this one {_change(answer, yours['value'], value)}."
        else:
            but = ", but it breaks a rule" if yours.get("breaks") else ""
            yield f"Your current plan does better, at {answer.secured(yours['value'])}{but}."
    own = None if answer.scored or answer.result["over_budget"] else answer.result
    fixed = plans.get("fixed") or (own if answer.max_actions == 1 else None)
    drawn = plans.get("randomized") or (own if answer.max_actions != 1 else None)
    if fixed is None or drawn is None or not plans.keys() & {"fixed", "randomized"}:
        return
    if differ(drawn["value"], fixed["value"]) and answer.better(drawn["value"], fixed["value"]):
        against = f"the best fixed plan{'' if is_closed(fixed) else ' found'}"
        yield f"Against {against}, randomizing {_change(answer, fixed['value'], drawn['value'])}."
    elif is_closed(drawn) and ("randomized" in plans or answer.max_actions is None):
        yield "Randomizing gains nothing here: a fixed plan does as well."
    else:
        yield "No randomized plan was found that beats the fixed one."


def _change(answer: Answer, before: float, after: float) -> str:
    verb = "lowers" if answer.minimizes else "raises"
    share = f", or by {percent(abs(after - before) / before)}" if before > 0 else ""
    measure = answer.measure_of(fixed=False) + (" at worst" if answer.doubt else "")
    return f"{verb} the {measure} from {answer.secured(before)} to {answer.secured(after)}{share}"


def curve_table(answer: Answer) -> Table | None:
    if not (points := answer.result.get("curve")):
        return None
    over, units = answer.body["curve"]["over"], f"{capital(answer.words.unit)}s"
    rows: list[dict[str, Any]] = [
        {**point, "infeasible": with_posts(point["infeasible"], answer.streets)}
        if point.get("infeasible")
        else {**point, "items": _items(answer, point)}
        for point in points
    ]
    side = "at most" if answer.minimizes else "at least"
    measure = answer.measure_of(all(point.get("fixed", True) for point in points))
    priced = over == "max_cost"
    columns = [
        Column("at", "Money", money, MONEY) if priced else Column("at", units, exact),
        Column("value", f"{capital(measure)}, {side}", answer.secured),
        Column("bound", "Bound", figure, whole_row=answer.bound),
        Column("gap", "Gap", gap_percent, "0.00%"),
        Column("units", f"{units} used" if priced else "Used", exact),
        Column("cost", "Cost", money, MONEY),
        Column("infeasible", "No plan, because"),
    ]
    # A dozen posts with their cross streets would bury the figures.
    plans = [Column("items", "The plan")]
    shown, details = (columns, plans) if answer.kind == "network" else (columns + plans, [])
    notes = [f"No {rival(answer.max_actions)} can improve on a value by more than its gap."]
    if any(point.get("bound") is None and "value" in point for point in points):
        notes.append("The search ended before the points that have no bound; they may do better.")
    return Table("What more would buy", shown, rows, notes, details, {"over": over})
