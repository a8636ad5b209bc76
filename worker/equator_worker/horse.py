"""The work horse: the process that solves, so that a crash or a kill costs only that process.

A horse is forked from a worker that has loaded every kernel. It is kept for the next job after a
quick one, since forking and touching its pages costs more than a small game does to solve.
"""

import gc
import mmap
import os
import select
import signal
from contextlib import suppress
from multiprocessing import Pipe
from multiprocessing.connection import Connection

import psutil

from equator_worker import processes, task


class Horse:
    def __init__(self, threads: int) -> None:
        self._threads = threads
        self._pipe, theirs = Pipe()
        # Shared memory, because solvers ask whether to stop in their inner loops.
        self._stop = mmap.mmap(-1, 1)
        self.pid = processes.fork(lambda: self._run(theirs), orphaned=signal.SIGKILL)
        theirs.close()
        self._process = psutil.Process(self.pid)
        self._exit: int | None = None

    def _run(self, pipe: Connection) -> None:
        self._pipe.close()
        processes.step_aside()
        # A service manager signals every process at once; the worker hands the job back.
        for sig in processes.STOP_SIGNALS:
            signal.signal(sig, signal.SIG_IGN)
        room = select.poll()
        room.register(pipe, select.POLLOUT)

        def send(message: bytes) -> None:
            # A worker that is waiting for the store must not hold the solver up.
            if not message.startswith((task.SEARCHING, task.FOUND)) or room.poll(0):
                pipe.send_bytes(message)

        # By default the collector walks a big game's millions of rows again and again.
        gc.set_threshold(200_000, 50, 1000)
        with suppress(EOFError, ConnectionError):
            while True:
                task.solve(pipe.recv_bytes(), self._threads, send, lambda: self._stop[0] != 0)
                gc.collect()

    def start(self, body: bytes) -> None:
        self._stop[0] = 0
        # A horse that has just died is found out by `message`.
        with suppress(ConnectionError):
            self._pipe.send_bytes(body)

    def ask_to_stop(self) -> None:
        self._stop[0] = 1

    def message(self, timeout: float) -> bytes | None:
        """The next message, if one comes in time. Raises EOFError if the horse has died."""
        try:
            return self._pipe.recv_bytes() if self._pipe.poll(timeout) else None
        except OSError:
            raise EOFError from None

    @property
    def alive(self) -> bool:
        """Whether an idle horse can take a job: a dead one's pipe reads as closed."""
        return self._exit is None and not self._pipe.poll()

    @property
    def resident_bytes(self) -> int:
        return processes.resident_bytes(self.pid)

    @property
    def busy_seconds(self) -> float:
        try:
            return sum(self._process.cpu_times()[:2])
        except psutil.Error:
            return 0

    def kill(self) -> None:
        if self._exit is None:
            with suppress(ProcessLookupError):
                os.kill(self.pid, signal.SIGKILL)

    def bury(self) -> int:
        """Kill the horse and wait for its exit code: minus the signal, if one ended it."""
        self.kill()
        if self._exit is None:
            self._exit = os.waitstatus_to_exitcode(os.waitpid(self.pid, 0)[1])
            self._pipe.close()
        return self._exit
