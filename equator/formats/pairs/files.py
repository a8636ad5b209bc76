"""Sort a set of files into a game's pairs and its side tables."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from enum import IntEnum
from typing import Any

from equator.formats.options import Found, Reading, refusal, some
from equator.formats.pairs import long_tables
from equator.formats.pairs.matrices import (
    figure_columns,
    lead_with_ids,
    number_if_bare,
    read_array,
    read_matrix,
)
from equator.formats.pairs.pairs import SCHEMAS, Pairs, Schema
from equator.formats.pairs.side_tables import describes, read_side, unknown
from equator.formats.pairs.wst import ImpactFile, NodeMap, read_impacts
from equator.formats.rules.terms import group_columns, has_terms
from equator.formats.tables.frames import Matrix
from equator.formats.tables.table import Table
from equator.formats.tables.vocabulary import NAMES, is_known
from equator.formats.text.numerals import is_number


@dataclass
class Array:
    name: str
    matrix: Matrix


class _Fit(IntEnum):
    """How surely a table holds the pairs."""

    NONE = 0
    LONG_OR_GROUPS = 1
    MATRIX_OR_VALUES = 2
    MATRIX = 3
    LONG_BY_POSITION = 4
    LONG_NO_FIGURE = 5
    LONG = 6


def read_pairs(
    kind: str,
    documents: Sequence[Table | Array | ImpactFile | NodeMap],
    game: Mapping[str, Any],
    reading: Reading,
) -> Found:
    schema = SCHEMAS[kind]
    pairs = Pairs(schema, reading)
    pairs.know(game.get(schema.rows))
    tables = [document for document in documents if isinstance(document, Table)]
    impacts = [document for document in documents if isinstance(document, ImpactFile)]
    maps = [document for document in documents if isinstance(document, NodeMap)]
    if len(impacts) > 1 or len(maps) > 1:
        names = some([file.name for file in impacts] if impacts[1:] else [m.name for m in maps])
        raise refusal("", f"{names} are alternatives; give only one")
    if maps and not impacts:
        raise refusal(maps[0].name, "this is a node map; give its .impact file with it")
    for file in impacts:
        read_impacts(file, next(iter(maps), None), pairs)
    for document in documents:
        if isinstance(document, Array):
            read_array(document.name, document.matrix, pairs)
    fits = {} if pairs.figures else {table: _fit(table, schema) for table in tables}
    best = max(fits.values(), default=_Fit.NONE)
    main = [table for table, fit in fits.items() if fit == best != _Fit.NONE]
    matrix = best in (_Fit.MATRIX, _Fit.MATRIX_OR_VALUES)
    if matrix and any(len(table.header) > 2 for table in main):
        main = [table for table in main if len(table.header) > 2]
    if len(main) > 1 and any(table.optional for table in main):
        raise refusal(
            "",
            f"{some([table.name for table in main])} could each hold the {schema.rows}; "
            "give only one file, or choose sheets with option `sheet=NAME,NAME`",
        )
    sides = [table for table in tables if table not in main]
    for table in main:
        if matrix:
            read_matrix(table, pairs, _valued(sides, schema))
            continue
        if best <= _Fit.LONG_BY_POSITION or not any(map(is_known, table.header)):
            long_tables.name_by_position(table, schema)
        long_tables.read_long(table, pairs)
    for table in sides:
        if fits.get(table, _Fit.NONE) == _Fit.LONG or not read_side(table, pairs):
            if not table.optional:
                raise unknown(table, schema)
            reading.warn(table.name, f"skipped: it holds no {schema.rows}, values or prices")
    fields = pairs.game_fields()
    return Found(fields, {name: list(items) for name, items in pairs.rules.groups.items()})


def _fit(table: Table, schema: Schema) -> _Fit:
    layout = table.reading.options.layout
    if table.role is not None or len(table.header) < 2:
        return _Fit.NONE
    if layout != "long":
        number_if_bare(table)
    described = describes(table, schema)
    if layout != "matrix":
        if table.has(schema.first, schema.second):
            if long_tables.figure_column(table, schema) is not None:
                return _Fit.LONG
            if schema.kind == "coverage" and table.has("distance"):
                return _Fit.LONG
            if _may_be_groups(table, schema):
                return _Fit.LONG_OR_GROUPS
            if not _has_fractions(table, schema):
                return _Fit.LONG_NO_FIGURE
        named = table.has(schema.figure) and schema.figure not in schema.traits
        named = named or (schema.kind == "coverage" and table.has("distance"))
        if (layout == "long" or long_tables.looks_long(table, schema)) and (named or not described):
            grouping = not named and layout is None and _may_be_groups(table, schema)
            return _Fit.LONG_OR_GROUPS if grouping else _Fit.LONG_BY_POSITION
        if layout == "long" or named:
            return _Fit.NONE
    lead_with_ids(table)
    columns = figure_columns(table, schema)
    firsts = table.cells(0)
    if layout != "matrix":
        headless = is_number(table.header[0]) and all(map(is_number, table.header))
        if headless or len(set(firsts)) * 2 <= len(firsts) + 1 < 2 * len(firsts):
            return _Fit.NONE
        if described:
            columns = [n for n in columns if not is_known(table.header[n])]
            by_distance = schema.kind == "coverage" and table.reading.options.radius is not None
            by_distance = by_distance or (schema.kind == "coverage" and len(columns) > 1)
            if schema.kind != "impact" and not by_distance:
                columns = [n for n in columns if _are_shares(table.cells(n))]
    return _Fit.NONE if not columns else _Fit.MATRIX_OR_VALUES if described else _Fit.MATRIX


def _may_be_groups(table: Table, schema: Schema) -> bool:
    """A table of sites and their zones lists what they cover, unless another table does."""
    items = table.cells(table.find(schema.item) or 0)
    other = table.find(schema.subject)
    groups = group_columns(table)
    return bool(groups) and other in (None, *groups) and len(set(items)) == len(items)


def _has_fractions(table: Table, schema: Schema) -> bool:
    """A matrix may have a column with a name like Media; its cells are then no ids."""
    columns = [table.find(side) or 0 for side in (schema.first, schema.second)]
    return any(
        is_number(cell) and cell.startswith(("0.", "0,"))
        for n in columns
        for cell in table.cells(n)
    )


def _are_shares(cells: list[str]) -> bool:
    return all(
        not is_number(c) or c.endswith("%") or c[0] in "0.," or c in ("1", "1.0") for c in cells
    )


def _valued(sides: list[Table], schema: Schema) -> set[str]:
    return {
        cell
        for table in sides
        if table.role != "costs" and (table.has("value") or not has_terms(table))
        for cell in table.cells(table.find(schema.subject, NAMES["id"]) or 0)
    }
