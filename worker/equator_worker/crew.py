"""A crew of workers: load the solver once, fork them, and replace any that die."""

import fcntl
import gc
import os
import signal
import time
import zlib

from equator_worker import logs, processes
from equator_worker.settings import Settings
from equator_worker.slots import LongSlots

_LEAVE_SECONDS = 4


def run(settings: Settings, count: int) -> None:
    """Run `count` workers, and one more for small jobs, until a signal says to stop."""
    _load_solver()
    from equator_worker.runner import Runner

    slots = LongSlots(count)
    threads = settings.max_threads or max(1, processes.cores() // count)
    # The collector would otherwise write to, and so copy, every page that the forks share.
    gc.freeze()
    leaving = processes.StopSignal()
    logs.event("workers_ready", workers=count, threads=threads)
    workers: set[int] = set()
    while not leaving:
        while len(workers) <= count:
            workers.add(
                processes.fork(lambda: Runner(settings, slots, threads).run(), signal.SIGTERM)
            )
        time.sleep(0.2)
        for pid in _reap(workers):
            if not leaving:
                logs.warning("worker_died", worker=pid)
    _dismiss(workers)


def _load_solver() -> None:
    """Compile the kernels, or read them from the cache. One process compiles; others wait."""
    processes.prepare_numerics()
    # Each installation has its own cache, and need not wait for another's.
    installation = zlib.crc32(os.fsencode(__file__))
    with (processes.private_folder() / f"compile-{installation:08x}.lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        from equator.solving import warm_up

        warm_up()


def _reap(workers: set[int]) -> set[int]:
    ended = {pid for pid in workers if os.waitpid(pid, os.WNOHANG)[0]}
    workers -= ended
    return ended


def _dismiss(workers: set[int]) -> None:
    for pid in workers:
        os.kill(pid, signal.SIGTERM)
    deadline = time.monotonic() + _LEAVE_SECONDS
    while workers and time.monotonic() < deadline:
        time.sleep(0.02)
        _reap(workers)
    for pid in workers:
        os.kill(pid, signal.SIGKILL)
        os.waitpid(pid, 0)
