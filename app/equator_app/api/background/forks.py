"""A process is forked for each big task, so that its memory goes back when it ends.

They come from a copy of the API made before it has threads or clients, and so start with
everything loaded. Bulk data passes in unnamed files.
"""

import gc
import os
import signal
import socket
import time
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from multiprocessing import Pipe
from multiprocessing.connection import Connection
from typing import IO, Any, TypeVar

from equator.model.errors import InvalidInput
from equator_app.api.problems import NO_DISK, NO_MEMORY, Refusal
from equator_worker import logs, processes
from equator_worker.settings import Settings

T = TypeVar("T")
Task = Callable[..., tuple[T, bytes]]


class Forks:
    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self._orders, theirs = socket.socketpair()
        with theirs:
            self._forker = processes.fork(partial(_fork_on_order, theirs), signal.SIGKILL)

    @property
    def available(self) -> bool:
        try:
            return os.waitpid(self._forker, os.WNOHANG)[0] == 0
        except ChildProcessError:
            return False

    def run(self, task: Task[T], source: IO[bytes], sink: IO[bytes], arguments: Any) -> T:
        """Call `task(source's bytes, *arguments)` in a fork, which writes its bytes to `sink`."""
        ours, theirs = Pipe()
        with ours:
            try:
                with theirs:
                    files = [theirs.fileno(), source.fileno(), sink.fileno()]
                    source.flush()
                    socket.send_fds(self._orders, [b"!"], files)
                fork = ours.recv()
                ours.send((task, arguments))
            except (EOFError, ConnectionError):
                raise Refusal(
                    503, "No process could be started for this request. Try again."
                ) from None
            outcome: T | Exception = self._watch(fork, ours)
        if isinstance(outcome, Exception):
            raise outcome
        return outcome

    def _watch(self, fork: int, pipe: Connection) -> Any:
        settings = self._settings
        deadline = time.monotonic() + settings.max_request_seconds
        while not pipe.poll(0.02):
            if processes.resident_bytes(fork) > settings.max_memory_bytes:
                excess = f"memory than {settings.limit('max_memory_bytes')}"
            elif time.monotonic() > deadline:
                excess = f"time than {settings.limit('max_request_seconds')}"
            else:
                continue
            with suppress(ProcessLookupError):
                os.kill(fork, signal.SIGKILL)
            return Refusal(413, f"The request needs more {excess}.")
        try:
            return pipe.recv()
        except (EOFError, ConnectionError):
            return Refusal(413, NO_MEMORY)


def _fork_on_order(orders: socket.socket) -> None:
    signal.signal(signal.SIGCHLD, signal.SIG_IGN)
    # Collecting while a task builds millions of rows would double its time, and it is soon over.
    gc.disable()
    while files := socket.recv_fds(orders, 1, 3)[1]:
        with suppress(OSError):
            processes.fork(partial(_help, *files), signal.SIGKILL)
        for descriptor in files:
            os.close(descriptor)


def _help(channel: int, source: int, sink: int) -> None:
    processes.step_aside()
    pipe = Connection(channel)
    pipe.send(os.getpid())
    task, arguments = pipe.recv()
    try:
        os.lseek(source, 0, os.SEEK_SET)
        result, output = task(os.fdopen(source, "rb").read(), *arguments)
        _write(sink, output)
        pipe.send(result)
    except (InvalidInput, Refusal, MemoryError) as error:
        pipe.send(error)
    except Exception as error:
        logs.crash("helper_crashed", error)
        pipe.send(RuntimeError())


def _write(sink: int, output: bytes) -> None:
    try:
        with os.fdopen(sink, "wb") as file:
            file.write(output)
    except OSError:
        raise Refusal(507, NO_DISK) from None
