"""Writing to the terminal: answers on stdout; notes, progress and errors on stderr."""

import re
import sys
from collections.abc import Collection, Sequence
from enum import IntEnum
from typing import Any

_CONTROL = re.compile(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]")


class Exit(IntEnum):
    FAILED = 1
    BAD_INPUT = 2
    NO_SERVICE = 3
    NO_JOB = 4
    INTERRUPTED = 130


def say(text: str) -> None:
    """Names come from users' files, and must not be able to steer the terminal."""
    print(_CONTROL.sub("\ufffd", text))


def remark(text: str) -> None:
    print(_CONTROL.sub("\ufffd", _as_flags(text)), file=sys.stderr)


def emit(data: bytes) -> None:
    sys.stdout.flush()
    sys.stdout.buffer.write(data)


def as_json(document: Any) -> bytes:
    import orjson

    return orjson.dumps(document, option=orjson.OPT_APPEND_NEWLINE | orjson.OPT_SERIALIZE_NUMPY)


def show_notes(notes: Sequence[str], quiet: bool) -> None:
    for note in notes:
        if note.startswith("Warning: "):
            remark(note)
        elif not quiet:
            remark(f"Note: {note}")


def columns(rows: Sequence[Sequence[str]], right: Collection[int] = ()) -> str:
    """Rows lined up, with the columns `right` set to the right, as figures are."""
    rows = [[" ".join(cell.split()) for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return "\n".join(
        "  ".join(
            cell.rjust(width) if at in right else cell.ljust(width)
            for at, (cell, width) in enumerate(zip(row, widths, strict=True))
        ).rstrip()
        for row in rows
    )


def _as_flags(text: str) -> str:
    """The readers name an option as option `one_way=ignore`; here that is --one-way ignore."""

    def spell(match: re.Match[str]) -> str:
        name, value = match[1].replace("_", "-"), match[2]
        return {"true": f"--{name}", "false": f"--no-{name}"}.get(value, f"--{name} {value}")

    return re.sub(r"option `(\w+)=([^`]*)`", spell, text)
