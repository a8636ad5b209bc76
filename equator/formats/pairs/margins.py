"""The rows and columns beside a matrix that hold values, prices or limits, and no pairs."""

import re
from collections.abc import Sequence

from equator.formats.pairs.pairs import Pairs, Schema
from equator.formats.pairs.side_tables import ALSO, read_items, read_traits
from equator.formats.rules.terms import ITEM_FIELDS, bare_bound, field_of, warn_of_unused
from equator.formats.tables.table import Table
from equator.formats.tables.vocabulary import NAMES, is_blank, is_rank, key, truth, words

# Looser synonyms could well be somebody's name.
_VALUES = ("value", "values", "weight", "worth", "population", "minvalue", *ALSO["value"])
_SCENARIOS = ("probability", "weight", *NAMES["undetected_impact"])
_MONEY = ("cost", "price", "cpm", "cpc", "cpp")
_SHARE = re.compile(r"0?[.,]\d*[1-9]\d*|.*%")


def margin_of(label: str, cells: Sequence[str], schema: Schema) -> str | None:
    """Which of the pair a row or a column describes, `either` if it could be both, or None."""
    if key(label) in (_SCENARIOS if schema.kind == "impact" else _VALUES):
        return schema.subject
    name = field_of(label)
    if name == "cost":
        return schema.item
    bounded = bare_bound(label) and key(label) not in ("floor", "ceiling")  # Parts of a room, too.
    ranked = is_rank(label) and len(words(label)) == 1
    priced = words(label) & set(_MONEY) and not all(
        is_blank(c) or truth(c) is not None for c in cells
    )
    if not (name or bounded or ranked or priced):
        return None
    # "Existing" and "Price conscious" are audiences too, and then their cells are shares.
    if any(map(_SHARE.fullmatch, cells)):
        return None
    # "Region 1" is an id, as "Region" is not.
    numbered = re.search(r"\d", label) and not name
    return None if numbered else schema.item if name not in (None, "group") else "either"


def read_margin_columns(table: Table, down: list[str], pairs: Pairs, rows: str) -> None:
    schema = pairs.schema
    if rows == schema.item:
        read_items(table, down, pairs)
    else:
        read_traits(table, down, pairs)
        warn_of_unused(table, ITEM_FIELDS, schema.item)


def take_margin_rows(table: Table, columns: list[int], pairs: Pairs, rows: str) -> None:
    """A row named `value` or `price` describes the columns, as such a column does the rows."""
    schema = pairs.schema
    sides = [margin_of(row[0], [row[n] for n in columns], schema) for row in table.rows]
    if price := table.reading.options.price_column:
        named = [key(row[0]) == key(price) for row in table.rows]
        sides = [schema.item if n else side for n, side in zip(named, sides, strict=True)]
    across = [str(table.header[column]) for column in columns]
    for side, row, line in zip(sides, table.rows, table.lines, strict=True):
        if side:
            cells = [[row[column]] for column in columns]
            margin = Table(table.name, [row[0]], cells, [line] * len(cells), table.reading)
            margin.delimiter = table.delimiter
            if side == rows:
                raise margin.refuse(f"a row of {row[0]} does not fit rows that are {rows}s", 0)
            read_margin_columns(margin, across, pairs, _other(rows, schema))
            if "cost" in margin.chosen:
                table.chosen["cost"] = 0
    table.keep([side is None for side in sides])


def _other(side: str, schema: Schema) -> str:
    return schema.item if side == schema.subject else schema.subject
