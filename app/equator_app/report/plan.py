"""The plan, item by item, and the rules that it keeps."""

from typing import Any

from equator.formats.export.streets import Entry
from equator_app.report.answer import Answer, item_ids
from equator_app.report.figures import capital, exact, figure, how_often, money
from equator_app.report.table import Column, Table

MONEY = "#,##0.00"


def plan_table(answer: Answer) -> Table:
    """Items in use come first. A network's unused streets are too many to be of interest."""
    shares = {row["id"]: row for row in answer.result.get("contributions") or ()}
    entries = answer.ordered(answer.marginals)
    if answer.kind != "network":
        used = {entry["id"] for entry in entries}
        entries += [{"id": id_, "marginal": 0} for id_ in item_ids(answer.game) if id_ not in used]
    rows = [_item(answer, entry, shares.get(entry["id"], {})) for entry in entries]
    columns = [
        Column("label", capital(answer.words.item)),
        _amount(answer),
        Column("price", "Price", money, MONEY),
        Column("cost", "Cost" if answer.fixed else "Cost on average", money, MONEY),
        Column("loss", "Contribution", figure),
        Column("required", "Required"),
        Column("position", "Position"),
    ]
    notes = []
    if any(row.get("loss") is not None for row in rows):
        notes.append(
            f"A contribution is how much {'higher' if answer.minimizes else 'lower'} the proven "
            f"{answer.measure} is without that {answer.words.item}, the rest staying as they are. "
            "Contributions do not add up to the total."
        )
    details = []
    if answer.kind == "network":
        keys = {"id": "Id", "name": "Street", "cross_streets": "Cross streets", "x": "x", "y": "y"}
        details = [Column(key, label) for key, label in keys.items()]
    return Table("Your plan" if answer.scored else "The plan", columns, rows, notes, details)


def _amount(answer: Answer) -> Column:
    if answer.kind == "budget":
        return Column("units", "Units" if answer.fixed else "Units on average", figure)
    label, noun = ("Guarded", "shift") if answer.kind == "network" else ("In use", "draw")
    if answer.fixed:
        return Column("units", label, lambda units: "yes" if units else "no")
    return Column("units", label, lambda units: how_often(units, noun), "0.0%")


def _item(answer: Answer, entry: Entry, share: Entry) -> dict[str, Any]:
    units, price = entry["marginal"], answer.price(entry)
    row = {key: value for key, value in entry.items() if key != "marginal"}
    row |= {"label": answer.label(entry), "units": units, "used": units > 0}
    row |= {"required": entry["id"] in answer.required}
    if post := answer.posts.get(entry["id"]):
        row |= {key: value for key, value in post.items() if key != "line"}
    if price is not None:
        row |= {"price": price, "cost": price * units}
    if share.get("loss") is not None:
        row["loss"] = share["loss"]
    return row


def rule_table(answer: Answer) -> Table | None:
    if not (rules := answer.result.get("rules")):
        return None
    rows = [
        {**rule, "label": _rule(answer, rule), "allows": _allows(rule), "uses": _uses(rule)}
        for rule in rules
    ]
    columns = [
        Column("label", "Rule"),
        Column("allows", "Allows"),
        Column("uses", "The plan has" if answer.fixed else "A draw has"),
        Column("binds", "Binds"),
    ]
    notes = ["A rule binds when the plan is at its edge, so easing it may help."]
    return Table("Rules", columns, rows, notes if any(rule["binds"] for rule in rules) else [])


def _rule(answer: Answer, rule: Entry) -> str:
    name = rule.get("name")
    match rule["rule"]:
        case "resources" | "budget":
            return f"{capital(answer.words.unit)}s in all"
        case "max_cost":
            return "Money"
        case "required":
            return f"Required: {answer.label({'id': name})}" if name else "Required"
        case "max_units":
            return f"Units of {name}"
    if name:
        return str(name)
    items = answer.game["limits"][rule["index"]]
    items = items["items"] if isinstance(items, dict) else items[0]
    return answer.group(items)


def _allows(rule: Entry) -> str:
    show = money if rule["rule"] == "max_cost" else exact
    least, most = rule.get("min"), rule.get("max")
    if most is None:
        return f"at least {show(least or 0)}"
    if not most:
        return "none"
    if not least:
        return f"at most {show(most)}"
    return f"exactly {show(most)}" if least == most else f"{show(least)} to {show(most)}"


def _uses(rule: Entry) -> str:
    show = money if rule["rule"] == "max_cost" else exact
    return " to ".join(dict.fromkeys([show(rule["least"]), show(rule["most"])]))
