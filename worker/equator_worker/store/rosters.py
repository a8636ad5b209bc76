"""The store as the roster routes use it. An entry is JSON that only they read."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import orjson

from equator_worker.store import layout
from equator_worker.store.jobs import UnknownJob
from equator_worker.store.script import ADMITTING_SCRIPT


class Slot(NamedTuple):
    """A date, as in 2027-01-04, and a shift unless the entry is for the whole day."""

    date: str
    shift: str | None

    @property
    def field(self) -> str:
        return f"{self.date} {self.shift or ''}"


class Rosters:
    """The caller has checked that the job is its owner's, and has succeeded."""

    def __init__(self, redis: Any) -> None:
        self._redis = redis
        self._admit = redis.register_script(ADMITTING_SCRIPT)

    async def slots(self, job_id: str) -> set[Slot]:
        fields = await self._redis.hkeys(layout.roster_key(job_id))
        return {Slot(field[:10].decode(), field[11:].decode() or None) for field in fields}

    async def read(self, job_id: str, slots: Sequence[Slot]) -> dict[Slot, bytes]:
        fields = [slot.field for slot in slots]
        entries = await self._redis.hmget(layout.roster_key(job_id), fields) if slots else []
        if None in entries:
            raise UnknownJob
        return dict(zip(slots, entries, strict=True))

    async def add(self, job_id: str, entries: Mapping[Slot, bytes], most: int) -> bool:
        """Keep the entries of slots that have none, or nothing if that would make over `most`."""
        fields = orjson.dumps({slot.field: entry.decode() for slot, entry in entries.items()})
        return bool(await self._admit(args=["add_entries", job_id, fields, most]))

    async def replace(self, job_id: str, slot: Slot, old: bytes, new: bytes) -> None:
        """Replace an entry, unless someone else has since it was read."""
        await self._admit(args=["replace_entry", job_id, slot.field, old, new])
