"""The store as the API uses it: submit, read, stop and delete one owner's jobs."""

import asyncio
import hashlib
import re
import secrets
from collections.abc import AsyncIterator
from dataclasses import dataclass
from typing import IO, Any

import orjson
from redis.exceptions import NoPermissionError, OutOfMemoryError

from equator_worker.store import layout
from equator_worker.store.script import ADMITTING_SCRIPT, SCRIPT

FINAL = ("succeeded", "failed", "cancelled")
_ID = re.compile("[0-9a-f]{32}")


class UnknownJob(Exception):
    """No such job, or it is another owner's."""


class Refused(Exception):
    """A job was not stored. The one argument says why: reused, crowded or torn."""


@dataclass(frozen=True)
class Submission:
    """A valid job, but for its body. `solver`, as it was sent, and `summary` are JSON."""

    kind: str
    name: str | None
    solver: str
    summary: str
    time_limit: float
    lane: str
    game_bytes: int
    fingerprint: str
    handover_bytes: int = 0


@dataclass(frozen=True)
class Record:
    id: str
    fields: dict[str, bytes]

    @property
    def status(self) -> str:
        return self.fields["status"].decode()

    @property
    def ended(self) -> bool:
        return self.status in FINAL


@dataclass(frozen=True)
class Census:
    workers: int
    running: int
    waiting: dict[str, int]
    counters: dict[str, float]


def _checked(job_id: str) -> str:
    """Text from a URL becomes part of a key only if it could be an id."""
    if not _ID.fullmatch(job_id):
        raise UnknownJob
    return job_id


class Jobs:
    def __init__(self, redis: Any) -> None:
        self._redis = redis
        self._script = self._redis.register_script(SCRIPT)
        self._admit = self._redis.register_script(ADMITTING_SCRIPT)
        self._unsent: dict[str, asyncio.Task[Any]] = {}

    async def _step(self, *arguments: Any) -> Any:
        return await self._script(args=arguments)

    async def submit(
        self, owner: str, job: Submission, body: IO[bytes], key: str | None, most_waiting: int
    ) -> Record:
        """Store and queue a job in one step, or return the job that `key` has already made.

        `body` begins with the job's handover, if it has one.
        """
        job_id = secrets.token_hex(16)
        record = {
            "owner": owner,
            "kind": job.kind,
            "name": orjson.dumps(job.name).decode(),
            "solver": job.solver,
            "summary": job.summary,
            "time_limit": job.time_limit,
            "lane": job.lane,
            "game_bytes": job.game_bytes,
            "secret": secrets.token_hex(32),
        }
        if key is not None:
            record["idempotency"] = hashlib.sha256(f"{owner} {key}".encode()).hexdigest()
            record["fingerprint"] = job.fingerprint
        outcome, *stored = await self._store(job_id, record, body, job.handover_bytes, most_waiting)
        if not stored:
            raise Refused(outcome.decode())
        return Record(stored[0].decode(), layout.pairs(stored[1]))

    async def _store(
        self, job_id: str, record: dict[str, Any], body: IO[bytes], handover: int, most_waiting: int
    ) -> Any:
        try:
            for place, start in enumerate(range(0, handover, layout.CHUNK)):
                chunk = body.read(min(layout.CHUNK, handover - start))
                await self._admit(args=["hand_over", job_id, place, chunk])
                record["handover"] = place + 1
            chunks, last = 1, body.read(layout.CHUNK)
            while following := body.read(layout.CHUNK):
                await self._admit(args=["stage", job_id, chunks - 1, last])
                chunks, last = chunks + 1, following
            fields = orjson.dumps(record)
            return await self._admit(args=["submit", job_id, fields, most_waiting, chunks, last])
        except OutOfMemoryError:
            await self._redis.unlink(layout.body_key(job_id), layout.handover_key(job_id))
            raise

    async def read(self, owner: str, job_id: str) -> Record:
        fields = await self._redis.hgetall(layout.job_key(_checked(job_id)))
        if fields.get(b"owner") != owner.encode():
            raise UnknownJob
        return Record(job_id, {name.decode(): value for name, value in fields.items()})

    async def status(self, owner: str, job_id: str) -> tuple[str, bytes]:
        """The job's status, and when it ended if it has.

        Callers that ask together share a read, which is sent after the last of them asks.
        """
        if job_id not in self._unsent:
            self._unsent[job_id] = asyncio.create_task(self._read_status(_checked(job_id)))
        found, status, finished = await asyncio.shield(self._unsent[job_id])
        if found != owner.encode():
            raise UnknownJob
        return status.decode(), finished or b""

    async def _read_status(self, job_id: str) -> Any:
        del self._unsent[job_id]
        return await self._redis.hmget(layout.job_key(job_id), ["owner", "status", "finished"])

    async def field(self, job_id: str, name: str) -> bytes:
        if (value := await self._redis.hget(layout.job_key(job_id), name)) is None:
            raise UnknownJob
        return bytes(value)

    async def page(
        self, owner: str, status: str | None, cursor: str | None, size: int
    ) -> tuple[list[Record], str | None]:
        before = f"({cursor}" if cursor else "+inf"
        more, *rows = await self._step("page", owner, status or "all", before, size)
        records = [Record(job_id.decode(), layout.pairs(fields)) for job_id, fields in rows]
        return records, records[-1].fields["created"].decode() if more else None

    async def body(self, job_id: str) -> AsyncIterator[bytes]:
        """The gzipped body, chunk by chunk."""
        key = layout.body_key(job_id)
        for place in range(max(1, await self._redis.llen(key))):
            if (chunk := await self._redis.lindex(key, place)) is None:
                raise UnknownJob
            yield chunk

    async def body_size(self, job_id: str) -> int:
        """Once unpacked. The last chunk may be shorter than the figure that ends it."""
        if not (chunks := await self._redis.lrange(layout.body_key(job_id), -2, -1)):
            raise UnknownJob
        return layout.unpacked_size(b"".join(chunks))

    async def strategy(self, job_id: str) -> bytes:
        """The gzipped strategy."""
        if (packed := await self._redis.get(layout.strategy_key(job_id))) is None:
            raise UnknownJob
        return bytes(packed)

    async def stop(self, owner: str, job_id: str) -> None:
        await self._step("stop", _checked(job_id), owner)

    async def delete(self, owner: str, job_id: str) -> None:
        # The step cannot say whether the job was there: if its reply is lost, it is sent again.
        await self.status(owner, job_id)
        await self._step("delete", job_id, owner)

    async def expire(self, seconds: float) -> int:
        """Remove some of the jobs that ended over `seconds` ago, and say how many."""
        return int(await self._step("expire", seconds))

    async def tick(self) -> list[str]:
        """Take back the jobs of workers that have gone silent, and say which."""
        return [job_id.decode() for job_id in await self._step("tick")]

    async def census(self) -> Census:
        workers, running, waiting, counters = await self._step("census")
        lanes = dict(zip(layout.LANES, waiting, strict=True))
        figures = {name: float(value) for name, value in layout.pairs(counters).items()}
        return Census(workers, running, lanes, figures)

    async def memory(self) -> tuple[int, int] | None:
        """The bytes that the store uses and its limit (0 for none), if we may ask."""
        try:
            info = await self._redis.info("memory")
        except NoPermissionError:
            return None
        return info["used_memory"], info.get("maxmemory", 0)

    async def changes(self) -> AsyncIterator[str]:
        """The id of each job as it changes, until the connection breaks or the primary moves."""
        async with self._redis.pubsub(ignore_subscribe_messages=True) as channel:
            await channel.subscribe(layout.CHANNEL)
            while not channel.connection.outdated:
                if message := await channel.get_message(timeout=1):
                    yield message["data"].decode()
