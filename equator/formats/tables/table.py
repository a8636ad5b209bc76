"""A table of text cells, whatever file it came from, and its columns as ids, numbers or flags."""

import math
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import compress
from typing import Literal

from equator.formats.options import Reading, quoted, refusal, some
from equator.formats.tables.vocabulary import NAMES, is_blank, is_known, key, truth
from equator.formats.text import numerals
from equator.model.errors import InvalidInput

Role = Literal["sources", "targets", "values"]
_WHOLE = re.compile(r"-?\d+([.,]0)?")


@dataclass(eq=False)
class Table:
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
        self.rows, self.lines = (
            list(compress(self.rows, wanted)),
            list(compress(self.lines, wanted)),
        )

    def cells(self, column: int) -> list[str]:
        return [row[column] for row in self.rows]

    def texts(self, column: int | None) -> list[str | None]:
        if column is None:
            return [None] * len(self.rows)
        return [None if is_blank(cell) else str(cell) for cell in self.cells(column)]

    def ids(self, column: int, required: bool = True, like: int | None = None) -> list[str]:
        """Ids stay text, so 007 is not 7. `like` is another column of the same ids."""
        cells = self.cells(column)
        if required and "" in cells:
            raise self.refuse(
                "the cell is empty; fill it or remove the row", cells.index(""), column
            )
        distinct = set(cells) - {""}
        for cell in distinct:
            if "E+" in cell and re.fullmatch(r"\d[.,]\d+E\+\d\d", cell):
                cause = (
                    "is an id that a spreadsheet rounded; format the column as text and refill it"
                )
                raise self.refuse(f"{quoted(cell)} {cause}", cells.index(cell), column)
        # pandas writes whole numbers so once their column has had a gap.
        floated = bool(distinct) and all(re.fullmatch(r"-?\d+[.,]0", cell) for cell in distinct)
        if floated and (like is None or all(map(_WHOLE.fullmatch, self.cells(like)))):
            self.note(f"ids like {quoted(min(distinct))} in {self.label(column)} lost their .0")
            return [cell[:-2] for cell in cells]
        return list(map(str, cells))

    def flags(self, column: int | None) -> list[bool | None]:
        cells = self.texts(column)
        meanings = {cell: truth(cell) for cell in dict.fromkeys(cells) if cell}
        for cell, meaning in meanings.items():
            if meaning is None:
                raise self.refuse(
                    f"{quoted(cell)} is neither yes nor no", cells.index(cell), column
                )
        return [meanings[cell] if cell else None for cell in cells]

    def numbers(
        self, column: int | None, *, small: bool = False, percent: bool = False
    ) -> list[float | None]:
        """None for a blank. `small` numbers never reach 1000, so no mark sets off thousands."""
        if column is None:
            return [None] * len(self.rows)
        cells = self.cells(column)
        pointed = self.delimiter != ";" and self.reading.options.decimal != "comma"
        if pointed and not percent and (plain := numerals.parse_plain(cells)) is not None:
            return list(plain)
        found: dict[str, float | None] = {}
        mark = self._mark(column, cells, small)
        for cell in dict.fromkeys(cells):
            try:
                found[cell] = None if is_blank(cell) else numerals.parse(cell, mark, percent)
            except ValueError as error:
                cause = self._cause(cell, mark, error)
                raise self.refuse(cause, cells.index(cell), column) from None
        return [found[cell] for cell in cells]

    def amounts(
        self, column: int | None, *, required: bool = False, share: bool = False
    ) -> list[float | None]:
        """Numbers of 0 or more; a `share` is a probability, and may be a percentage."""
        percent = share and column is not None and self._in_percent(column)
        numbers = self.numbers(column, small=share, percent=percent)
        most = 1 if share else math.inf
        for row, number in enumerate(numbers):
            if number is None:
                if required:
                    raise self.refuse("a number is missing; fill it or remove the row", row, column)
            elif not 0 <= number <= most:
                assert column is not None
                cell = self.rows[row][column]
                cause = "is negative" if number < 0 else "is a probability above 1"
                if 1 < number <= 100 and not percent and not cell.endswith("%"):
                    cause += "; if these are percentages, set option `percent=true`"
                raise self.refuse(f"{quoted(cell)} {cause}", row, column)
        return numbers

    def label(self, column: int) -> str:
        return f"column {quoted(self.header[column]) if self.header[column] else column + 1}"

    def note(self, text: str) -> None:
        self.reading.note(self.name, text)

    def refuse(self, text: str, row: int | None = None, column: int | None = None) -> InvalidInput:
        where = [self.name]
        if row is not None:
            where.append(f"{self.unit} {self.lines[row]}")
        if column is not None:
            where.append(self.label(column))
        return refusal(", ".join(filter(None, where)), text)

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

    def _in_percent(self, column: int) -> bool:
        if self.reading.options.percent is not None:
            return self.reading.options.percent
        if not self.used.get(column) or not re.search(r"%|percent|pct", self.header[column], re.I):
            return False
        self.note(f"read {self.label(column)} as percentages (undo with option `percent=false`)")
        return True

    def _mark(self, column: int, cells: Iterable[str], small: bool) -> str | None:
        """The decimal mark, where a cell like 1,234 needs one and something settles it."""
        if decimal := self.reading.options.decimal:
            return "." if decimal == "point" else ","
        distinct = dict.fromkeys(cells)
        doubtful = next((cell for cell in distinct if numerals.is_ambiguous(cell)), None)
        if doubtful is None:
            return None
        written = "," if "," in doubtful else "."
        proven = numerals.marks(distinct)
        if small or (written == "." and self.delimiter != ";" and "," not in proven):
            return written
        proven = proven or self._marks
        if len(proven) == 1:
            return min(proven)
        # Beside a plain 7, the zeros of 1,200 cannot be decimals that a format filled in.
        padded = any(cell.endswith("0") and numerals.is_ambiguous(cell) for cell in distinct)
        grouping = (written, self.delimiter) in ((",", ","), (".", ";"))
        if not proven and grouping and padded and any(map(str.isdecimal, distinct)):
            self.note(
                f"took the mark in {quoted(doubtful)} in {self.label(column)} to set off thousands "
                f"(otherwise set option `decimal={'comma' if written == ',' else 'point'}`)"
            )
            return "." if written == "," else ","
        if not proven and written == "," and self.delimiter == ";":
            self.note(
                f"took the comma in {quoted(doubtful)} in {self.label(column)} as a decimal mark "
                "(if it sets off thousands, set option `decimal=point`)"
            )
            return ","
        return None

    @cached_property
    def _marks(self) -> set[str]:
        return numerals.marks({cell for row in self.rows for cell in row})

    def _cause(self, cell: str, mark: str | None, error: ValueError) -> str:
        if isinstance(error, numerals.Ambiguous):
            return (
                f"the mark in {quoted(cell)} may set off decimals or thousands; "
                "set option `decimal=point` or option `decimal=comma`"
            )
        if mark and numerals.is_number(cell):
            style = "point" if mark == "." else "comma"
            return f"{quoted(cell)} is not a number with a decimal {style}, as the others are"
        return f"{quoted(cell)} is not a number"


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
    return chosen
