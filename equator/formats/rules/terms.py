"""What a table's row says of an item: its price, its least and most units, and its groups."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from equator.formats.options import count, quoted, some
from equator.formats.tables.table import Table
from equator.formats.tables.vocabulary import NAMES, is_blank, is_rank, key, listed, truth, words
from equator.formats.text.numerals import is_number

# A price per thousand or per click is not the price of the unit that the game counts.
_PRICE = re.compile(r"(cost|price|rate)per(?!thousand|mille|1000|click|view|point|grp|km|mile)\w+")
_BARE = {
    "min_units": ("min", "minimum", "floor"),
    "max_units": ("max", "maximum", "limit", "cap", "ceiling"),
}
_ALLOWED = ("allowed", "available", "eligible", "permitted", "feasible")
_GROUPS = (*NAMES["group"], "channelgroup", "mediatype", "category", "zone", "area", "sector")
_STATUS = dict.fromkeys(NAMES["required"], "required") | dict.fromkeys(NAMES["banned"], "banned")
_OPEN = ("candidate", "optional", "new", "proposed", "possible", "potential", "free", *_ALLOWED)
_SIGNS = {
    "cost": ("a price", "cost costs price prices cpm cpc cpp fee tariff capex opex spend"),
    "min_units": ("a minimum", "min minimum floor"),
    "max_units": ("a maximum", "max maximum cap capacity limit"),
    "required": ("what is already in place", "installed existing required mandatory fixed locked"),
    "banned": ("a ban", "ban banned excluded forbidden prohibited"),
    "group": ("a group", "group region district"),
    "detection": ("a chance of detection", "detection"),
}
FIGURES = ("cost", "min_units", "max_units", "min_spend", "max_spend", "group_min", "group_max")
STREET_FIELDS = ("cost", "required", "banned", "group", "group_min", "group_max", "detection")
ITEM_FIELDS = (*FIGURES, "required", "banned", "group")


@dataclass(eq=False, slots=True)
class Terms:
    """`said` is by field. It has nothing for an empty cell."""

    said: dict[str, Any]
    table: Table
    line: int

    def where(self, name: str | None = None) -> str:
        columns = [column for column, used in self.table.used.items() if used == name]
        place = [f"{self.table.unit} {self.line}", *map(self.table.label, columns[:1])]
        return ", ".join([self.table.name, *place])


def field_of(label: str) -> str | None:
    """The field that a label names beyond doubt."""
    word = key(label)
    if _PRICE.fullmatch(word):
        return "cost"
    if word in ("capacity", *_BARE["max_units"]):
        return None
    return next((name for name in ITEM_FIELDS if word in NAMES[name]), None)


def bare_bound(label: str) -> str | None:
    """`Min` and `Max` bound an item's units only in a table that is about items."""
    return next((name for name, labels in _BARE.items() if key(label) in labels), None)


def is_telling(label: str) -> bool:
    """Whether a street's attribute may have a bearing on the rules."""
    return key(label) in (*_ALLOWED, *_GROUPS, "status") or bool(_sign(label, STREET_FIELDS))


def has_terms(table: Table, fields: Sequence[str] = ITEM_FIELDS) -> bool:
    """Whether a column gives one of these fields, groups apart."""
    wanted = set(fields) - {"group"}
    named = {field_of(table.header[n]) or bare_bound(table.header[n]) for n in table.spare()}
    marked = "status" in table.keys and any(_statuses(table, table.keys.index("status")))
    marked = marked or not set(_ALLOWED).isdisjoint(table.keys)
    return marked or not wanted.isdisjoint(named) or any(map(table.has, wanted - {"max_units"}))


def read_terms(
    table: Table, fields: Sequence[str] = ITEM_FIELDS, *, bare: bool = True
) -> list[Terms | None]:
    """Each row's terms. `bare` lets `Min` mean units, and not the least that a value may be."""
    columns: dict[str, Sequence[Any]] = {}
    for name in fields:
        column = None if name == "group" else _column(table, name, bare)
        if column is not None:
            table.used[column] = name
            columns[name] = _cells(table, name, column)
    if "banned" in fields:
        _marks(table, columns)
    if "group" in fields and (groups := _groups(table)):
        columns["group"] = groups
    if not columns:
        return [None] * len(table.rows)
    found: list[Terms | None] = []
    for line, *cells in zip(table.lines, *columns.values(), strict=True):
        said = {name: cell for name, cell in zip(columns, cells, strict=True) if cell is not None}
        found.append(Terms(said, table, line) if said else None)
    return found


def warn_of_unused(table: Table, fields: Sequence[str], home: str | None = None) -> None:
    """`home` is the noun for the game's items, if this table's rows are not those."""
    for column in table.spare():
        label = table.header[column]
        name = _sign(label, fields)
        if name and not all(map(is_blank, table.cells(column))):
            how = f"set option `columns={name}={label}`"
            how = f"give it in a table with a row for each {home}" if home else how
            what = _SIGNS[name][0]
            table.warn(
                f"{table.label(column)} looks like {what} but plays no part; to use it, {how}"
            )


def warn_of_ranks(table: Table) -> bool:
    """For a table that gives no values. True if it has a rank in their place."""
    ranks = [column for column in table.spare() if is_rank(table.header[column])]
    for column in ranks:
        table.warn(
            f"{table.label(column)} was not taken for the value, since priority 1 is often the "
            "most important, so all are worth the same; add a column named value or, if a larger "
            f"number does mean more, set option `columns=value={table.header[column]}`"
        )
    return bool(ranks)


def _on_a_map(table: Table) -> bool:
    return table.reading.kind == "network" or table.unit in ("edge", "node")


def _sign(label: str, fields: Sequence[str]) -> str | None:
    if re.fullmatch(r"[a-z_]+(:[a-z_]+)+", label):  # One of OpenStreetMap's, as parking:fee is.
        return None
    own = words(label) | {key(label)}
    return next((n for n in _SIGNS if n in fields and own & set(_SIGNS[n][1].split())), None)


def _column(table: Table, name: str, bare: bool) -> int | None:
    if name == "cost":
        prices = [word for word in table.keys if _PRICE.fullmatch(word)]
        return table.find(name, prices + ["rate"] * (bare and not _on_a_map(table)))
    column = table.find(name, _BARE.get(name, ()) if bare else ())
    if column is None or name in table.chosen:
        return column
    # A site's capacity is how many it serves, but a channel's is how many units it takes.
    return None if table.keys[column] == "capacity" and table.reading.kind != "budget" else column


def _cells(table: Table, name: str, column: int) -> Sequence[Any]:
    if name == "cost" and table.keys[column] == "lanes":
        return _lanes(table, column)
    if name == "detection":
        return table.amounts(column, share=True)
    if name in ("required", "banned"):
        _spell_out_marks(table, column, name)
    figures = table.amounts(column)
    for row, figure in enumerate(figures):
        if figure and not name.endswith(("cost", "spend")) and (figure % 1 or figure > 1e9):
            raise table.refuse(f"{figure:g} is not a whole number of units", row, column)
    return [figure or None for figure in figures] if name in ("required", "banned") else figures


def _spell_out_marks(table: Table, column: int, name: str) -> None:
    """Yes is one unit, and so is the column's own word, as in `installed` under `Existing`."""
    for row, cells in enumerate(table.rows):
        cell = cells[column]
        if not is_blank(cell) and not is_number(cell):
            meaning = True if _STATUS.get(key(cell)) == name else truth(cell)
            if meaning is None and key(cell) not in _OPEN:
                raise table.refuse(f"{quoted(cell)} is neither yes nor no", row, column)
            cells[column] = str(int(bool(meaning)))


def _lanes(table: Table, column: int) -> list[float | None]:
    """Mappers write 2;3, and OSMnx a list, for a street that widens. The widest part counts."""
    widest: dict[str, float | None] = {}
    for cell in set(table.cells(column)):
        parts = [part.strip() for part in listed(cell) or re.split(r"[;|]", cell)]
        lanes = [float(part) for part in parts if re.fullmatch(r"[0-9]{1,3}(\.[0-9]+)?", part)]
        widest[cell] = max(lanes, default=0) or None
    return [widest[cell] for cell in table.cells(column)]


def _statuses(table: Table, column: int) -> list[str | None]:
    # A street that is "existing" has been built; that says nothing of a checkpoint.
    built = _on_a_map(table) and table.role != "costs"
    marks = {cell: _STATUS.get(key(cell)) for cell in set(table.cells(column))}
    return [None if built and key(c) == "existing" else marks[c] for c in table.cells(column)]


def _marks(table: Table, columns: dict[str, Sequence[Any]]) -> None:
    """Add what a column `Status` or `Allowed` says."""
    for column in table.spare():
        marks: list[str | None] = []
        cells = table.cells(column)
        if table.keys[column] == "status" and any(marks := _statuses(table, column)):
            odd = {c for c, mark in zip(cells, marks, strict=True) if not (mark or is_blank(c))}
            if unknown := sorted(cell for cell in odd if key(cell) not in _OPEN):
                table.warn(f"took {some(unknown)} in {table.label(column)} as free to choose")
        elif table.keys[column] in _ALLOWED and all(
            is_blank(cell) or truth(cell) is not None for cell in set(cells)
        ):
            marks = ["banned" if truth(cell) is False else None for cell in cells]
            table.used[column] = ""
        for name in sorted(set(filter(None, marks))):
            table.used[column] = ""
            before = columns.get(name, [None] * len(marks))
            columns[name] = [b or (m == name or None) for b, m in zip(before, marks, strict=True)]
            table.note(f"{table.label(column)} marks {count(marks.count(name), 'row')} as {name}")


def group_columns(table: Table) -> list[int]:
    if "group" in table.chosen:
        return [table.chosen["group"]]
    # On a street, `area` and `category` say what it is rather than where.
    named = NAMES["group"] + ("zone", "sector") if _on_a_map(table) else _GROUPS
    return [column for column in table.spare() if table.keys[column] in named]


def _groups(table: Table) -> list[tuple[str, ...] | None]:
    """Each row's groups, from every column of them: those of two columns may cross."""
    columns = group_columns(table)
    table.used.update(dict.fromkeys(columns, "group"))
    names = [list(map(_names, table.cells(column))) for column in columns]
    # Region 1 is not category 1.
    if len(names) > 1 and sum(len(set(n)) for n in names) > len({c for n in names for c in n}):
        names = [
            [tuple(f"{table.header[column]} {name}" for name in cell) for cell in cells]
            if any(is_number(name) for cell in cells for name in cell)
            else cells
            for column, cells in zip(columns, names, strict=True)
        ]
    return [
        tuple(name for cell in row for name in cell) or None for row in zip(*names, strict=True)
    ]


def _names(cell: str) -> tuple[str, ...]:
    parts = () if is_blank(cell) else listed(cell) or re.split(r"[;|]", cell)
    return tuple(filter(None, map(str.strip, parts)))
