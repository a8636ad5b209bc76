"""Matrices of pairs: ids down the side and along the top, and a figure in each cell."""

import math
import re
from collections.abc import Collection

from equator.formats.options import count, quoted, refusal, some
from equator.formats.pairs.long_tables import is_numeric, read_limits, read_traits
from equator.formats.pairs.pairs import Pairs, Schema
from equator.formats.tables.frames import Matrix, matrix_cells
from equator.formats.tables.table import Table
from equator.formats.tables.vocabulary import NAMES, is_blank, is_known, is_total, key, truth
from equator.formats.text.numerals import Exact, is_number


def number_if_bare(table: Table) -> None:
    """Number the rows and columns of a matrix that was saved with no ids, as NumPy saves one."""
    if table.chosen or not all(map(is_number, table.header)):
        return
    leading = {cell for row in (table.header, *table.rows) for cell in row[:-1][:2]}
    fractions = any(re.fullmatch(r"\d*[.,]\d*[1-9]\d*|.*e[+-]\d+", cell) for cell in leading)
    if fractions or (leading <= {"0", "1"} and len(table.header) > 3):
        table.behead()
        table.note("the matrix has no ids, so its rows and columns are numbered from 0")
        table.header = ["", *map(str, range(len(table.header)))]
        table.keys = list(table.header)
        table.rows = [[str(number), *row] for number, row in enumerate(table.rows)]


def lead_with_ids(table: Table) -> None:
    """Move a matrix's ids to the front, if they are the only text and stand elsewhere."""
    texts = [n for n in range(len(table.header)) if not is_numeric(table.cells(n))]
    if len(texts) == 1 and texts[0] and is_known(table.header[texts[0]]) and not table.chosen:
        numbered = not table.header[0]  # The index that pandas writes.
        for row in (table.header, table.keys, *table.rows):
            row.insert(0, row.pop(texts[0]))
            del row[1 : 1 + numbered]


def figure_columns(table: Table, schema: Schema) -> list[int]:
    """The columns after the first that hold pairs' figures, and not values or totals."""
    margins = _margins(schema)
    return [
        column
        for column, label in enumerate(table.header)
        if column
        and column not in table.chosen.values()
        and not (is_total(label) or key(label) in margins)
        and is_numeric(table.cells(column))
    ]


def _margins(schema: Schema) -> dict[str, str]:
    """Labels in a matrix that name no id. Looser synonyms could well be somebody's name."""
    traits = (*schema.traits, "max_units") if schema.kind == "budget" else schema.traits
    labels = {key(trait): trait for trait in traits}
    if schema.kind == "impact":
        return labels | dict.fromkeys(NAMES["undetected_impact"], "undetected_impact")
    return labels | dict.fromkeys(("values", "weight", "worth"), "value")


def read_matrix(table: Table, pairs: Pairs, valued: Collection[str]) -> None:
    """`valued` are ids that other tables give values to, which shows which way round it is."""
    schema = pairs.schema
    columns = figure_columns(table, schema)
    if totals := [row[0] for row in table.rows if is_total(row[0])]:
        table.note(f"skipped the rows {some(totals)}")
        table.keep([not is_total(row[0]) for row in table.rows])
    down, across = table.ids(0), [str(table.header[column]) for column in columns]
    if "" in across:
        raise table.refuse("the column has figures but no name", None, columns[across.index("")])
    rows = _rows(table, down, across, valued, pairs)
    table.used.update(dict.fromkeys([0, *columns], ""))
    margins = _margins(schema)
    _take_margin_rows(table, columns, pairs, rows)
    down = table.ids(0)
    percent = schema.kind != "impact" and _in_percent(table)
    cells = []
    for column, label in zip(columns, across, strict=True):
        for row in table.rows:
            if schema.kind == "coverage" and not is_number(row[column]):
                said = truth(row[column])
                row[column] = row[column] if said is None else Exact(int(said))
            if schema.kind == "impact" and row[column].lower() in ("inf", "infinity"):
                row[column] = ""
            if percent and not is_blank(row[column]) and not row[column].endswith("%"):
                row[column] = type(row[column])(f"{row[column]}%")
        figures = table.amounts(column, share=schema.kind != "impact")
        cells += [(row, label, figure) for row, figure in enumerate(figures) if figure is not None]
    if any(label in margins for label in table.keys) or table.chosen:
        if rows == schema.subject:
            read_traits(table, down, pairs)
        elif schema.kind == "budget":
            read_limits(table, down, pairs)
    table.account(f"a matrix of {count(len(down), rows)} (rows) by {count(len(across), 'column')}")
    cells.sort(key=lambda cell: cell[0])
    _add(table.name, [(down[row], label, figure) for row, label, figure in cells], rows, pairs)


def read_array(name: str, matrix: Matrix, pairs: Pairs) -> None:
    schema, options = pairs.schema, pairs.reading.options
    cells = list(zip(*matrix_cells(name, matrix), strict=True))
    if schema.kind == "impact":
        cells = [cell for cell in cells if cell[2] != math.inf]
    elif options.percent:
        cells = [(row, column, figure / 100) for row, column, figure in cells]
    for row, column, figure in cells:
        if not 0 <= figure <= (math.inf if schema.kind == "impact" else 1):
            where = f"{name}, row {quoted(row)}, column {quoted(column)}"
            raise refusal(where, f"{figure:g} cannot be a pair's {schema.figure}")
    rows = _chosen_rows(pairs) or schema.first
    pairs.reading.note(name, f"read each row as one {rows}")
    _add(name, cells, rows, pairs)


def _add(name: str, cells: list[tuple[str, str, float]], rows: str, pairs: Pairs) -> None:
    # An impact of 0 is the best there is, but a probability of 0 says the same as no pair.
    if pairs.schema.kind != "impact":
        cells = [cell for cell in cells if cell[2]]
    if not cells:
        raise refusal(name, "the matrix has no figures")
    if rows != pairs.schema.first:
        cells = [(column, row, figure) for row, column, figure in cells]
    pairs.add(name, cells, lambda text, _: refusal(name, text))


def _in_percent(table: Table) -> bool:
    marked = table.reading.options.percent is None and "%" in table.header[0]
    if marked:
        table.note("read the figures as percentages (undo with option `percent=false`)")
    return marked


def _take_margin_rows(table: Table, columns: list[int], pairs: Pairs, rows: str) -> None:
    """A row named `value` gives the columns' values, as such a column gives the rows'."""
    margins = _margins(pairs.schema)
    traits = [margins.get(key(row[0])) for row in table.rows]
    for trait, row, line in zip(traits, table.rows, table.lines, strict=True):
        if trait:
            labels = [table.header[column] for column in columns]
            cells = [[row[column]] for column in columns]
            margin = Table(table.name, [trait], cells, [line] * len(cells), table.reading)
            margin.delimiter = table.delimiter
            if (trait == "max_units") != (rows == pairs.schema.subject):
                raise margin.refuse(f"a row of {trait} does not fit rows that are {rows}s", 0)
            (read_limits if trait == "max_units" else read_traits)(margin, labels, pairs)
    table.keep([trait is None for trait in traits])


def _chosen_rows(pairs: Pairs) -> str | None:
    rows, schema = pairs.reading.options.matrix_rows, pairs.schema
    if rows not in (None, schema.first, schema.second):
        raise refusal("matrix_rows", f"here the rows can be {schema.first} or {schema.second}")
    return rows


def _rows(
    table: Table, down: list[str], across: list[str], valued: Collection[str], pairs: Pairs
) -> str:
    """What the rows are: by the option, the corner cell, or the ids that have values."""
    schema = pairs.schema
    if rows := _chosen_rows(pairs):
        return rows
    other = {schema.first: schema.second, schema.second: schema.first}
    for position, word in enumerate(re.split(r"[\\/|]| x | by ", table.header[0])[:2]):
        for side in other:
            if key(word) in NAMES[side]:
                return other[side] if position else side
    traits = {label for label, trait in _margins(schema).items() if trait in schema.traits}
    if traits.intersection(table.keys[1:]):
        return schema.subject
    if traits.intersection(map(key, down)):
        return other[schema.subject]
    in_rows, in_columns = (sum(label in valued for label in ids) for ids in (down, across))
    if in_rows != in_columns:
        return schema.subject if in_rows > in_columns else other[schema.subject]
    pairs.reading.warn(
        table.name,
        f"nothing says which way round the matrix is, so its rows ({some(down, 2)}) were taken as "
        f"{schema.first}s; otherwise set option `matrix_rows={schema.second}`",
    )
    return schema.first
