"""A table of text cells, whatever file it came from, and which column holds what."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import compress
from typing import Any, Literal

from equator.formats.options import Reading, quoted, refusal, some
from equator.formats.tables.vocabulary import NAMES, is_known, key
from equator.model.errors import InvalidInput

Role = Literal["sources", "targets", "values", "costs", "outside", "clip"]


@dataclass(eq=False)
class Columns:
    """Cells are stripped, and every row is as long as the header."""

    name: str
    header: list[str]
    rows: list[list[str]]
    lines: list[int]
    reading: Reading
    delimiter: str = ""
    unit: str = "row"
    header_line: int = 0
    crs: str | None = None
    role: Role | None = None
    optional: bool = False  # One of many in a folder or workbook, so it may be beside the point.
    among_lines: bool = False  # Points in a file of streets, which are seldom meant as targets.
    ignored: list[str] = field(default_factory=list)  # Attributes that were not made columns.
    used: dict[int, str] = field(default_factory=dict)
    shapes: list[Any] | None = None  # In a map's layer, each row's Shapely geometry or None.
    format: str = "a table"
    layer: str | None = None  # Its name, where a file may hold several layers.
    styled: bool = True  # False where a sheet's 12% cannot be told from 0.12.

    @cached_property
    def keys(self) -> list[str]:
        return [key(label) for label in self.header]

    @cached_property
    def chosen(self) -> dict[str, int]:
        """The columns that the `columns` option names. Positions are for unknown headers."""
        found = {}
        for name, label in chosen_columns(self.reading).items():
            if label in self.header:
                found[name] = self.header.index(label)
            elif label.isdecimal() and len(label) < 6:
                if 0 < int(label) <= len(self.header) and not any(map(is_known, self.header)):
                    found[name] = int(label) - 1
            elif key(label) in self.keys:
                found[name] = self.keys.index(key(label))
        return found

    def find(self, name: str, also: Sequence[str] = ()) -> int | None:
        """The column for a field, among those that no other field has taken."""
        if name in self.chosen:
            return self.chosen[name]
        taken = {*self.chosen.values(), *(n for n, field in self.used.items() if field != name)}
        for word in (*NAMES.get(name, ()), *also):
            if word in self.keys:
                found = [n for n, label in enumerate(self.keys) if label == word and n not in taken]
                if len(found) > 1:
                    both = " and ".join(f"{n + 1} ({quoted(self.header[n])})" for n in found[:2])
                    raise self.refuse(f"columns {both} could each be the {name}; rename one")
                if found:
                    return found[0]
        return None

    def has(self, *names: str) -> bool:
        """Whether each of these fields has a column of its own."""
        found = {self.find(name) for name in names}
        return None not in found and len(found) == len(names)

    def take(self, name: str, also: Sequence[str] = ()) -> int | None:
        column = self.find(name, also)
        if column is not None:
            self.used[column] = name
        return column

    def assume(self, *names: str) -> None:
        """Give the first columns these meanings, unless the `columns` option gave others."""
        if not self.chosen:
            self.chosen.update(zip(names, range(len(self.header)), strict=False))

    def behead(self) -> None:
        """Treat the header as the first row of data."""
        self.rows.insert(0, self.header)
        self.lines.insert(0, self.header_line)
        self.header = [""] * len(self.header)
        self.keys = list(self.header)
        self.note("there is no header, so the first row is data")

    def add_column(self, name: str, cells: Iterable[str]) -> None:
        self.chosen[name] = len(self.header)
        self.header, self.keys = [*self.header, name], [*self.keys, key(name)]
        for row, cell in zip(self.rows, cells, strict=True):
            row.append(cell)

    def keep(self, wanted: Sequence[bool]) -> None:
        self.rows = list(compress(self.rows, wanted))
        self.lines = list(compress(self.lines, wanted))
        if self.shapes is not None:
            self.shapes = list(compress(self.shapes, wanted))

    def spare(self) -> list[int]:
        """The columns that no field has taken, or been promised."""
        taken = {*self.used, *self.chosen.values()}
        return [column for column in range(len(self.header)) if column not in taken]

    def label(self, column: int) -> str:
        return f"column {quoted(self.header[column]) if self.header[column] else column + 1}"

    def note(self, text: str) -> None:
        self.reading.note(self.name, text)

    def warn(self, text: str) -> None:
        self.reading.warn(self.name, text)

    def refuse(self, text: str, row: int | None = None, column: int | None = None) -> InvalidInput:
        return refusal(self.where(row, column), text)

    def where(self, row: int | None = None, column: int | None = None) -> str:
        where = [self.name]
        if row is not None:
            where.append(f"{self.unit} {self.lines[row]}")
        if column is not None:
            where.append(self.label(column))
        return ", ".join(filter(None, where))

    def account(self, what: str) -> None:
        """Note what the table was read as, and which columns played no part."""
        renamed = [
            f"{self.label(column)} as {name}"
            for column, name in sorted(self.used.items())
            if name and key(name) not in self.keys[column] and name != "edge"
        ]
        unused = [
            label or f"column {column + 1}"
            for column, label in enumerate(self.header)
            if column not in self.used
        ] + self.ignored
        text = f"read {what}" + (f", with {', '.join(renamed)}" if renamed else "")
        self.note(text + (f"; did not use {some(unused, 8)}" if unused else ""))


def chosen_columns(reading: Reading) -> dict[str, str]:
    """The `columns` option, from each field to the user's column."""
    chosen = {}
    for part in re.split(r",(?=[^,=]*=)", reading.options.columns or ""):
        if part.strip():
            name, _, label = (word.strip() for word in part.partition("="))
            if name not in NAMES or not label:
                fields = ", ".join(NAMES)
                raise refusal("columns", f"{quoted(part)} is not field=column; fields are {fields}")
            chosen[name] = label
    return chosen | ({"cost": price} if (price := reading.options.price_column) else {})
