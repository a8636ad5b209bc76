"""Tables beside the pairs: values, scenarios, and the prices and limits of the items."""

from collections.abc import Sequence
from itertools import filterfalse, islice

from equator.formats.options import count, some
from equator.formats.pairs.pairs import Pairs, Schema
from equator.formats.rules.terms import (
    ITEM_FIELDS,
    bare_bound,
    field_of,
    group_columns,
    has_terms,
    read_terms,
    warn_of_ranks,
    warn_of_unused,
)
from equator.formats.tables.table import Table
from equator.formats.tables.vocabulary import NAMES, is_blank, is_known, is_rank, truth
from equator.formats.text.numerals import is_number

ALSO = {
    "value": ("size", "audiencesize", "segmentsize", "universe", "demand"),
    "probability": ("weight", "weights", "frequency"),
}


def is_numeric(cells: Sequence[str]) -> bool:
    """Whether most filled cells are figures, so that a slip in one is reported as a slip."""
    filled = list(islice(filterfalse(is_blank, cells), 50))
    return sum(is_number(cell) or truth(cell) is not None for cell in filled) * 2 >= len(filled)


def describes(table: Table, schema: Schema) -> bool:
    """Whether a table has a column that only a side table, or a matrix's margin, would have."""
    capped = schema.kind == "budget" and table.has("max_units")
    return capped or any(map(table.has, schema.traits)) or has_terms(table)


def read_traits(table: Table, subjects: list[str], pairs: Pairs) -> None:
    """The values, or the undetected impacts and probabilities, that stand beside these ids."""
    for trait in pairs.schema.traits:
        column = table.take(trait, ALSO.get(trait, ()))
        if column is None:
            continue
        percent = trait == "probability" and "%" in table.header[column]
        for row, figure in enumerate(table.amounts(column, share=percent)):
            pairs.describe(subjects[row], trait, figure, (table, table.lines[row], column))
    if pairs.schema.kind != "impact" and "value" not in table.used.values():
        warn_of_ranks(table)


def read_items(table: Table, items: list[str], pairs: Pairs, *, bare: bool = True) -> None:
    """The prices, limits and groups that stand beside these ids."""
    fields: tuple[str, ...] = ITEM_FIELDS
    # Beside pairs, a region may as well be the customer's.
    for column in group_columns(table):
        if not bare and len(set(zip(items, table.cells(column), strict=True))) > len(set(items)):
            fields = tuple(name for name in fields if not name.startswith("group"))
    for item, terms in zip(items, read_terms(table, fields, bare=bare), strict=True):
        pairs.rules.add(item, terms)
    warn_of_unused(table, fields)
    warn_of_unused(table, [name for name in ITEM_FIELDS if name not in fields], pairs.schema.item)


def read_side(table: Table, pairs: Pairs) -> bool:
    """Read a table of values, of items or of groups. False if it is none of these."""
    schema = pairs.schema
    if len(table.header) == 2 and is_number(table.header[1]):
        table.behead()
    column = _item_column(table, pairs)
    if column is not None:
        return _read_item_table(table, column, pairs)
    if table.role != "values" and not table.has("value") and pairs.rules.read_bounds(table):
        return True
    known = pairs.ids(schema.subject)
    column = table.find(schema.subject, NAMES["id"] + NAMES["name"])
    if column is None and (table.role or not known.keys().isdisjoint(table.cells(0))):
        column = 0
    if column is None:
        return False
    table.used[column] = schema.subject
    named = any(table.find(trait, ALSO.get(trait, ())) is not None for trait in schema.traits)
    if not named and not any(map(is_rank, table.header)):
        lone_figure = table.role is None and not known and table.has(schema.figure)
        if len(table.header) != 2 or not is_numeric(table.cells(1 - column)) or lone_figure:
            return False
        if field_of(table.header[1 - column]) and table.role is None:
            return False
        table.chosen[schema.traits[0]] = 1 - column
    read_traits(table, table.ids(column), pairs)
    warn_of_unused(table, ITEM_FIELDS, schema.item)
    table.account(count(len(table.rows), "row"))
    return True


def _item_column(table: Table, pairs: Pairs) -> int | None:
    """The column of ids, if the rows are the items that a plan chooses among."""
    schema = pairs.schema
    if table.role == "values":
        return None
    items, subjects = pairs.ids(schema.item), pairs.ids(schema.subject)
    column = table.find(schema.item)
    # In a table of sites, a zone is where the site is and not what it covers.
    other = table.find(schema.subject)
    if column is not None and (other in (None, *group_columns(table)) or table.role):
        return column
    if table.role is None and not (has_terms(table) or group_columns(table)):
        return None
    column = table.find("id", NAMES["name"]) or 0
    cells = table.cells(column)
    if table.role or sum(c in items for c in cells) > sum(c in subjects for c in cells):
        return column
    unplaced = not items and other is None and column not in group_columns(table)
    return column if unplaced and not any(map(table.has, schema.traits)) else None


def _read_item_table(table: Table, column: int, pairs: Pairs) -> bool:
    schema = pairs.schema
    table.used[column] = schema.item
    if table.role == "costs" and len(table.header) == 2 and not has_terms(table):
        label = table.header[1 - column]
        if not bare_bound(label) and not group_columns(table):
            table.chosen["cost"] = 1 - column
    if table.has(schema.figure) and not pairs.ids(schema.item) and not has_terms(table):
        raise table.refuse(
            f"no column holds the {schema.subject}, among {some(table.header, 8)}; add it, or "
            f"name it, as in option `columns={schema.subject}=NAME`"
        )
    read_items(table, table.ids(column), pairs)
    if len(table.used) == 1:
        table.warn(
            f"nothing here was used: a table of {schema.item}s may have the columns cost, min, "
            "max, installed, banned and group"
        )
    table.account(count(len(table.rows), schema.item))
    return True


def unknown(table: Table, schema: Schema) -> Exception:
    example = ",".join(f"{name}={n}" for n, name in enumerate(schema.fields(), 1))
    if any(map(is_known, table.header)):
        example = ",".join(f"{name}=NAME" for name in schema.fields())
    return table.refuse(
        f"cannot tell what the columns {some(table.header, 8)} hold for a game of the kind "
        f"{schema.kind}; say so, as in option `columns={example}`"
    )
