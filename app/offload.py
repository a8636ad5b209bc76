"""Work that would hold up the event loop, done in a thread or, if it is big, in a helper process.

A helper is forked for one task from a server that has imported everything, so its memory goes back
when it ends, and running out of it ends that request alone. Bulk data passes in unnamed files.
"""

import asyncio
import io
import multiprocessing
import os
import tempfile
import threading
from collections.abc import Callable
from multiprocessing.connection import Connection
from multiprocessing.reduction import DupFd
from typing import IO, Any, TypeVar

from starlette.concurrency import run_in_threadpool

from app.problems import Refusal
from app.quotas import Quota
from equator.errors import InvalidInput
from worker import logs, processes
from worker.settings import Settings

T = TypeVar("T")
Task = Callable[..., tuple[T, bytes]]

# A task's weight is the bytes of JSON that take as long to read: about 30 of them a microsecond.
LIGHT = 64 << 10
MEDIUM = 4 << 20

_NO_MEMORY = "The request needs more memory than this machine could give it."
_forks = multiprocessing.get_context("forkserver")
_forks.set_forkserver_preload(["app.preload"])


class Helpers:
    """Two helpers for medium tasks and two for heavy ones, so neither waits for the other."""

    def __init__(self, settings: Settings, quota: Quota) -> None:
        self._settings, self._quota = settings, quota
        self._medium, self._heavy = asyncio.Semaphore(2), asyncio.Semaphore(2)

    async def run(
        self, owner: str, weight: float, task: Task[T], source: IO[bytes], *arguments: Any
    ) -> tuple[T, IO[bytes]]:
        """Call `task(source's bytes, *arguments)`. The bytes that it returns come as a file."""
        source.seek(0)
        if weight <= LIGHT:
            result, output = await run_in_threadpool(lambda: task(source.read(), *arguments))
            return result, io.BytesIO(output)
        with self._quota.held(owner):
            async with self._medium if weight <= MEDIUM else self._heavy:
                return await run_in_threadpool(self._delegate, task, source, arguments)

    def _delegate(self, task: Task[T], source: IO[bytes], arguments: Any) -> tuple[T, IO[bytes]]:
        sink = tempfile.TemporaryFile()  # noqa: SIM115 (the caller's to close)
        ours, theirs = _forks.Pipe(duplex=False)
        helper = _forks.Process(
            target=_help, args=(theirs, _Shared(source), _Shared(sink), task, arguments)
        )
        helper.start()
        theirs.close()
        try:
            outcome = self._await(ours, helper.pid or 0)
        finally:
            helper.kill()
            helper.join()
            helper.close()
            ours.close()
        if isinstance(outcome, Exception):
            sink.close()
            raise outcome
        sink.seek(0)
        return outcome, sink

    def _await(self, pipe: Connection, pid: int) -> Any:
        for _ in range(int(self._settings.max_request_seconds / 0.02)):
            if pipe.poll(0.02):
                try:
                    return pipe.recv()
                except EOFError:
                    return Refusal(413, _NO_MEMORY)
            if processes.resident_bytes(pid) > self._settings.max_memory_bytes:
                limit = self._settings.limit("max_memory_bytes")
                return Refusal(413, f"The request needs more memory than {limit}.")
        limit = self._settings.limit("max_request_seconds")
        return Refusal(413, f"The request needs more time than {limit}.")


class _Shared:
    """An open file that arrives in the helper as a descriptor of its own."""

    def __init__(self, file: IO[bytes]) -> None:
        self._descriptor = file.fileno()
        file.flush()

    def __reduce__(self) -> tuple[Any, ...]:
        return _reopen, (DupFd(self._descriptor),)


def _reopen(descriptor: Any) -> IO[bytes]:
    return os.fdopen(descriptor.detach(), "r+b")


def _help(pipe: Connection, source: IO[bytes], sink: IO[bytes], task: Task[T], rest: Any) -> None:
    processes.step_aside()
    threading.Thread(target=_leave_with_the_api, daemon=True).start()
    try:
        source.seek(0)
        result, output = task(source.read(), *rest)
        sink.write(output)
        sink.flush()
        pipe.send(result)
    except (InvalidInput, Refusal) as error:
        pipe.send(error)
    except MemoryError:
        pipe.send(Refusal(413, _NO_MEMORY))
    except Exception as error:
        logs.crash("helper_crashed", error)
        pipe.send(RuntimeError())


def _leave_with_the_api() -> None:
    if api := multiprocessing.parent_process():
        api.join()
        os._exit(1)
