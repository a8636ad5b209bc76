"""Excel workbooks (.xlsx): each sheet that holds anything is a table."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator, Mapping
from decimal import Decimal
from typing import Any

from equator.formats.options import Reading, quoted, refusal, some
from equator.formats.tables.grid import Line, table_in
from equator.formats.tables.table import Table
from equator.formats.text.numerals import Exact
from equator.model.errors import InvalidInput

_UNCALCULATED = re.compile(
    rb'<c r="(\w+)"(?![^<>]*t="str")[^<>]*><f[^<>]*>[^<]*</f>(?:<v ?/>|<v></v>)?</c>'
)
_MERGED_DOWN = re.compile(rb'<mergeCell ref="([A-Z]{1,3})(\d{1,7}):\1(\d{1,7})"')
_STRICT = b"http://purl.oclc.org/ooxml/"
# How a workbook spells a control character, such as the carriage return of a pasted line.
_ESCAPE = re.compile("_x(00[01][0-9A-Fa-f])_")


def is_workbook(members: Mapping[str, bytes]) -> bool:
    return "xl/workbook.xml" in members


def read_workbook(
    name: str, data: bytes, members: Mapping[str, bytes], reading: Reading
) -> list[Table]:
    """`members` are the files in `data`, already unpacked within the size limit."""
    import openpyxl

    if any(b"<!ENTITY" in member.replace(b"\0", b"") for member in members.values()):
        raise refusal(name, "the workbook declares XML entities, which are never expanded")
    if _STRICT in members["xl/workbook.xml"]:
        data = _transitional(members)
    try:
        with warnings.catch_warnings(action="ignore"):
            book: Any = openpyxl.load_workbook(
                io.BytesIO(data), read_only=True, data_only=True, keep_links=False
            )
            tables = []
            shown = {sheet.title: sheet.sheet_state == "visible" for sheet in book.worksheets}
            for sheet in map(book.__getitem__, chosen_sheets(name, shown, reading)):
                where = f"{name}, sheet {quoted(sheet.title)}"
                lines = _lines(where, sheet, members[sheet._worksheet_path], reading)
                if table := table_in(where, lines, reading):
                    tables.append(table)
    except (InvalidInput, MemoryError):
        raise
    except Exception as error:  # openpyxl has no error type of its own for a damaged file.
        raise refusal(name, f"the workbook is damaged ({error}); save it again") from None
    return filled_sheets(name, tables)


def filled_sheets(name: str, tables: list[Table]) -> list[Table]:
    if not tables:
        raise refusal(name, "the workbook is empty")
    for table in tables:
        table.optional = len(tables) > 1
    return tables


def chosen_sheets(name: str, shown: Mapping[str, bool], reading: Reading) -> list[str]:
    """`shown` says of each sheet whether it is visible."""
    if wanted := reading.options.sheet:
        sheets = {title.strip().lower(): title for title in shown}
        titles = [wanted] if wanted.strip().lower() in sheets else wanted.split(",")
        for title in titles:
            if title.strip().lower() not in sheets:
                raise refusal(name, f"there is no sheet {quoted(title)}, only {some(shown)}")
        return [sheets[title.strip().lower()] for title in titles]
    if hidden := [title for title in shown if not shown[title]]:
        reading.note(name, f"skipped the hidden sheets {some(hidden)}")
    return [title for title in shown if shown[title]]


def _transitional(members: Mapping[str, bytes]) -> bytes:
    """Strict Open XML is the usual kind under other namespaces, which openpyxl does not know."""
    packed = io.BytesIO()
    usual = rb"http://schemas.openxmlformats.org/\1/2006/"
    with zipfile.ZipFile(packed, "w") as archive:
        for path, member in members.items():
            archive.writestr(path, re.sub(re.escape(_STRICT) + rb"(\w+)/", usual, member))
    return packed.getvalue()


def _lines(where: str, sheet: Any, xml: bytes, reading: Reading) -> Iterator[Line]:
    from openpyxl.utils import column_index_from_string

    if formula := _UNCALCULATED.search(xml):
        cause = "the formula has no saved result; open the workbook in a spreadsheet and save it"
        raise refusal(f"{where}, cell {formula[1].decode()}", cause)
    merges: dict[int, list[tuple[int, int]]] = {}
    for letters, top, bottom in _MERGED_DOWN.findall(xml):
        column = column_index_from_string(letters.decode()) - 1
        merges.setdefault(int(top), []).append((column, int(bottom)))
    # Some writers record the wrong extent, which would cut rows off.
    sheet.reset_dimensions()
    spans: dict[int, tuple[str, int]] = {}
    for number, cells in enumerate(sheet.iter_rows(), 1):
        if number > 1 << 20:
            raise refusal(where, "the sheet has more rows than a spreadsheet can")
        row = [_text(cell) for cell in cells]
        # A cell merged down its column stands for every row that it spans.
        for column, (text, last) in spans.items():
            if number <= last and column < len(row) and any(row):
                row[column] = text
        for column, last in merges.get(number, ()):
            if column < len(row):
                spans[column] = row[column], last
        reading.spend(len(row) + len(spans) + sum(map(len, row)))
        yield number, row


def cell_text(text: str) -> str:
    if "_x00" in text:
        text = _ESCAPE.sub(lambda code: chr(int(code[1], 16)).strip("\0"), text)
    return text.replace("\r\n", "\n").replace("\r", "\n").strip()


def _text(cell: Any) -> str:
    value = cell.value
    if value is None:
        return ""
    if isinstance(value, bool) or not isinstance(value, int | float):
        return cell_text(str(value))
    style = cell.number_format or ""
    if "%" in style and not re.search(r'["\\] ?%', style):
        return Exact(f"{Decimal(repr(value)).scaleb(2):f}%")
    if value == int(value):
        # A format of zeros is how a sheet shows the id 007.
        return Exact(str(int(value)).zfill(len(style) if set(style) == {"0"} else 0))
    return Exact(repr(value))
