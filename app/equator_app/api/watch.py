"""Waiting for jobs to change. One subscription a process wakes every request that waits."""

import asyncio
import time
from collections import defaultdict
from collections.abc import AsyncIterator, Awaitable, Callable, Iterator
from contextlib import contextmanager, suppress

import orjson
from redis import RedisError

from equator_app.api.schemas import job_json
from equator_worker.store.jobs import Jobs, Record, UnknownJob

# A notice can be missed while the subscription reconnects, so waiters also look for themselves.
_LOOK_SECONDS = 1.0
_KEEP_ALIVE_SECONDS = 10


class Watch:
    def __init__(self, jobs: Jobs, on_change: Callable[[str], None]) -> None:
        self._jobs, self._on_change = jobs, on_change
        self._waiters: defaultdict[str, set[asyncio.Event]] = defaultdict(set)
        self._closing = False

    async def listen(self) -> None:
        while True:
            with suppress(RedisError):
                async for job_id in self._jobs.changes():
                    self._on_change(job_id)
                    for waiter in self._waiters.get(job_id, ()):
                        waiter.set()
            await asyncio.sleep(0.5)

    def close(self) -> None:
        """End every wait and stream now, so that the process can leave promptly."""
        self._closing = True
        for waiters in self._waiters.values():
            for waiter in waiters:
                waiter.set()

    @contextmanager
    def _watching(self, job_id: str) -> Iterator[Callable[[float], Awaitable[None]]]:
        changed = asyncio.Event()

        async def pause(seconds: float) -> None:
            with suppress(TimeoutError):
                async with asyncio.timeout(min(seconds, _LOOK_SECONDS)):
                    await changed.wait()
            changed.clear()

        self._waiters[job_id].add(changed)
        try:
            yield pause
        finally:
            self._waiters[job_id].discard(changed)
            if not self._waiters[job_id]:
                del self._waiters[job_id]

    async def until_ended(
        self, owner: str, job_id: str, seconds: float, abandoned: Callable[[], Awaitable[bool]]
    ) -> Record:
        """The job once it has ended, or as it is after `seconds`."""
        deadline = time.monotonic() + seconds
        with self._watching(job_id) as pause:
            while True:
                record = await self._jobs.read(owner, job_id)
                left = deadline - time.monotonic()
                if record.ended or left <= 0 or self._closing or await abandoned():
                    return record
                await pause(left)

    async def events(self, owner: str, record: Record) -> AsyncIterator[bytes]:
        """Server-sent events for a job, from how it stands in `record` to its end."""
        with self._watching(record.id) as pause:
            yield _status(record)
            spoke = time.monotonic()
            while not (record.ended or self._closing):
                before = record
                try:
                    with suppress(RedisError):
                        record = await self._jobs.read(owner, record.id)
                except UnknownJob:
                    yield _event(b"deleted", orjson.dumps({"id": record.id}))
                    return
                news = _news(before, record)
                if news or time.monotonic() > spoke + _KEEP_ALIVE_SECONDS:
                    yield news or b": still here\n\n"
                    spoke = time.monotonic()
                if not record.ended:
                    await pause(_LOOK_SECONDS)


def _news(before: Record, now: Record) -> bytes:
    status = _status(now) if now.status != before.status else b""
    figures = now.fields.get("progress")
    fresh = figures and figures != before.fields.get("progress")
    progress = _event(b"progress", figures) if figures and fresh else b""
    # A final status is the stream's last word.
    return progress + status if now.ended else status + progress


def _status(record: Record) -> bytes:
    return _event(b"status", orjson.dumps(job_json(record)))


def _event(name: bytes, data: bytes) -> bytes:
    return b"event: %b\ndata: %b\n\n" % (name, data)
