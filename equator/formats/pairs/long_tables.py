"""Long tables, which have one pair a row."""

import re

from equator.formats.options import count, some
from equator.formats.pairs.distances import ASK, within_radius
from equator.formats.pairs.pairs import Pairs, Schema
from equator.formats.pairs.side_tables import is_numeric, read_items, read_traits, unknown
from equator.formats.rules.terms import field_of
from equator.formats.tables.table import Table
from equator.formats.tables.vocabulary import is_known, listed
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


def looks_long(table: Table, schema: Schema) -> bool:
    """Whether a table with unknown column names has two columns of ids, then perhaps a figure."""
    width = len(table.header)
    if width > 2 and schema.kind == "coverage" and table.has("distance"):
        return True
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
    if schema.kind == "coverage" and (distance := table.find("distance")) is not None:
        found = {name: found[name] for name in (schema.first, schema.second)}
        found["distance"] = distance
    terms = [n for n, label in enumerate(header) if field_of(label) not in (None, "group")]
    free = [n for n in range(len(header)) if n not in (*found.values(), *terms)]
    # The row numbers that pandas and R write come last, if at all.
    numbered = len(header) > 3 and (not header[0] or header[0].startswith("Unnamed"))
    spare = iter(sorted(free, key=lambda n: numbered and n == 0))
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
    near = _near(table) if schema.kind == "coverage" else None
    figures = _figures(table, schema)
    if near is not None:
        figures = [figure * covered for figure, covered in zip(figures, near, strict=True)]
    rows = [(row, one, other) for row, (one, other) in enumerate(zip(firsts, seconds, strict=True))]
    if schema.kind == "coverage":
        plural = table.keys[second] in _LISTS
        rows = [(row, one, part) for row, one, other in rows for part in _parts(other, plural)]
        if len(rows) != len(firsts):
            table.note(f"read {table.label(second)} as lists of items")
    if len(rows) == len(firsts):
        read_traits(table, firsts if schema.subject == schema.first else seconds, pairs)
    read_items(table, firsts if schema.item == schema.first else seconds, pairs, bare=False)
    if schema.kind == "coverage" and schema.figure not in table.used.values() and near is None:
        _warn_of_figures(table)
    table.account(count(len(table.rows), "row"))
    pairs.add(
        table.name,
        ((one, other, figures[row]) for row, one, other in rows),
        lambda text, position: table.refuse(text, rows[position][0]),
    )


def _near(table: Table) -> list[bool] | None:
    """For each row whether its item is within the radius; None if there are no distances."""
    column = table.find("distance")
    if table.reading.options.radius is None:
        if column is None or table.has("probability"):
            if column is not None:
                table.warn(f"{table.label(column)} plays no part; to use it, {ASK}")
            return None
    elif column is None:
        # A third column that was taken for probabilities only by its position.
        by_position = table.chosen.get("probability")
        if by_position is not None and not is_known(table.header[by_position]):
            del table.chosen["probability"]
        named = {table.find(name) for name in ("probability", "value", "min_value")}
        figures = [n for n in table.spare() if n not in named and is_numeric(table.cells(n))]
        if len(figures) != 1:
            raise table.refuse(
                f"a radius needs distances, but none of {some(table.header, 8)} is plainly those; "
                "name the column, as in option `columns=distance=NAME`"
            )
        column = figures[0]
    table.used[column] = "distance"
    for row in table.rows:
        row[column] = "" if row[column].lower() in ("inf", "infinity") else row[column]
    where, label = table.where(column=column), table.header[column]
    return within_radius(where, label, table.amounts(column), table.reading)


def _warn_of_figures(table: Table) -> None:
    for column in table.spare():
        if (label := table.header[column]) and any(map(is_number, table.cells(column)[:50])):
            table.warn(
                f"every pair was taken as covered for certain, whatever {table.label(column)} "
                f"says; to use it, set option `columns=probability={label}` or, for distances, "
                f"option `columns=distance={label}`"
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
