"""CSV and its relatives, with the delimiter found from the text."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice

from equator.formats.options import Reading, refusal
from equator.formats.tables.grid import Line, known_words, table_in
from equator.formats.tables.table import Table

# On a tie the earlier wins: commas also turn up as decimal marks, and spaces in names.
_DELIMITERS = ("\t", ";", "|", "::", ",", " ")
_SPELLED = {"tab": "\t", "\\t": "\t", "space": " ", "comma": ",", "semicolon": ";"}
# Under a lone header like this, a comma is part of an id or of a position.
_ONE_COLUMN = re.compile(r"\s*(node|(node[ _]?)?id|coordinates) *\n", re.I)
# The id (0, 1), which people type with no quotes round it.
_TUPLE = re.compile(r"(?<![^,;\t|])\(-?[\w.]{1,30}(, ?-?[\w.]{1,30}){1,3}\)(?![^,;\t|])")

# A WKT geometry can be far longer than the module's default of 128 KiB.
csv.field_size_limit(max(csv.field_size_limit(), 1 << 26))


def read_delimited(name: str, text: str, reading: Reading) -> Table:
    # pandas carries a workbook's spelling of a carriage return over into the CSV that it writes.
    text = text.replace("_x000D_", "")
    delimiter = reading.options.delimiter
    if hint := re.match(r'"?sep=(.)"?[^\w\n]*\n', text, re.I):
        delimiter, text = delimiter or hint[1], text[hint.end() - 1 :]
    if _ONE_COLUMN.match(text):
        delimiter = delimiter or "\t"
    if "(" in text:
        text = re.sub(r'(?m)^[^"\n]+$', lambda line: _TUPLE.sub(r'"\g<0>"', line[0]), text)
    delimiter = _SPELLED.get(delimiter or "", delimiter) or _sniff(text[:200_000])
    if delimiter != "::" and (len(delimiter) != 1 or delimiter in '"\r\n'):
        raise refusal("delimiter", "give one character, or tab, or space")
    table = table_in(name, _lines(name, text, delimiter), reading, delimiter)
    if table is None:
        raise refusal(name, "the file is empty")
    return table


def _lines(name: str, text: str, delimiter: str) -> Iterator[Line]:
    if delimiter == "::":
        text, delimiter = text.replace("::", "\x1f"), "\x1f"
    elif delimiter == " ":
        # NetworkX ends an edge list's lines with a dict of attributes, and TNTP with a semicolon.
        text = re.sub(r"(?m) \{'[^{\n]*\}$| \{\}$|;$", "", text.replace("\t", " "))
    elif delimiter == "\t":
        text = re.sub(r"(?m);\t?$", "", text)
    # The last line shows whether a quote was left open, which would swallow the rest in silence.
    rows = csv.reader(io.StringIO(text + "\n\0"), delimiter=delimiter, skipinitialspace=True)
    number = 1
    try:
        for row in rows:
            if row and row[-1].endswith("\0"):
                if row != ["\0"]:
                    raise refusal(f"{name}, row {number}", 'a quote (") is opened and never closed')
                return
            yield number, [cell.strip() for cell in row]
            number += 1
    except csv.Error as error:
        raise refusal(f"{name}, row {number}", f"this is not a table: {error}") from None


def _sniff(sample: str) -> str:
    """The delimiter that brings out a header or, failing that, gives rows of one width."""

    def merit(delimiter: str) -> tuple[bool, float]:
        rows: list[list[str]] = []
        try:
            lines = (row for _, row in _lines("", sample, delimiter) if any(row))
            for row in islice(lines, 60):
                rows.append([cell for cell in row if cell] if delimiter == " " else row)
        except ValueError:
            pass  # The sample may end inside a quoted cell.
        plain = [row for row in rows if not row[0].startswith(("#", "%"))]
        widths = Counter(len(row) for row in plain if len(row) > 1)
        if not widths:
            return False, 0
        width, agreeing = widths.most_common(1)[0]
        share = agreeing / len(plain)
        headers = [row for row in rows if known_words(row) >= 2]
        if delimiter == " ":
            headed = any(width - 1 <= len(row) == known_words(row) for row in headers)
            others = any(mark in cell for row in plain[-5:] for cell in row for mark in ",;|")
            regular = share == 1 and not others and "\t" not in sample.partition("\n")[0]
            return headed and share > 0.6 and not others, 0.7 if regular else 0
        return bool(headers) and share > 0.3, share

    best = max(_DELIMITERS, key=merit)
    return best if merit(best) > (False, 0.3) else ","
