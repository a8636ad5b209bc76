"""Work that would hold up the event loop: done in a thread or, if it is big, in a fork."""

import asyncio
import io
import tempfile
from contextlib import ExitStack
from typing import IO, Any, NamedTuple, TypeVar

from starlette.concurrency import run_in_threadpool

from equator_app.api.background.forks import Forks, Task
from equator_app.api.background.quotas import Quota

T = TypeVar("T")

# A task's weight is the bytes of JSON that take as long to read: about 30 of them a microsecond.
LIGHT = 64 << 10
MEDIUM = 4 << 20


class Output(NamedTuple):
    """A task's bytes. They count against the key's quota until `held` is closed."""

    file: IO[bytes]
    held: ExitStack


class Offload:
    """Two forks for medium tasks and two for heavy ones, so that neither waits for the other."""

    def __init__(self, forks: Forks, quota: Quota) -> None:
        self._forks, self._quota = forks, quota
        self._medium, self._heavy = asyncio.Semaphore(2), asyncio.Semaphore(2)

    async def run(
        self, owner: str, weight: float, task: Task[T], source: IO[bytes], *arguments: Any
    ) -> tuple[T, Output]:
        """Call `task(source's bytes, *arguments)`. It returns a result and some bytes."""
        if weight <= LIGHT:
            source.seek(0)
            result, output = await run_in_threadpool(task, source.read(), *arguments)
            return result, Output(io.BytesIO(output), ExitStack())
        with ExitStack() as held:
            held.enter_context(self._quota.held(owner))
            async with self._medium if weight <= MEDIUM else self._heavy:
                sink = held.enter_context(tempfile.TemporaryFile())
                result = await run_in_threadpool(self._forks.run, task, source, sink, arguments)
            sink.seek(0)
            return result, Output(sink, held.pop_all())
