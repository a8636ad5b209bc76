"""Backups that any supported server can take, and give."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import orjson
from redis import RedisError

from equator_worker.settings import SetupError
from equator_worker.store import backup_file, layout, readiness
from equator_worker.store.backup_file import Saved
from equator_worker.store.connection import connect
from equator_worker.store.script import ADMITTING_SCRIPT


def save(url: str, path: Path) -> int:
    """Write every job, each as it stood at one moment, and say how many."""
    readiness.check_readable(url)
    with _open(url, path) as redis:
        # An earlier release would restore the jobs without their rosters, so it must refuse.
        rosters = any(redis.scan_iter(layout.roster_key("?" * 32), count=1000))
        jobs = (_job(redis, job_id, rosters) for job_id in readiness.job_ids(redis))
        version = layout.ROSTER_FORMAT if rosters else layout.FIRST_FORMAT
        return backup_file.write(path, version, filter(None, jobs))


def _job(redis: Any, job_id: str, rosters: bool) -> Saved | None:
    """A full Redis refuses even a transaction that only reads, and none is needed.

    A body never changes, nor does a strategy once its job has succeeded.
    """
    with redis.pipeline(transaction=False) as reads:
        reads.hgetall(layout.job_key(job_id))
        reads.lrange(layout.body_key(job_id), 0, -1)
        reads.get(layout.strategy_key(job_id))
        reads.hgetall(layout.roster_key(job_id))
        reads.exists(layout.job_key(job_id))
        record, chunks, strategy, roster, still_there = reads.execute()
    if not (record and still_there):
        return None
    if record.get(b"status") != b"succeeded":
        strategy, roster = b"", {}
    return Saved(
        job_id, _text(record), b"".join(chunks), strategy, _text(roster) if rosters else {}
    )


def _text(fields: dict[bytes, bytes]) -> dict[str, str]:
    return {name.decode(): value.decode() for name, value in fields.items()}


def load(url: str, path: Path) -> tuple[int, int]:
    """Add the jobs and roster entries that the store lacks. Counts the jobs, new and old."""
    readiness.prepare(url)
    added = present = 0
    with _open(url, path) as redis:
        # A damaged file is found before anything is changed.
        for job in backup_file.read(path):
            _check_roster_fits(redis, job)
        script = redis.register_script(ADMITTING_SCRIPT)
        for job in backup_file.read(path):
            if redis.exists(layout.job_key(job.id)):
                present += 1
            else:
                script(args=["restore", job.id, _revived(job.record), job.body, job.strategy])
                added += 1
            if job.roster:
                script(args=["add_entries", job.id, orjson.dumps(job.roster)])
    return added, present


def _check_roster_fits(redis: Any, job: Saved) -> None:
    """Entries refer to their own strategy, and a job that is solved again may have another."""
    if not (job.roster and redis.exists(layout.job_key(job.id))):
        return
    if redis.get(layout.strategy_key(job.id)) != job.strategy:
        raise SetupError(
            f"job {job.id} has a roster in the backup, but the store has that job without the "
            "strategy that it was drawn from; delete the job, and restore again"
        )


def _revived(record: dict[str, str]) -> bytes:
    """A job that was running is queued again, at the cost of no try."""
    if record.get("status") == "running":
        record["attempts"] = str(max(0, int(record["attempts"]) - 1))
        record.pop("stop", None)
    return orjson.dumps(record)


@contextmanager
def _open(url: str, path: Path) -> Iterator[Any]:
    try:
        with readiness.refusals_explained(), connect(url, timeout=60) as redis:
            yield redis
    except RedisError as error:
        raise SetupError(f"the store failed part of the way: {error}") from None
    except OSError as error:
        raise SetupError(f"{path}: {error.strerror}") from None
