"""Long tables of pairs, and the side tables that give values and limits."""

import re
from collections.abc import Sequence
from itertools import filterfalse, islice

from equator.formats.networks.attributes import listed
from equator.formats.options import count, quoted, some
from equator.formats.pairs.pairs import Pairs, Schema
from equator.formats.tables.table import Table
from equator.formats.tables.vocabulary import NAMES, is_blank, is_known, truth
from equator.formats.text.numerals import is_number

# What pandas calls a melted figure, NetworkX an edge's, and Chama a detection's.
_LOOSE = {
    "budget": ("value", "weight"),
    "coverage": (),
    "impact": ("value", "detectiontime", "time", "t", "min"),
}
_LISTS = ("coverage", "covers", "covered", "items", "entities", "targets", "zones", "areas")


def figure_column(table: Table, schema: Schema) -> int | None:
    return table.find(schema.figure, _LOOSE[schema.kind])


def is_numeric(cells: Sequence[str]) -> bool:
    """Whether most filled cells are figures, so that a slip in one is reported as a slip."""
    filled = list(islice(filterfalse(is_blank, cells), 50))
    return sum(is_number(cell) or truth(cell) is not None for cell in filled) * 2 >= len(filled)


def looks_long(table: Table, schema: Schema) -> bool:
    """Whether a table with unknown column names has two columns of ids, then perhaps a figure."""
    width = len(table.header)
    bare = schema.kind == "coverage" or table.reading.options.probability is not None
    if not ((width == 3 and is_numeric(table.cells(2))) or (width == 2 and bare)):
        return False
    firsts = table.cells(0) + table.header[:1]
    repeats = len(set(firsts)) < len(firsts)
    return all(table.header[:2]) and (repeats or not is_numeric(table.cells(1)))


def name_by_position(table: Table, schema: Schema) -> None:
    """Give the fields that no column is named for the remaining columns, in order."""
    header = table.header
    if not any(map(is_known, header)) or any(map(is_number, header)):
        repeated = any(label in table.cells(n) for n, label in enumerate(header[:2]))
        if repeated or any(map(is_number, header)):
            table.behead()
    found = {name: table.find(name) for name in schema.fields()}
    spare = (n for n in range(len(header)) if n not in found.values())
    given = bool(table.chosen)
    for name, column in found.items():
        if column is None and not (given and name == schema.figure):
            column = next(spare, None)
        if column is not None:
            table.chosen[name] = column


def read_long(table: Table, pairs: Pairs) -> None:
    schema = pairs.schema
    first, second = table.take(schema.first), table.take(schema.second)
    if first is None or second is None:
        raise unknown(table, schema)
    firsts, seconds = table.ids(first), table.ids(second)
    figures = _figures(table, schema)
    rows = [(row, one, other) for row, (one, other) in enumerate(zip(firsts, seconds, strict=True))]
    if schema.kind == "coverage":
        plural = table.keys[second] in _LISTS
        rows = [(row, one, part) for row, one, other in rows for part in _parts(other, plural)]
        if len(rows) != len(firsts):
            table.note(f"read {table.label(second)} as lists of items")
    if len(rows) == len(firsts):
        read_traits(table, firsts if schema.subject == schema.first else seconds, pairs)
    if schema.kind == "budget":
        read_limits(table, firsts, pairs)
    table.account(count(len(table.rows), "row"))
    pairs.add(
        table.name,
        ((one, other, figures[row]) for row, one, other in rows),
        lambda text, position: table.refuse(text, rows[position][0]),
    )


def _parts(cell: str, plural: bool) -> list[str]:
    """Chama lists all that a sensor covers in one cell; people do so with commas."""
    parts = listed(cell)
    if parts is None:
        parts = re.split(r"[,;|\n]", cell) if plural else [cell]
    return [part.strip() for part in parts if part.strip()]


def _figures(table: Table, schema: Schema) -> list[float]:
    share = schema.kind != "impact"
    fixed = table.reading.options.probability if share else None
    column = table.find(schema.figure) if fixed is not None else figure_column(table, schema)
    if column is not None and fixed is None:
        table.used[column] = schema.figure
        certain = schema.kind == "coverage"
        amounts = table.amounts(column, required=not certain, share=share)
        if blanks := amounts.count(None):
            table.note(f"took {count(blanks, 'empty cell')} in {table.label(column)} as 1")
        return [1.0 if amount is None else amount for amount in amounts]
    if fixed is None and schema.kind != "coverage":
        remedy = ", or give one for all with option `probability=0.1`" if share else ""
        raise table.refuse(
            f"no column holds the {schema.figure}, among {some(table.header, 8)}; "
            f"name it, as in option `columns={schema.figure}=NAME`{remedy}"
        )
    return [1.0 if fixed is None else fixed] * len(table.rows)


def read_traits(table: Table, subjects: list[str], pairs: Pairs) -> None:
    """The values, or the undetected impacts and probabilities, that stand beside these ids."""
    for trait in pairs.schema.traits:
        column = table.take(trait, ("weight",) if trait == "probability" else ())
        if column is None:
            continue
        percent = trait == "probability" and "%" in table.header[column]
        for row, figure in enumerate(table.amounts(column, share=percent)):
            if figure is not None:
                pairs.describe(subjects[row], trait, figure, table.refuse, row)


def read_limits(table: Table, channels: list[str], pairs: Pairs) -> None:
    column = table.take("max_units")
    for row, most in enumerate(table.amounts(column)):
        if most is not None:
            if not most.is_integer():
                raise table.refuse(f"{most:g} is not a whole number of units", row, column)
            if pairs.max_units.setdefault(channels[row], int(most)) != most:
                raise table.refuse(f"{quoted(channels[row])} had another limit before", row, column)


def describes(table: Table, schema: Schema) -> bool:
    """Whether a table has a column that only a side table, or a matrix's margin, would have."""
    extras = {"budget": ("max_units",), "impact": ("cost",)}.get(schema.kind, ())
    return any(map(table.has, (*schema.traits, *extras)))


def read_side(table: Table, pairs: Pairs) -> bool:
    """Read a table of values or of limits. False if it is neither."""
    schema = pairs.schema
    known = pairs.ids(schema.subject)
    if len(table.header) == 2 and is_number(table.header[1]):
        table.behead()
    chooser = schema.first if schema.subject == schema.second else schema.second
    if table.has(chooser) and not table.has(schema.subject) and table.role is None:
        column = table.take(chooser)
        assert column is not None
        if schema.kind == "budget":
            read_limits(table, table.ids(column), pairs)
        if table.has("cost"):
            table.reading.warn(table.name, f"costs are not used: every {chooser} costs one unit")
        table.account(count(len(table.rows), chooser))
        return True
    column = table.find(schema.subject, NAMES["id"] + NAMES["name"])
    if column is None and (table.role or not known.keys().isdisjoint(table.cells(0))):
        column = 0
    if column is None:
        return False
    table.used[column] = schema.subject
    lone_figure = table.role is None and not known and table.has(schema.figure)
    if schema.kind == "budget" and table.has("max_units") and not table.has("value"):
        read_limits(table, table.ids(column), pairs)
    elif any(map(table.has, schema.traits)):
        read_traits(table, table.ids(column), pairs)
    elif len(table.header) == 2 and is_numeric(table.cells(1 - column)) and not lone_figure:
        table.chosen[schema.traits[0]] = 1 - column
        read_traits(table, table.ids(column), pairs)
    else:
        return False
    table.account(count(len(table.rows), "row"))
    return True


def unknown(table: Table, schema: Schema) -> Exception:
    example = ",".join(f"{name}={n}" for n, name in enumerate(schema.fields(), 1))
    if any(map(is_known, table.header)):
        example = ",".join(f"{name}=NAME" for name in schema.fields())
    return table.refuse(
        f"cannot tell what the columns {some(table.header, 8)} hold for a game of the kind "
        f"{schema.kind}; say so, as in option `columns={example}`"
    )
