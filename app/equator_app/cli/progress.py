"""A solve's progress, on stderr, and Ctrl-C."""

import signal
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from equator.model.result import Progress, relative_gap
from equator_app.cli.terminal import remark
from equator_app.report.figures import figure, gap_percent


class ProgressLine:
    """One line that is rewritten on a terminal; elsewhere, at most a line a second."""

    def __init__(self, quiet: bool) -> None:
        self._quiet = quiet
        self._live = sys.stderr.isatty()
        self._shown = ""
        self._next = 0.0
        self._compiled = False

    def __enter__(self) -> "ProgressLine":
        return self

    def __exit__(self, *_: object) -> None:
        self._clear()

    def _clear(self) -> None:
        if self._live and self._shown:
            print("\r\x1b[K", end="", file=sys.stderr, flush=True)

    def update(self, progress: Progress) -> None:
        parts = [f"{progress.seconds:.1f} s", progress.stage]
        if progress.value is not None:
            parts.append(f"value {figure(progress.value)}")
        if progress.bound is not None:
            parts.append(f"bound {figure(progress.bound)}")
        if progress.value is not None and progress.bound is not None:
            parts.append(f"gap {gap_percent(relative_gap(progress.value, progress.bound))}")
        self.show("  ".join(parts))

    def compiling(self) -> None:
        """Said once, and on a line that stays, since it explains a wait of up to a minute."""
        if not (self._quiet or self._compiled):
            self._clear()
            remark("Compiling the solver for this kind of game. Later runs start at once.")
        self._compiled = True

    def show(self, text: str) -> None:
        if self._quiet or text == self._shown or time.monotonic() < self._next:
            return
        self._shown, self._next = text, time.monotonic() + (0.05 if self._live else 1)
        start, end = ("\r\x1b[K", "") if self._live else ("", "\n")
        print(start + text, end=end, file=sys.stderr, flush=True)


@contextmanager
def interruption() -> Iterator[Callable[[], bool]]:
    """Whether Ctrl-C was pressed. A second one ends the command at once."""
    pressed: list[bool] = []

    def note(*_: object) -> None:
        pressed.append(True)
        signal.signal(signal.SIGINT, signal.default_int_handler)

    before = signal.signal(signal.SIGINT, note)
    try:
        yield lambda: bool(pressed)
    finally:
        signal.signal(signal.SIGINT, before)
