"""Rows as CSV and as workbooks, in which users' text stays text."""

import csv
import io
import re
from collections.abc import Mapping, Sequence
from datetime import date
from typing import Any

from equator.formats.export.streets import Entry

Rows = Sequence[Sequence[Any]]

# A spreadsheet runs a cell that begins so, and in many countries starts a cell at a semicolon.
_FORMULA = re.compile(r"(^|[;\t\r\n])(?=[\s\"]*[=+\-@])")
_LABELS = ("from", "to", "name")
# After the figure, so that the columns before it stay where scripts expect them.
_WHEREABOUTS = ("node", "edge", "post", "cross_streets", "x", "y")
_WIDEST_COLUMN = 70


def marginals_csv(marginals: Sequence[Entry]) -> bytes:
    return as_csv(marginal_rows(marginals))


def samples_csv(samples: Sequence[Sequence[Entry]]) -> bytes:
    """A roster: one row for each item of each sample, the samples numbered from 1."""
    return as_csv(sample_rows(samples))


def marginal_rows(marginals: Sequence[Entry]) -> list[list[Any]]:
    return rows_of(marginals, ["id", *_LABELS, "marginal", *_WHEREABOUTS], ("id", "marginal"))


def sample_rows(samples: Sequence[Sequence[Entry]]) -> list[list[Any]]:
    # A sample with no items keeps a row, so that no day goes missing from a roster.
    entries = numbered([sample or [{}] for sample in samples])
    columns = ["sample", "id", *_LABELS, "units", *_WHEREABOUTS]
    return rows_of(entries, columns, ("sample", "id", "units"))


def numbered(samples: Sequence[Sequence[Entry]]) -> list[Entry]:
    return [{"sample": n, **entry} for n, sample in enumerate(samples, 1) for entry in sample]


def rows_of(
    entries: Sequence[Entry], columns: Sequence[str], always: Sequence[str]
) -> list[list[Any]]:
    """A header and a row an entry, without the columns that would be empty."""
    header = [
        key
        for key in columns
        if key in always or any(entry.get(key) not in (None, "") for entry in entries)
    ]
    return [header, *([entry.get(key) for key in header] for entry in entries)]


def as_csv(rows: Rows) -> bytes:
    out = io.StringIO()
    csv.writer(out).writerows([_as_text(cell) for cell in row] for row in rows)
    text = out.getvalue()
    # Without the mark Excel garbles accents; plain ASCII needs none, and is easier on scripts.
    return text.encode("ascii" if text.isascii() else "utf-8-sig")


def _as_text(cell: Any) -> Any:
    return _FORMULA.sub(r"\1'", cell) if isinstance(cell, str) else cell


def xlsx(rows: Rows) -> bytes:
    """A workbook in which text is typed as text, so that an id like 007 or 1-2 stays as it is."""
    return workbook({"Sheet": rows})


def workbook(
    sheets: Mapping[str, Rows], formats: Mapping[str, Sequence[str | None]] | None = None
) -> bytes:
    """A sheet for each table, whose first row is its header. `formats` are its columns' own."""
    from openpyxl import Workbook
    from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE, WriteOnlyCell
    from openpyxl.styles import Alignment, Font
    from openpyxl.utils import get_column_letter

    book, bold, wrapped = Workbook(write_only=True), Font(bold=True), Alignment(wrap_text=True)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        sheet.freeze_panes = "A2"
        for column, width in enumerate(_widths(rows), 1):
            sheet.column_dimensions[get_column_letter(column)].width = width
        numbers = dict(enumerate((formats or {}).get(title, ())))
        for at, values in enumerate(rows):
            cells = []
            for column, value in enumerate(values):
                if isinstance(value, str):
                    cell = WriteOnlyCell(sheet, ILLEGAL_CHARACTERS_RE.sub("", value))
                    cell.data_type = "s"
                    if len(value) > _WIDEST_COLUMN:
                        # Excel shows a long cell of the text format as ####.
                        cell.alignment = wrapped
                    else:
                        cell.number_format = "@"
                else:
                    cell = WriteOnlyCell(sheet, value)
                    if number_format := numbers.get(column):
                        cell.number_format = number_format
                if at == 0:
                    cell.font = bold
                cells.append(cell)
            sheet.append(cells)
    saved = io.BytesIO()
    book.save(saved)
    return saved.getvalue()


def _widths(rows: Rows) -> list[int]:
    widths: dict[int, int] = {}
    for row in rows[:1000]:
        for column, value in enumerate(row):
            size = len(str(value)) if isinstance(value, str | date) else 12
            widths[column] = max(widths.get(column, 0), min(size, _WIDEST_COLUMN) + 2)
    return list(widths.values())
