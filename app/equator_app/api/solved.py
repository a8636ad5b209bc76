"""Work on a solved job's strategy, done where its size says that it should be."""

import tempfile
from dataclasses import dataclass
from typing import Any, TypeVar

from fastapi import Request

from equator_app.api.answers import load_strategy
from equator_app.api.background import offload
from equator_app.api.background.forks import Task
from equator_app.api.problems import Refusal
from equator_app.api.service import Service, service_of
from equator_app.api.strategies import Loaded

T = TypeVar("T")

# Weights for `offload`: of a second's drawing, and of an entry in a table or on a map.
SECOND, ENTRY = 30e6, 60


@dataclass(slots=True)
class Solved:
    service: Service
    owner: str
    id: str
    loaded: Loaded

    def drawing(self, count: int) -> float:
        """The weight of so many draws."""
        return count * self.loaded.seconds_a_draw * SECOND

    async def run(
        self, weight: float, task: Task[T], *arguments: Any, with_body: bool = False
    ) -> tuple[T, offload.Output]:
        """Call `task(the job's packed body or b"", its strategy, *arguments)`."""
        service = self.service
        with tempfile.SpooledTemporaryFile(offload.LIGHT) as body:
            if with_body:
                weight += int(await service.jobs.field(self.id, "game_bytes"))
                with service.large_requests.held(self.owner):
                    async for chunk in service.jobs.body(self.id):
                        body.write(chunk)
            if weight <= offload.LIGHT:
                work: tuple[Any, ...] = task, body, self.loaded.strategy
            else:
                work = _loading_first, body, self.loaded.packed, task
            return await service.answers.run(self.owner, weight, *work, *arguments)


def _loading_first(body: bytes, packed: bytes, task: Task[T], *arguments: Any) -> tuple[T, bytes]:
    return task(body, load_strategy(packed), *arguments)


async def solved_job(request: Request, job_id: str) -> Solved:
    service, owner = service_of(request), request.scope["owner"]
    status, finished = await service.jobs.status(owner, job_id)
    if status != "succeeded":
        raise Refusal(409, f"The job has no strategy, as its status is {status}.")
    return Solved(service, owner, job_id, await service.strategies.get(job_id, finished))
