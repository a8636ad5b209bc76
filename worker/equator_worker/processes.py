"""What every process of the service needs from the operating system."""

import ctypes
import os
import signal
import sys
import tempfile
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

import psutil

from equator_worker import logs
from equator_worker.settings import SetupError

_PR_SET_PDEATHSIG = 1
STOP_SIGNALS = (signal.SIGINT, signal.SIGTERM, signal.SIGHUP)


def cores() -> int:
    """The cores that this process may use, within its container's quota if it has one."""
    count = len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count() or 1
    with suppress(OSError, ValueError):
        quota, period = map(int, Path("/sys/fs/cgroup/cpu.max").read_text().split())
        count = min(count, -(-quota // period))
    return count


def prepare_numerics() -> None:
    """Set up the libraries that we or our children will import: one core each."""
    for name in ("OMP", "OPENBLAS", "MKL", "NUMBA"):
        os.environ.setdefault(f"{name}_NUM_THREADS", "1")


def die_with(parent: int, sig: signal.Signals) -> None:
    """Have this process get a signal when its parent ends, even by kill -9."""

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(0.2)
        os.kill(os.getpid(), sig)

    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, int(sig))
        if os.getppid() != parent:
            os.kill(os.getpid(), sig)
    else:
        threading.Thread(target=watch, daemon=True).start()


def fork(main: Callable[[], None], orphaned: signal.Signals) -> int:
    """Run `main` in a copy of this process, which gets the signal `orphaned` if we end first."""
    parent = os.getpid()
    # Held back until the child has dropped our handlers, which would swallow them.
    mask = signal.pthread_sigmask(signal.SIG_BLOCK, STOP_SIGNALS)
    if child := os.fork():
        signal.pthread_sigmask(signal.SIG_SETMASK, mask)
        return child
    code = 1
    try:
        # Ctrl-C goes to the terminal's group; children stop when, and as, their parent says.
        os.setpgrp()
        for sig in STOP_SIGNALS:
            signal.signal(sig, signal.SIG_DFL)
        signal.pthread_sigmask(signal.SIG_SETMASK, mask)
        die_with(parent, orphaned)
        main()
        code = 0
    except BaseException as error:
        logs.crash("process_crashed", error)
    finally:
        os._exit(code)


def step_aside() -> None:
    """Give way to the API and the store: less of the processor, and first to go if memory does."""
    os.nice(5)
    with suppress(OSError):
        Path("/proc/self/oom_score_adj").write_text("1000")


def resident_bytes(pid: int) -> int:
    try:
        return psutil.Process(pid).memory_info().rss
    except psutil.Error:
        return 0


def private_folder() -> Path:
    """A folder with a short path that only this user can enter."""
    folder = Path(tempfile.gettempdir()) / f"equator-{os.getuid()}"
    folder.mkdir(mode=0o700, exist_ok=True)
    status = folder.lstat()
    if status.st_uid != os.getuid() or status.st_mode & 0o077:
        raise SetupError(f"{folder} is open to other users; remove it, or set TMPDIR")
    return folder


class StopSignal:
    """True once this process has been asked to end."""

    def __init__(self) -> None:
        self._asked = False
        for sig in STOP_SIGNALS:
            # nohup ignores SIGHUP, and means it.
            if sig != signal.SIGHUP or signal.getsignal(sig) != signal.SIG_IGN:
                signal.signal(sig, self._note)

    def _note(self, *_: object) -> None:
        self._asked = True

    def __bool__(self) -> bool:
        return self._asked
