"""Matrices of pairs: ids down the side and along the top, and a figure in each cell."""

import math
import re
from collections.abc import Collection
from itertools import product

from equator.formats.options import count, quoted, refusal, some
from equator.formats.pairs.distances import within_radius
from equator.formats.pairs.margins import margin_of, read_margin_columns, take_margin_rows
from equator.formats.pairs.pairs import Pairs, Schema
from equator.formats.pairs.side_tables import is_numeric
from equator.formats.tables.frames import Matrix, matrix_cells
from equator.formats.tables.table import Table
from equator.formats.tables.vocabulary import NAMES, is_blank, is_known, is_total, key, truth, words
from equator.formats.text.numerals import Exact, is_number
from equator.model.fields import LARGEST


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
    return [
        column
        for column, label in enumerate(table.header)
        if column
        and column not in table.chosen.values()
        and not (is_total(label) or margin_of(label, table.cells(column), schema))
        and is_numeric(table.cells(column))
    ]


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
    take_margin_rows(table, columns, pairs, rows)
    down = table.ids(0)
    cells = _distances(table, columns) if _holds_distances(table, schema) else None
    cells = cells or _figures(table, columns, schema)
    read_margin_columns(table, down, pairs, rows)
    table.account(f"a matrix of {count(len(down), rows)} (rows) by {count(len(across), 'column')}")
    cells.sort(key=lambda cell: cell[0])
    named = [(down[row], str(table.header[column]), figure) for row, column, figure in cells]
    _add(table.name, named, rows, pairs)


def _holds_distances(table: Table, schema: Schema) -> bool:
    named = not words(table.header[0]).isdisjoint(NAMES["distance"])
    return schema.kind == "coverage" and (named or table.reading.options.radius is not None)


def _distances(table: Table, columns: list[int]) -> list[tuple[int, int, float]]:
    for row in table.rows:
        row[1:] = ["" if cell.lower() in ("inf", "infinity") else cell for cell in row[1:]]
    distances = [distance for column in columns for distance in table.amounts(column)]
    near = within_radius(table.name, table.header[0], distances, table.reading)
    cells = product(columns, range(len(table.rows)))
    return [
        (row, column, float(is_near)) for (column, row), is_near in zip(cells, near, strict=True)
    ]


def _figures(table: Table, columns: list[int], schema: Schema) -> list[tuple[int, int, float]]:
    percent = schema.kind != "impact" and _in_percent(table, columns)
    cells = []
    for column in columns:
        for row in table.rows:
            if schema.kind == "coverage" and not is_number(row[column]):
                said = truth(row[column])
                row[column] = row[column] if said is None else Exact(int(said))
            if schema.kind == "impact" and row[column].lower() in ("inf", "infinity"):
                row[column] = ""
            if percent and not is_blank(row[column]) and not row[column].endswith("%"):
                row[column] = type(row[column])(f"{row[column]}%")
        figures = table.amounts(column, share=schema.kind != "impact")
        cells += [(row, column, figure) for row, figure in enumerate(figures) if figure is not None]
    return cells


def read_array(name: str, matrix: Matrix, pairs: Pairs) -> None:
    schema, options = pairs.schema, pairs.reading.options
    cells = list(zip(*matrix_cells(name, matrix), strict=True))
    if schema.kind == "impact":
        cells = [cell for cell in cells if cell[2] != math.inf]
    elif schema.kind == "coverage" and options.radius is not None:
        near = within_radius(name, "", [cell[2] for cell in cells], pairs.reading)
        cells = [(*cell[:2], float(covered)) for cell, covered in zip(cells, near, strict=True)]
    elif options.percent:
        cells = [(row, column, figure / 100) for row, column, figure in cells]
    for row, column, figure in cells:
        if not 0 <= figure <= (LARGEST if schema.kind == "impact" else 1):
            where = f"{name}, row {quoted(row)}, column {quoted(column)}"
            raise refusal(where, f"{figure:g} cannot be a pair's {schema.figure}")
    rows = _chosen_rows(pairs) or schema.first
    pairs.reading.note(name, f"read each row as one {rows}")
    _add(name, cells, rows, pairs)


def _add(name: str, cells: list[tuple[str, str, float]], rows: str, pairs: Pairs) -> None:
    # An impact of 0 is the best there is, but a probability of 0 says the same as no pair.
    by_distance = pairs.schema.kind == "coverage" and pairs.reading.options.radius is not None
    if pairs.schema.kind != "impact" and not by_distance:
        cells = [cell for cell in cells if cell[2]]
    if not cells:
        raise refusal(name, "the matrix has no figures")
    if rows != pairs.schema.first:
        cells = [(column, row, figure) for row, column, figure in cells]
    pairs.add(name, cells, lambda text, _: refusal(name, text))


def _in_percent(table: Table, columns: list[int]) -> bool:
    marked = table.reading.options.percent is None and "%" in table.header[0]
    marked = marked and not table.may_be_styled_shares(columns)
    if marked:
        table.note("read the figures as percentages (undo with option `percent=false`)")
    return marked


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
    beside = {margin_of(table.header[n], table.cells(n), schema) for n in range(1, len(table.keys))}
    below = {margin_of(row[0], row[1:], schema) for row in table.rows}
    for side in (schema.subject, schema.item):
        if side in beside or side in below:
            return side if side in beside else other[side]
    in_rows, in_columns = (sum(label in valued for label in ids) for ids in (down, across))
    if in_rows != in_columns:
        return schema.subject if in_rows > in_columns else other[schema.subject]
    pairs.reading.warn(
        table.name,
        f"nothing says which way round the matrix is, so its rows ({some(down, 2)}) were taken as "
        f"{schema.first}s; otherwise set option `matrix_rows={schema.second}`",
    )
    return schema.first
