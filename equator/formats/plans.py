"""A user's own plan, to be scored: a job's `plan` as JSON, or a roster as a table."""

from typing import Any

from equator.formats.detect import parse_file
from equator.formats.options import Reading, refusal, some
from equator.formats.tables.table import Table
from equator.formats.tables.vocabulary import NAMES, is_known
from equator.formats.text.decoding import load_json, marked_encoding

_IDS = NAMES["id"] + NAMES["edge"] + NAMES["channel"] + NAMES["action"] + NAMES["sensor"]


def read_plan(name: str, data: bytes, reading: Reading) -> Any:
    """The value of a job's `plan`. A roster's samples are equally likely unless it says not."""
    start = data[:200].decode(marked_encoding(data) or "utf-8", "ignore").lstrip("\ufeff \t\r\n")
    if start.startswith(("{", "[")):
        document = load_json(data)
        return document.get("plan", [document]) if isinstance(document, dict) else document
    table, *others = parse_file(name, data, reading)
    if others or not isinstance(table, Table):
        raise refusal(name, "a plan is one table, with a column id, or JSON")
    if len(table.header) == 1 and not is_known(table.header[0]):
        table.behead()
    column = 0 if len(table.header) == 1 else table.find("id", _IDS)
    if column is None:
        raise table.refuse(f"no column holds the ids, among {some(table.header, 8)}; name it id")
    table.used[column] = "id"
    days = table.texts(table.take("sample"))
    units = table.amounts(counts := table.take("units"))
    chances = table.amounts(table.take("probability"), share=True)
    actions: dict[str | None, dict[str, Any]] = {}
    for row, item in enumerate(table.ids(column, required=False)):
        action = actions.setdefault(days[row], {"probability": chances[row], "items": []})
        if chances[row] not in (None, action["probability"]):
            raise table.refuse("the rows of one action must have one probability", row)
        number = 1.0 if (given := units[row]) is None else given
        if not number.is_integer() or number > 1e7:
            raise table.refuse(f"{number:g} is not a whole number of units", row, counts)
        # Our own CSV puts an apostrophe before an id that a spreadsheet would run.
        item = item[1:] if item.startswith(("'=", "'+", "'-", "'@")) else item
        action["items"] += [item] * int(number) if item else []
    if not any(chances):
        for action in actions.values():
            action["probability"] = 1 / len(actions)
    return list(actions.values())
