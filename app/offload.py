"""Work that would hold up the event loop: done in a thread or, if it is big, in a helper."""

import asyncio
import io
import tempfile
from typing import IO, Any, TypeVar

from starlette.concurrency import run_in_threadpool

from app.helpers import Helpers, Task
from app.quotas import Quota

T = TypeVar("T")

# A task's weight is the bytes of JSON that take as long to read: about 30 of them a microsecond.
LIGHT = 64 << 10
MEDIUM = 4 << 20


class Offload:
    """Two helpers for medium tasks and two for heavy ones, so that neither waits for the other."""

    def __init__(self, helpers: Helpers, quota: Quota) -> None:
        self._helpers, self._quota = helpers, quota
        self._medium, self._heavy = asyncio.Semaphore(2), asyncio.Semaphore(2)

    async def run(
        self, owner: str, weight: float, task: Task[T], source: IO[bytes], *arguments: Any
    ) -> tuple[T, IO[bytes]]:
        """Call `task(source's bytes, *arguments)`. The bytes that it returns come as a file."""
        if weight <= LIGHT:
            source.seek(0)
            result, output = await run_in_threadpool(task, source.read(), *arguments)
            return result, io.BytesIO(output)
        with self._quota.held(owner):
            async with self._medium if weight <= MEDIUM else self._heavy:
                sink = tempfile.TemporaryFile()  # noqa: SIM115 (the caller's to close)
                try:
                    result = await run_in_threadpool(
                        self._helpers.run, task, source, sink, arguments
                    )
                except BaseException:
                    sink.close()
                    raise
        sink.seek(0)
        return result, sink
