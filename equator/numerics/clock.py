"""When a solve must end, and how much work it has done."""

import math
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Literal

from numba.core import event

_compiling = event.TimingListener()
event.register("numba:compiler_lock", _compiling)


def now() -> float:
    """Seconds, less those spent compiling, which would eat the first solve's time limit."""
    return time.monotonic() - (_compiling.duration if _compiling.done else 0.0)


class Finished(Exception):
    """The gap is reached, the time is up or the user has said stop."""


@dataclass
class Clock:
    """The deadline and the user's stop, for every loop and native solver to poll.

    `work` counts operations, in units of about a second on one core. Decisions to give up read
    it rather than the time, so that a solve that ends before its deadline repeats exactly.
    `troubled` says that a linear program failed for numerical reasons.
    """

    deadline: float
    should_stop: Callable[[], bool] | None = None
    work: float = 0.0
    troubled: bool = field(default=False, init=False)
    cause: Literal["time_limit", "stopped"] | None = field(default=None, init=False)

    def expired(self) -> bool:
        if self.cause is None:
            if self.should_stop is not None and self.should_stop():
                self.cause = "stopped"
            elif now() >= self.deadline:
                self.cause = "time_limit"
        return self.cause is not None

    @property
    def remaining(self) -> float:
        return max(0.0, self.deadline - now())

    def spend(self, operations: float) -> None:
        self.work += operations * 1e-9

    def with_grace(self, seconds: float) -> "Clock":
        """A clock that runs out that long after this one is first seen to."""
        ends = math.inf

        def overdue() -> bool:
            nonlocal ends
            if self.expired():
                ends = min(ends, now() + seconds)
            return now() >= ends

        return Clock(math.inf, overdue)
