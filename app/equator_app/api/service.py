"""What one API process holds: the store, its caches and quotas, and its background duties."""

import asyncio
import signal
from collections.abc import AsyncIterator, Awaitable, Callable
from contextlib import asynccontextmanager, suppress

from fastapi import FastAPI, Request
from redis import RedisError

from equator_app.api.background.forks import Forks
from equator_app.api.background.offload import Offload
from equator_app.api.background.quotas import Quota
from equator_app.api.strategies import Strategies
from equator_app.api.watch import Watch
from equator_worker import logs
from equator_worker.settings import Settings
from equator_worker.store.connection import connect_async
from equator_worker.store.jobs import Jobs
from equator_worker.store.rosters import Rosters


class Service:
    def __init__(self, settings: Settings, forks: Forks) -> None:
        self.settings, self._forks = settings, forks
        self._redis = connect_async(settings.redis_url)
        self.jobs, self.rosters = Jobs(self._redis), Rosters(self._redis)
        self.strategies = Strategies(self.jobs)
        self.watch = Watch(self.jobs, on_change=self.strategies.forget)
        self.streams = Quota(settings, "max_streams", "open event streams")
        self.waits = Quota(settings, "max_waits", "requests with `wait`")
        self.large_requests = Quota(settings, "max_large_requests", "large requests in progress")
        # Two sets, so that a roster never queues behind uploads.
        self.uploads = Offload(forks, self.large_requests)
        self.answers = Offload(forks, self.large_requests)

    @asynccontextmanager
    async def lifespan(self, _: FastAPI) -> AsyncIterator[None]:
        tasks = [
            asyncio.create_task(_kept_up(duty)) for duty in (self.watch.listen, self._keep_house)
        ]
        yield
        for task in tasks:
            task.cancel()
        await self._redis.aclose()

    async def _keep_house(self) -> None:
        """Workers take back lost jobs too, but there may be none left."""
        retention = self.settings.retention_seconds
        while self._forks.available:
            with suppress(RedisError):
                for job_id in await self.jobs.tick():
                    logs.warning("job_taken_back", job=job_id)
                while retention and (count := await self.jobs.expire(retention)):
                    logs.event("jobs_expired", count=count)
            await asyncio.sleep(1)
        # Only a new process can fork safely, so leave and let the supervisor start one.
        logs.warning("helpers_lost")
        signal.raise_signal(signal.SIGTERM)


async def _kept_up(duty: Callable[[], Awaitable[None]]) -> None:
    """A task that raised would end in silence, and the process would serve on without it."""
    while True:
        try:
            return await duty()
        except Exception as error:
            logs.crash("duty_crashed", error)
            await asyncio.sleep(1)


def service_of(request: Request) -> Service:
    service: Service = request.app.state.service
    return service
