"""One try at a job: watch the horse, keep the lease, and decide how the try ends."""

import math
import signal
import time
from collections.abc import Callable
from contextlib import suppress

from redis import RedisError

from equator_worker import task
from equator_worker.horse import Horse
from equator_worker.settings import Settings
from equator_worker.store.attempts import CANCELLED, LOST, Attempts, Claim, Ending

BEAT = 0.1
# With no strategy to give, a horse gets this long to notice a stop. It may be deep in parsing.
_STOP_GRACE = 0.3


class Attempt:
    def __init__(self, job_id: str, store: Attempts, horse: Horse, settings: Settings) -> None:
        self._id, self._store, self._horse, self._settings = job_id, store, horse, settings
        self._began = time.monotonic()
        self._next_beat = self._began + BEAT
        self._deadline = math.inf
        self._stop_seen = math.inf
        self._progress = b""
        self._has_strategy = False
        self.horse_is_idle = True

    def run(self, claim: Claim, interruption: Callable[[], Ending | None]) -> Ending:
        """Solve the job. `interruption` is asked ten times a second for a reason to give up."""
        self._deadline = self._began + claim.time_limit + self._settings.max_overrun_seconds
        body = bytearray()
        fetched = 0
        while fetched < claim.chunks:
            try:
                if (chunk := self._store.chunk(claim, fetched)) is None:
                    return LOST
                body += chunk
                fetched += 1
            except RedisError:
                time.sleep(BEAT)
                self._deadline += BEAT
            if ending := self._check(interruption):
                return ending
        self.horse_is_idle = False
        self._horse.start(bytes(body))
        del body
        while True:
            if ending := self._listen() or self._check(interruption):
                return ending

    def _listen(self) -> Ending | None:
        """Take in all that the horse has to say until the next beat is due."""
        try:
            while message := self._horse.message(max(0, self._next_beat - time.monotonic())):
                if ending := self._understand(message[:1], message[1:]):
                    return ending
                if time.monotonic() > self._next_beat + BEAT:
                    break
        except EOFError:
            return _death(self._horse.bury())
        return None

    def _understand(self, kind: bytes, text: bytes) -> Ending | None:
        if kind in (task.SEARCHING, task.FOUND, task.SAVING):
            self._progress = text or self._progress
            self._has_strategy |= kind != task.SEARCHING
            return None
        if kind == task.SOLVED:
            self.horse_is_idle = True
            gap, progress, result, strategy = text.split(b"\n", 3)
            return Ending.succeed(result, progress, strategy, float(gap))
        if kind == task.STOPPED:
            return CANCELLED
        if kind == task.NO_MEMORY:
            return Ending.retry("memory", "the solver ran out of memory.")
        if kind == task.INVALID:
            return Ending.fail("invalid", f"The game cannot be solved as it is: {text.decode()}")
        return Ending.fail("error", f"The solver failed, which is a bug: {text.decode()}")

    def _check(self, interruption: Callable[[], Ending | None]) -> Ending | None:
        now = time.monotonic()
        if now < self._next_beat:
            return None
        if self._horse.resident_bytes > self._settings.max_memory_bytes:
            limit = self._settings.limit("max_memory_bytes")
            return Ending.retry("memory", f"the solver ran out of memory, passing {limit}.")
        if now > self._deadline:
            limit = self._settings.limit("max_overrun_seconds")
            return Ending.fail(
                "overrun", f"The solver overran its time limit by more than {limit}."
            )
        if now > self._stop_seen + _STOP_GRACE and not self._has_strategy:
            return CANCELLED
        ending = self._beat() or interruption()
        self._next_beat = time.monotonic() + BEAT
        return ending

    def _beat(self) -> Ending | None:
        # While the store is away the solve goes on, and is saved when the store is back.
        with suppress(RedisError):
            order = self._store.beat(self._id, self._progress)
            if order == "lost":
                return LOST
            if order == "stop":
                self._horse.ask_to_stop()
                self._stop_seen = min(self._stop_seen, time.monotonic())
        return None

    @property
    def stopping(self) -> bool:
        return self._stop_seen < math.inf


def _death(code: int) -> Ending:
    if code == -signal.SIGKILL:
        return Ending.retry("killed", "the solver was killed, most likely for lack of memory.")
    how = signal.strsignal(-code) if code < 0 else f"exit code {code}"
    return Ending.retry("crashed", f"the solver crashed ({how}); it may have run out of memory.")
