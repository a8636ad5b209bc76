"""Find the table in a grid of cells: below its title, above its totals and footnotes."""

import re
from collections import Counter
from collections.abc import Iterable

from equator.formats.options import Reading, count, quoted, refusal
from equator.formats.tables.table import Table
from equator.formats.tables.vocabulary import is_known, is_total, key
from equator.formats.text.numerals import is_number

Line = tuple[int, list[str]]
_PREAMBLE = 40


def table_in(
    name: str, grid: Iterable[Line], reading: Reading, delimiter: str = ""
) -> Table | None:
    """The table among numbered rows of stripped cells, or None if all are empty."""
    lines = []
    for number, row in grid:
        while row and not row[-1]:
            row.pop()
        if row:
            lines.append((number, row))
    if not lines:
        return None
    start = _header(lines)
    if start:
        first = quoted(" ".join(filter(None, lines[0][1])))
        reading.note(name, f"skipped {count(start, 'row')} above the table, from {first}")
    header_line, header = lines[start]
    body = _without_asides(name, header, lines[start + 1 :], header_line, reading)
    if body and all(len(row) == len(header) + 1 for _, row in body) and _row_names(body):
        header = ["", *header]
    width = max([len(header), *(len(row) for _, row in body)])
    if delimiter and any(map(is_known, header)) and width > len(header):
        number, row = next(line for line in body if len(line[1]) > len(header))
        raise refusal(
            f"{name}, row {number}",
            f"there are {len(row)} cells but {count(len(header), 'column')} in the header; "
            f"name every column, and put quotes round a cell that holds {quoted(delimiter)}",
        )
    rows = [header, *(row for _, row in body)]
    if width * len(rows) > reading.max_bytes // 8:
        raise refusal(name, f"{len(rows):,} rows of {width:,} columns are more than the limit")
    for row in rows:
        row.extend([""] * (width - len(row)))
    filled = [column for column in range(width) if any(row[column] for row in rows)]
    if len(filled) < width:
        rows = [[row[column] for column in filled] for row in rows]
    numbers = [number for number, _ in body]
    return Table(name, rows[0], rows[1:], numbers, reading, delimiter, header_line=header_line)


def known_words(row: list[str]) -> int:
    """How many of a row's cells are names of columns."""
    return len({key(cell) for cell in row if len(cell) < 60 and is_known(cell)})


def _header(lines: list[Line]) -> int:
    """The first row that names columns or, failing that, the first as wide as the rest."""
    top = lines[:_PREAMBLE]
    widths = Counter(len(row) for _, row in lines[:200] if not _is_comment(row))
    usual = max(widths, key=lambda width: (widths[width], width), default=1)
    has_data, likely = False, None
    for index, (_, row) in enumerate(top):
        if index and len(top[index - 1][1]) == len(row) and _recurs(row, top):
            break
        numeric = any(map(is_number, row))
        # Once a row could be the header, only one with nothing but columns' names displaces it.
        needed = 2 if likely is None else max(2, sum(map(bool, row)))
        if known_words(row) >= needed and not numeric and (len(row) >= usual or not has_data):
            return index
        wide_enough = len(row) >= usual > 1 and _is_full(row)
        if likely is None and not has_data and wide_enough and _is_corner(row[0]):
            likely = index
        has_data = has_data or (numeric and wide_enough)
        if has_data and index + 1 < len(top) and any(map(is_number, top[index + 1][1])):
            break
    if likely is not None:
        return likely
    if usual == 1:
        named = [index for index, (_, row) in enumerate(top[:4]) if known_words(row)]
        if named:
            return named[0] + (named[0] + 1 in named)
    wide = [
        index
        for index, (_, row) in enumerate(top)
        if len(row) >= usual and not _is_comment(row) and (usual < 3 or _is_full(row))
    ]
    for index in wide:
        # A row that stands apart from the next is a title, unless all rows are spaced so.
        following = [number for number, _ in lines[index : index + 3]]
        apart = len(following) == 3 and following[1] - following[0] > following[2] - following[1]
        if not apart or known_words(top[index][1]) or not top[index][1][0]:
            return index
    return wide[0] if wide else 0


def _recurs(row: list[str], lines: list[Line]) -> bool:
    """Whether other rows share a cell with this one, as they do with data but not with a header."""
    cells = set(row) - {""}
    return any(other != row and not cells.isdisjoint(other) for _, other in lines)


def _is_corner(cell: str) -> bool:
    return not cell or (is_known(cell) and not cell.endswith(":"))


def _is_full(row: list[str]) -> bool:
    return sum(map(bool, row)) > 1


def _is_comment(row: list[str]) -> bool:
    return row[0].startswith(("# ", "% ", "// ")) or row[0] in ("#", "%")


def _row_names(body: list[Line]) -> bool:
    """Whether rows begin 1, 2, 3 with no header above, as R writes them."""
    return len(body) > 1 and all(row[0] == str(n) for n, (_, row) in enumerate(body, 1))


def _without_asides(
    name: str, header: list[str], lines: list[Line], header_line: int, reading: Reading
) -> list[Line]:
    """Leave out comments, repeats of the header, and the totals and footnotes at the end."""
    end = len(lines)
    wide = sum(map(bool, header)) > 1
    while end:
        number, row = lines[end - 1]
        first = next(filter(None, row))
        gap = number - (lines[end - 2][0] if end > 1 else header_line) > 1
        prose = (gap and " " in first) or first.count(" ") > 2 or ": " in first or first[0] in "(*"
        prose = prose and not re.fullmatch(r"[-\d(), .]+", first)  # An id or a position.
        total = is_total(first) and all(is_number(cell) for cell in row if cell not in ("", first))
        if not (total or (wide and prose and not _is_full(row))):
            break
        end -= 1
    kept: list[Line] = []
    asides: list[Line] = []
    named = known_words(header) > 0
    for line in lines[:end]:
        row = line[1]
        aside = (named and row == header) or (row[0][:1] in "#%/" and _is_comment(row))
        (asides if aside else kept).append(line)
    if asides := asides + lines[end:]:
        number, row = asides[0]
        first = f"row {number}, {quoted(' '.join(filter(None, row)))}"
        what = "a total, a remark or the header again"
        reading.note(name, f"skipped {count(len(asides), 'row')} as {what}, from {first}")
    return kept
