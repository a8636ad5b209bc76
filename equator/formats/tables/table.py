"""A table's columns as ids, numbers or flags."""

import re
from collections.abc import Iterable
from dataclasses import replace
from functools import cached_property
from itertools import compress
from typing import Self

from equator.formats.options import quoted
from equator.formats.tables.columns import Columns
from equator.formats.tables.vocabulary import is_blank, truth
from equator.formats.text import numerals
from equator.model.fields import LARGEST

_LONGEST_ID = 10_000
_WHOLE = re.compile(r"-?\d+([.,]0)?")


class Table(Columns):
    def part(self, wanted: list[bool]) -> Self:
        """A table of some of the rows."""
        rows = [list(row) for row in compress(self.rows, wanted)]
        lines = list(compress(self.lines, wanted))
        shapes = None if self.shapes is None else list(compress(self.shapes, wanted))
        return replace(self, rows=rows, lines=lines, shapes=shapes, used=dict(self.used))

    def cells(self, column: int) -> list[str]:
        return [row[column] for row in self.rows]

    def texts(self, column: int | None) -> list[str | None]:
        if column is None:
            return [None] * len(self.rows)
        cells = self.cells(column)
        return [str(cell) if cell and not is_blank(cell) else None for cell in cells]

    def ids(self, column: int, required: bool = True, like: int | None = None) -> list[str]:
        """Ids stay text, so 007 is not 7. `like` is another column of the same ids."""
        cells = self.cells(column)
        if required and "" in cells:
            raise self.refuse(
                "the cell is empty; fill it or remove the row", cells.index(""), column
            )
        distinct = set(cells) - {""}
        for cell in distinct:
            if len(cell) > _LONGEST_ID:
                cause = f"an id may have at most {_LONGEST_ID:,} characters"
                raise self.refuse(cause, cells.index(cell), column)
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
        most = 1 if share else LARGEST
        for row, number in enumerate(numbers):
            if number is None:
                if required:
                    raise self.refuse("a number is missing; fill it or remove the row", row, column)
            elif not 0 <= number <= most:
                assert column is not None
                cell = self.rows[row][column]
                above = "is a probability above 1" if share else "is too large"
                cause = "is negative" if number < 0 else above
                if 1 < number <= 100 and not percent and not cell.endswith("%"):
                    cause += "; if these are percentages, set option `percent=true`"
                if share and number > 1 and self.reading.kind == "coverage":
                    cause += "; if distances, say how far a site covers: option `radius=500`"
                raise self.refuse(f"{quoted(cell)} {cause}", row, column)
        return numbers

    def may_be_styled_shares(self, columns: list[int]) -> bool:
        """Whether figures under a % may be shares already, which the sheet showed times 100."""
        if self.styled or any((n or 0) > 1 for c in columns for n in self.numbers(c, small=True)):
            return False
        self.warn(
            "no figure under the % is above 1, so they were taken as shares, which is how a "
            "sheet keeps percentages; if 0.5 means 0.5%, set option `percent=true`"
        )
        return True

    def _in_percent(self, column: int) -> bool:
        if self.reading.options.percent is not None:
            return self.reading.options.percent
        if not self.used.get(column) or not re.search(r"%|percent|pct", self.header[column], re.I):
            return False
        if self.may_be_styled_shares([column]):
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
        money = bool(re.search("[$€£¥₹]", doubtful)) or (padded and self.used.get(column) == "cost")
        grouping = (written, self.delimiter) in ((",", ","), (".", ";"))
        if not proven and grouping and (money or (padded and any(map(str.isdecimal, distinct)))):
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
