"""Strategies kept ready to sample. The store is still asked, each time, whether to serve one."""

import asyncio
import time
from collections import OrderedDict

from starlette.concurrency import run_in_threadpool

from equator_app.api.answers import Sampler, load_strategy
from equator_worker.store.jobs import Jobs
from equator_worker.store.layout import unpacked_size

# Counted as JSON; a loaded strategy takes about ten times as much.
_CACHE_BYTES = 24 << 20
_SMALLEST_ENTRY = 4 << 10


class Loaded:
    def __init__(self, packed: bytes, finished: bytes) -> None:
        self.packed, self.finished = packed, finished
        self.size = unpacked_size(packed)
        self.strategy = load_strategy(packed)
        self.sampler = Sampler(self.strategy)
        self.entries_a_draw = sum(min(1, row["marginal"]) for row in self.strategy.marginals())
        self.seconds_a_draw = self._time_a_draw()

    def _time_a_draw(self) -> float:
        # A component's first draw prepares it, so time the same draws a second time.
        self.sampler.json(8, seed=0)
        began = time.thread_time()
        self.sampler.json(8, seed=0)
        return max((time.thread_time() - began) / 8, 2e-6 + 1e-7 * self.entries_a_draw)


class Strategies:
    def __init__(self, jobs: Jobs) -> None:
        self._jobs = jobs
        self._loaded: OrderedDict[str, Loaded] = OrderedDict()
        self._loading: dict[str, asyncio.Task[Loaded]] = {}
        self._bytes = 0

    async def get(self, job_id: str, finished: bytes) -> Loaded:
        """A failover can have a job solved again, so when it ended tells which strategy it has."""
        if (loaded := self._loaded.get(job_id)) and loaded.finished == finished:
            self._loaded.move_to_end(job_id)
            return loaded
        # A whole shift may ask at once; one of them loads it.
        if job_id not in self._loading:
            self._loading[job_id] = asyncio.create_task(self._load(job_id, finished))
        return await asyncio.shield(self._loading[job_id])

    async def _load(self, job_id: str, finished: bytes) -> Loaded:
        try:
            loaded = await run_in_threadpool(Loaded, await self._jobs.strategy(job_id), finished)
        finally:
            del self._loading[job_id]
        self.forget(job_id)
        self._loaded[job_id] = loaded
        self._bytes += loaded.size + _SMALLEST_ENTRY
        while self._bytes > _CACHE_BYTES and len(self._loaded) > 1:
            self.forget(next(iter(self._loaded)))
        return loaded

    def forget(self, job_id: str) -> None:
        if loaded := self._loaded.pop(job_id, None):
            self._bytes -= loaded.size + _SMALLEST_ENTRY
