"""One job, as the work horse runs it: a body in, messages out. It never touches the store."""

import time
from collections.abc import Callable

import orjson

from equator.job import Job, parse_job
from equator.model.collector import collector_paused
from equator.model.errors import InvalidInput, Stopped
from equator.solving import Progress, solve_job
from equator_worker import handover, logs
from equator_worker.store.layout import pack

# A message is one of these bytes and then its text. All but the first three end the job.
SEARCHING, FOUND, SAVING = b"p", b"P", b"s"
SOLVED, STOPPED, INVALID, NO_MEMORY, CRASHED = b"R", b"X", b"I", b"M", b"C"


def solve(
    body: bytes, threads: int, send: Callable[[bytes], None], should_stop: Callable[[], bool]
) -> None:
    """Solve a stored body, sending progress on the way and then how it ended."""
    try:
        _solve(body, threads, send, should_stop)
    except Stopped:
        send(STOPPED)
    except InvalidInput as error:
        send(INVALID + str(error).encode())
    except MemoryError:
        send(NO_MEMORY)
    except Exception as error:
        logs.crash("solver_crashed", error)
        send(CRASHED + f"{type(error).__name__}: {error}"[:500].encode(errors="replace"))


def read_job(body: bytes, threads: int) -> Job:
    """A job may ask for fewer threads than the worker's share, but not for more."""
    with collector_paused():
        data = handover.read(body)
        solver = data.setdefault("solver", {})
        solver["threads"] = min(threads, solver.get("threads") or threads)
        return parse_job(data)


def _solve(
    body: bytes, threads: int, send: Callable[[bytes], None], should_stop: Callable[[], bool]
) -> None:
    def report(progress: Progress) -> None:
        kind = SEARCHING if progress.value is None else FOUND
        send(kind + progress.model_dump_json().encode())

    started = time.monotonic()
    report(Progress(stage="reading", value=None, bound=None, seconds=0))
    job = read_job(body, threads)
    solution = solve_job(job, on_progress=report, should_stop=should_stop, started=started)
    send(SAVING)
    result = solution.result
    last = Progress(stage="done", value=result.value, bound=result.bound, seconds=result.seconds)
    parts = [repr(float(result.gap)), last.model_dump_json(), result.model_dump_json()]
    strategy = pack(orjson.dumps(solution.strategy.to_json()))
    # Sent from here, because freeing a huge game on the way out takes most of a second.
    send(SOLVED + "\n".join(parts).encode() + b"\n" + strategy)
