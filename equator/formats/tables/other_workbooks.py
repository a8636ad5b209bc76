"""Workbooks as .xls and .ods, through calamine, which gives a cell's value but not its format."""

import io
from collections.abc import Iterator, Mapping
from typing import Any

from equator.formats.options import Reading, quoted, refusal
from equator.formats.tables.frames import text_of
from equator.formats.tables.grid import Line, table_in
from equator.formats.tables.table import Table
from equator.formats.tables.workbook import cell_text, chosen_sheets, filled_sheets
from equator.formats.text.xml import events, tag_of
from equator.model.errors import InvalidInput

XLS = b"\xd0\xcf\x11\xe0"
# What calamine keeps for every cell of a sheet's extent, filled or not.
_CELL_BYTES = 32


def is_ods(members: Mapping[str, bytes]) -> bool:
    return "content.xml" in members and b"spreadsheet" in members.get("mimetype", b"")


def read_ods(name: str, data: bytes, members: Mapping[str, bytes], reading: Reading) -> list[Table]:
    _spend_on_repeats(name, members["content.xml"].decode("utf-8", "replace"), reading)
    return read_xls(name, data, reading)


def read_xls(name: str, data: bytes, reading: Reading) -> list[Table]:
    import python_calamine as calamine

    tables = []
    try:
        book = calamine.CalamineWorkbook.from_filelike(io.BytesIO(data))
        sheets = [s for s in book.sheets_metadata if s.typ == calamine.SheetTypeEnum.WorkSheet]
        shown = {s.name: s.visible == calamine.SheetVisibleEnum.Visible for s in sheets}
        for title in chosen_sheets(name, shown, reading):
            lines = _lines(book.get_sheet_by_name(title), reading)
            if table := table_in(f"{name}, sheet {quoted(title)}", lines, reading):
                table.styled = False
                tables.append(table)
    except (InvalidInput, MemoryError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # A panic in Rust is no Exception.
        cause = f"the workbook is damaged or has a password ({str(error)[:100]}); save it as .xlsx"
        raise refusal(name, cause) from None
    return filled_sheets(name, tables)


def _lines(sheet: Any, reading: Reading) -> Iterator[Line]:
    if sheet.start is None:
        return
    reading.spend((sheet.end[0] + 1) * (sheet.end[1] + 1) * 8)
    rows = [list(map(_text, row)) for row in sheet.to_python(skip_empty_area=False)]
    # A cell merged down its column stands for every row that it spans.
    for (top, column), (bottom, right) in sheet.merged_cell_ranges or ():
        if column == right and top < len(rows) and column < len(rows[top]):
            for row in filter(any, rows[top + 1 : bottom + 1]):
                row[column] = rows[top][column]
    for number, row in enumerate(rows, 1):
        reading.spend(sum(map(len, row)))
        yield number, row


def _text(value: Any) -> str:
    return cell_text(value) if isinstance(value, str) else text_of(value)


def _spend_on_repeats(name: str, content: str, reading: Reading) -> None:
    """A few bytes can ask for a billion copies of a cell, which calamine would make."""
    rows = columns = width = height = size = 0
    for event, element in events(name, content):
        tag = tag_of(element)
        if event == "start" or tag not in (
            "table",
            "table-row",
            "table-cell",
            "covered-table-cell",
        ):
            continue
        repeats = _number(element, "-repeated")
        if tag.endswith("cell"):
            columns += repeats
            if len(element) or any("value" in label for label in element.attrib):
                spaces = sum(_number(e, "}c") for e in element.iter() if tag_of(e) == "s")
                width = max(width, columns)
                size += repeats * (1 + spaces + sum(map(len, element.itertext())))
        elif tag == "table-row":
            rows += repeats
            reading.spend(size * repeats)
            height, columns, size = rows if size else height, 0, 0
        else:
            reading.spend(width * height * _CELL_BYTES)
            rows = width = height = 0
        element.clear()


def _number(element: Any, ending: str) -> int:
    given = [text for label, text in element.attrib.items() if label.endswith(ending)]
    return max((int(text[:20]) for text in given if text.lstrip("+").isdecimal()), default=1)
