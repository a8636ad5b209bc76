"""Rounds of tasks on several threads, with an outcome that does not depend on how many."""

import os
from collections.abc import Callable, Sequence
from concurrent.futures import Future, ThreadPoolExecutor, wait
from typing import Any, Self

from equator.numerics.clock import Clock

Task = Callable[[Clock], Any]


def cores() -> int:
    """Those that this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class Crew:
    """A round's tasks share nothing that they change, and each ends by its own count of work.

    Only the calling thread reads the solve's clock, so a user's `should_stop` is called there.
    """

    def __init__(self, threads: int | None, clock: Clock) -> None:
        self.clock, self._threads = clock, threads or cores()
        self._pool = ThreadPoolExecutor(self._threads, "equator-plan")
        self._seen: set[object] = set()
        self._leave = False

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: object) -> None:
        self._leave = True
        self._pool.shutdown(cancel_futures=True)

    def run(self, tasks: Sequence[Task], brief: bool = False) -> list[Any]:
        """Their results, in order. `brief` ones are not worth waking a thread for."""
        # A task's first run may compile, and the clock can allow for that only on this thread.
        kinds = {type(task) for task in tasks}
        alone = brief or min(self._threads, len(tasks)) == 1 or not kinds <= self._seen
        self._seen |= kinds
        stop = self.clock.expired if alone else lambda: self._leave
        clocks = [Clock(self.clock.deadline, stop) for _ in tasks]
        if alone:
            results = [task(clock) for task, clock in zip(tasks, clocks, strict=True)]
        else:
            results = self._gather(list(map(self._pool.submit, tasks, clocks)))
        for clock in clocks:
            self.clock.work += clock.work
            self.clock.troubled |= clock.troubled
        return results

    def _gather(self, futures: list[Future[Any]]) -> list[Any]:
        while wait(futures, 0.02).not_done:
            self._leave = self.clock.expired()
        return [future.result() for future in futures]
