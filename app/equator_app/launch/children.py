"""A child process that is started again whenever it dies, and that never outlives us."""

import os
import signal
import subprocess
import sys
import time
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from functools import partial

from equator_worker import logs, processes

_LONGEST_DELAY = 3.0


class Child:
    def __init__(
        self,
        role: str,
        command: Sequence[str],
        environment: Mapping[str, str] | None = None,
        descriptors: Sequence[int] = (),
        after_death: Callable[[], object] = lambda: None,
    ) -> None:
        self.role, self._after_death = role, after_death
        tie = partial(processes.die_with, os.getpid(), signal.SIGTERM)
        self._spawn = partial(
            subprocess.Popen,
            command,
            env=environment,
            pass_fds=descriptors,
            stdin=subprocess.DEVNULL,
            # Ctrl-C reaches only the supervisor, which stops the store last.
            process_group=0,
            preexec_fn=tie if sys.platform == "linux" else None,
        )
        self._delay = 0.0
        self._due: float | None = None
        self.start()

    def start(self) -> None:
        self._process = self._spawn()
        self._started, self._due = time.monotonic(), None
        logs.event("child_started", role=self.role, child=self._process.pid)

    @property
    def running(self) -> bool:
        return self._process.poll() is None

    def revive(self) -> None:
        """Start the child again if it has died: at once, or after a pause if it keeps dying."""
        if self.running:
            return
        now = time.monotonic()
        if self._due is None:
            logs.warning("child_died", role=self.role, code=self._process.returncode)
            short_lived = now - self._started < 5
            self._delay = min(2 * self._delay + 0.1, _LONGEST_DELAY) if short_lived else 0
            self._due = now + self._delay
        if now >= self._due:
            # With no memory to fork just now, try again at the next look.
            with suppress(OSError):
                self._after_death()
                self.start()

    @staticmethod
    def stop(children: Sequence["Child"], seconds: float) -> None:
        deadline = time.monotonic() + seconds
        for child in children:
            child._process.terminate()
        for child in children:
            try:
                child._process.wait(max(0, deadline - time.monotonic()))
            except subprocess.TimeoutExpired:
                child._process.kill()
                child._process.wait()
