"""A user's own plan, to be scored: a job's `plan` as JSON, or whatever table they keep it in."""

import math
from collections.abc import Mapping
from typing import Any

from equator.formats.detect import parse_file
from equator.formats.networks.games import network_in
from equator.formats.options import Reading, quoted, refusal, some
from equator.formats.pairs.pairs import SCHEMAS, Pairs
from equator.formats.pairs.side_tables import is_numeric
from equator.formats.tables.table import Table
from equator.formats.tables.vocabulary import NAMES, closest, is_known, likeness, truth
from equator.formats.text.decoding import load_json, marked_encoding
from equator.formats.text.numerals import is_number
from equator.model.errors import InvalidInput

_IDS = (
    *(name for field in ("id", "edge", "channel", "sensor", "action") for name in NAMES[field]),
    *(*NAMES["name"], "post", "checkpoint", "item"),
)
_DAYS = ("sample", "date", "day", "week", "month", "shift", "action", "plan")
_MARKS = ("chosen", "selected", "used", "inuse", "current", "active", *NAMES["required"])
_MOST_UNITS = 10**7


def read_plan(
    name: str, data: bytes, reading: Reading, game: Mapping[str, Any] | None = None
) -> Any:
    """The value of a job's `plan`. A roster's days are equally likely unless it says not.

    With the `game`, a row may name a street, and give money in place of units.
    """
    start = data[:200].decode(marked_encoding(data) or "utf-8", "ignore").lstrip("\ufeff \t\r\n")
    if start.startswith(("{", "[")):
        try:
            document = load_json(data)
        except InvalidInput as error:
            raise refusal(name, str(error)) from None
        return document.get("plan", [document]) if isinstance(document, dict) else document
    items = _Items(game or {})
    table = _lengthwise(_plan_table(name, data, reading), items)
    names, column = _names(table, items)
    days = _days(table)
    chances = table.amounts(table.take("probability"), share=True)
    ids = [items.find(cell, table, row, column) if cell else "" for row, cell in enumerate(names)]
    actions: dict[tuple[str, ...], dict[str, Any]] = {}
    total = 0
    for row, (item, units) in enumerate(zip(ids, _units(table, ids, items), strict=True)):
        action = actions.setdefault(days[row], {"probability": chances[row], "items": []})
        if chances[row] not in (None, action["probability"]):
            raise table.refuse("the rows of one action must have one probability", row)
        if (total := total + units) > _MOST_UNITS:
            raise table.refuse(f"a plan may have at most {_MOST_UNITS:,} units", row)
        action["items"] += [item] * units if item else []
    if not actions:
        raise table.refuse("the plan has no rows")
    if not any(chances):
        for action in actions.values():
            action["probability"] = 1 / len(actions)
    table.account("a plan" if len(actions) == 1 else f"a plan of {len(actions):,} actions")
    return list(actions.values())


class _Items:
    """A game's items by id, by what looks like an id, and by a street's name or ends."""

    def __init__(self, game: Mapping[str, Any]) -> None:
        self.divisible = game.get("kind") == "budget"
        self.ids: dict[str, None] = {}
        self.ends: dict[frozenset[str], list[str]] = {}
        self._names: dict[str, list[str]] = {}
        self._labels: dict[str, None] = {}
        if schema := SCHEMAS.get(str(game.get("kind"))):
            pairs = Pairs(schema, Reading())
            pairs.know(game.get(schema.rows))
            self.ids = pairs.ids(schema.item)
        elif network := network_in("the game", game):
            self.ids = dict.fromkeys(
                [*(r.id or "" for r in network.roads), *network.junctions.values()]
            )
            for road in network.roads:
                self.ends.setdefault(frozenset((road.start, road.end)), []).append(road.id or "")
                self._name(road.name, road.id or "")
            for node, item in network.junctions.items():
                self._name(node, item)
                self._name(network.names.get(node), item)
        for item in self.ids:
            self._name(item, item)
        rows = [row for row in game.get("costs") or () if isinstance(row, dict | list | tuple)]
        priced = [(r.get("id"), r.get("cost")) if isinstance(r, dict) else tuple(r) for r in rows]
        self.costs = {str(row[0]): row[1] for row in priced if len(row) == 2}

    def _name(self, label: str | None, item: str) -> None:
        if label:
            self._labels[label] = None
            self._names.setdefault(likeness(label), []).append(item)

    def knows(self, label: str) -> bool:
        return likeness(label) in self._names

    def find(self, label: str, table: Table, row: int, column: int | None) -> str:
        # Our own CSV puts an apostrophe before an id that a spreadsheet would run.
        label = label[1:] if label.startswith(("'=", "'+", "'-", "'@")) else label
        # The pieces of a street that the game cuts are numbered after a colon.
        if not self.ids or label in self.ids or label.rpartition(":")[0] in self.ids:
            return label
        found = list(dict.fromkeys(self._names.get(likeness(label), ())))
        if len(found) > 1:
            cause = f"{quoted(label)} could be any of {some(found)}; give one of these ids"
            raise table.refuse(cause, row, column)
        if not found:
            like = closest(label, self._labels)
            hint = f"; did you mean {quoted(like)}?" if like else ""
            raise table.refuse(f"{quoted(label)} is not in the game{hint}", row, column)
        return found[0]


def _plan_table(name: str, data: bytes, reading: Reading) -> Table:
    documents = parse_file(name, data, reading)
    tables = [document for document in documents if isinstance(document, Table)]
    sheets = {table: table.name.rpartition(", sheet ")[2].lower() for table in tables}
    named = [t for t in tables if any(word in sheets[t] for word in ("plan", "current", "roster"))]
    if len(named or tables) != 1:
        raise refusal(name, "a plan is one table, or JSON; see option `sheet=NAME`")
    return (named or tables)[0]


def _lengthwise(table: Table, items: _Items) -> Table:
    """A table with a column for each item, and perhaps a row for each day, as a long one."""
    wide = [n for n, label in enumerate(table.header) if items.knows(label)]
    if len(wide) < 2 or not table.rows or not all(is_numeric(table.cells(n)) for n in wide):
        return table
    if odd := [table.header[n] for n in range(1, len(table.header)) if n not in wide]:
        table.warn(f"skipped the columns {some(odd)}, which are not in the game")
    cells = [(n, row, column) for n, row in enumerate(table.rows) for column in wide]
    rows = [[str(n), table.header[column], row[column]] for n, row, column in cells]
    lines = [table.lines[n] for n, _, _ in cells]
    return Table(table.name, ["sample", "id", "used"], rows, lines, table.reading, table.delimiter)


def _names(table: Table, items: _Items) -> tuple[list[str], int | None]:
    first = table.header[0] if table.header else ""
    bare = len(table.header) == 1 and not is_known(first) and not items.ids
    if (
        bare
        or (items.knows(first) and table.find("id", _IDS) is None)
        or is_number(table.header[-1] if table.header else "")
    ):
        table.behead()
        table.assume("id", "units")
    if table.has("from", "to") and not table.has("edge") and items.ends:
        return _by_ends(table, items), None
    column = table.find("id", _IDS)
    if column is None:
        fitting = [n for n in table.spare() if any(map(items.knows, table.cells(n)))]
        column = next(iter(fitting), 0 if len(table.header) == 1 else None)
    if column is None:
        raise table.refuse(f"no column holds the ids, among {some(table.header, 8)}; name it id")
    table.used[column] = "id"
    return table.ids(column, required=False), column


def _by_ends(table: Table, items: _Items) -> list[str]:
    ends = zip(*(table.ids(table.take(end) or 0) for end in ("from", "to")), strict=True)
    found = [items.ends.get(frozenset(pair), []) for pair in ends]
    for row, edges in enumerate(found):
        if len(edges) != 1:
            cause = f"{some(edges)} all join" if edges else "no street joins"
            raise table.refuse(f"{cause} these two nodes; give a street by its id", row)
    return [edges[0] for edges in found]


def _days(table: Table) -> list[tuple[str, ...]]:
    """What sets each action's rows apart: a dated roster has one for each date and shift."""
    columns = [n for n in table.spare() if table.keys[n] in _DAYS or n == table.find("sample")]
    if "sample" in table.chosen:
        columns = [table.chosen["sample"]]
    table.used.update(dict.fromkeys(columns, ""))
    return [tuple(row[n] for n in columns) for row in table.rows]


def _units(table: Table, ids: list[str], items: _Items) -> list[int]:
    column = table.take("units")
    # Beside a site, money is what it cost. Only a channel takes more units for more of it.
    money = table.find("spend", ("cost", "totalcost"))
    if column is None and money is not None and (items.divisible or not items.ids):
        table.used[money] = "spend"
        return _bought(table, money, ids, items)
    counted, spare = column is not None, table.spare()
    marks = [n for n in spare if table.keys[n] in _MARKS]
    if not marks and len(spare) == 1 and not is_known(table.header[spare[0]]):
        marks = spare if items.divisible and is_numeric(table.cells(spare[0])) else []
    column = column if counted else next(iter(marks), None)
    if column is None:
        return [1] * len(ids)
    table.used[column] = "units"
    for cells in table.rows:
        if (flag := truth(cells[column])) is not None:
            cells[column] = str(int(flag))
    numbers = table.amounts(column)
    # A list of posts may leave its units empty, but beside figures or marks that means none.
    blank = int(counted and not (items.divisible and any(numbers)))
    for row, number in enumerate(numbers):
        if number is not None and not number.is_integer():
            raise table.refuse(f"{number:g} is not a whole number of units", row, column)
    if not blank:
        _note_blanks(table, ids, numbers)
    return [blank if number is None else int(number) for number in numbers]


def _note_blanks(table: Table, ids: list[str], figures: list[float | None]) -> None:
    if unused := [i for i, figure in zip(ids, figures, strict=True) if i and figure is None]:
        named = some(list(dict.fromkeys(unused)))
        table.reading.note(table.name, f"an empty cell means no units, as for {named}")


def _bought(table: Table, column: int, ids: list[str], items: _Items) -> list[int]:
    units, rounded, sums = [], [], table.amounts(column)
    _note_blanks(table, ids, sums)
    for row, (item, spent) in enumerate(zip(ids, sums, strict=True)):
        price = items.costs.get(item)
        if spent and not (isinstance(price, int | float) and price > 0):
            cause = f"a sum of money needs the price of {quoted(item)}; give prices, or units"
            raise table.refuse(cause, row, column)
        exact = min(spent / price, 2.0 * _MOST_UNITS) if spent and price else 0.0
        units.append(math.floor(exact + 1e-6))
        rounded += [item] if exact - units[-1] > 1e-6 else []
    if rounded:
        table.warn(f"the spend on {some(rounded)} buys no whole number of units; rounded it down")
    return units
