"""The store as a worker uses it: claim a job, keep hold of it, and settle it."""

from dataclasses import dataclass
from typing import Any

import orjson
from redis import Redis

from equator_worker.store import layout
from equator_worker.store.script import SCRIPT


@dataclass(frozen=True)
class Ending:
    """How a try ended: a name among `endings` in lua/attempts.lua, and what that takes."""

    name: str
    cause: str | None = None
    details: tuple[object, ...] = ()

    @classmethod
    def succeed(cls, result: bytes, progress: bytes, strategy: bytes, gap: float) -> "Ending":
        return cls("succeed", None, (result, progress, strategy, gap))

    @classmethod
    def fail(cls, cause: str, message: str) -> "Ending":
        """For a fault that another try would meet again."""
        return cls("fail", cause, (cause, message))

    @classmethod
    def retry(cls, cause: str, message: str) -> "Ending":
        return cls("retry", cause, (cause, message))


@dataclass(frozen=True)
class Claim:
    """`source` is the key of the job's body, or of its handover."""

    source: bytes
    chunks: int
    time_limit: float


CANCELLED = Ending("cancel", "stopped")
HANDED_BACK = Ending("release", "shutdown")
TOO_SLOW = Ending("release", "moved_to_long_lane", (layout.LONG,))
LOST = Ending("release", "lost")


def live_workers(redis: Any) -> list[str]:
    keys = redis.register_script(SCRIPT)(args=["workers"])
    return [key.decode().removeprefix("rq:worker:") for key in keys]


class Attempts:
    def __init__(self, redis: Redis, worker: str, particulars: dict[str, Any]) -> None:
        """`particulars` are what RQ's tools show of the worker."""
        self._redis: Any = redis
        self._script = redis.register_script(SCRIPT)
        self._worker, self._particulars = worker, orjson.dumps(particulars)

    def _step(self, *arguments: Any) -> Any:
        return self._script(args=arguments)

    def tick(self) -> list[str]:
        """Say that this worker is here, and take back the jobs of those that are not."""
        return [job_id.decode() for job_id in self._step("tick", self._worker, self._particulars)]

    def sign_off(self) -> None:
        self._step("sign_off", self._worker)

    def claim(self, job_id: str) -> Claim | None:
        """Start a try, if the job is waiting."""
        claimed = self._step("claim", job_id, self._worker)
        return Claim(claimed[0], claimed[1], float(claimed[2])) if claimed else None

    def put_back(self, job_id: str) -> None:
        """Return a delivery that was not claimed to the head of its queue."""
        self._step("put_back", job_id)

    def chunk(self, claim: Claim, place: int) -> bytes | None:
        chunk: bytes | None = self._redis.lindex(claim.source, place)
        return chunk

    def beat(self, job_id: str, progress: bytes) -> str:
        """Renew the lease and publish any progress. Returns go, stop or lost."""
        return str(self._step("beat", job_id, self._worker, progress).decode())

    def settle(self, job_id: str, ending: Ending) -> str:
        """End the try. Returns the job's new status, or lost if the job is no longer ours."""
        return str(
            self._step("settle", job_id, self._worker, ending.name, *ending.details).decode()
        )
