"""Writing to the terminal: answers on stdout; notes, progress and errors on stderr."""

import re
import sys
import time
from collections.abc import Sequence
from enum import IntEnum
from typing import Any

import orjson

from equator.model.result import Progress, relative_gap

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
    return orjson.dumps(document, option=orjson.OPT_APPEND_NEWLINE | orjson.OPT_SERIALIZE_NUMPY)


def show_notes(notes: Sequence[str], quiet: bool) -> None:
    for note in notes:
        if note.startswith("Warning: "):
            remark(note)
        elif not quiet:
            remark(f"Note: {note}")


def figure(number: float) -> str:
    """Four significant digits, or all the whole ones."""
    return f"{number:,.0f}" if abs(number) >= 1000 else f"{round(number, 12) + 0:.4g}"


def columns(rows: Sequence[Sequence[str]]) -> str:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return "\n".join("  ".join(map(str.ljust, row, widths)).rstrip() for row in rows)


def _as_flags(text: str) -> str:
    """The readers name an option as option `one_way=ignore`; here that is --one-way ignore."""

    def spell(match: re.Match[str]) -> str:
        name, value = match[1].replace("_", "-"), match[2]
        return {"true": f"--{name}", "false": f"--no-{name}"}.get(value, f"--{name} {value}")

    return re.sub(r"option `(\w+)=([^`]*)`", spell, text)


class ProgressLine:
    """One line that is rewritten on a terminal; elsewhere, at most a line a second."""

    def __init__(self, quiet: bool) -> None:
        self._quiet = quiet
        self._live = sys.stderr.isatty()
        self._shown = ""
        self._next = 0.0

    def __enter__(self) -> "ProgressLine":
        return self

    def __exit__(self, *_: object) -> None:
        if self._live and self._shown:
            print("\r\x1b[K", end="", file=sys.stderr, flush=True)

    def update(self, progress: Progress) -> None:
        parts = [f"{progress.seconds:.1f} s", progress.stage]
        if progress.value is not None:
            parts.append(f"value {figure(progress.value)}")
        if progress.bound is not None:
            parts.append(f"bound {figure(progress.bound)}")
        if progress.value is not None and progress.bound is not None:
            parts.append(f"gap {relative_gap(progress.value, progress.bound):.2%}")
        self.show("  ".join(parts))

    def show(self, text: str) -> None:
        if self._quiet or text == self._shown or time.monotonic() < self._next:
            return
        self._shown, self._next = text, time.monotonic() + (0.05 if self._live else 1)
        start, end = ("\r\x1b[K", "") if self._live else ("", "\n")
        print(start + text, end=end, file=sys.stderr, flush=True)
