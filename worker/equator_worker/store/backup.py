"""Backups that any supported server can take: gzipped JSON lines, a job a line."""

import base64
import gzip
import os
import tempfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import orjson
from redis import RedisError

from equator_worker.settings import SetupError
from equator_worker.store import layout
from equator_worker.store.connection import check, connect


def save(url: str, path: Path) -> int:
    """Write every job, each as it stood at one moment. The file appears whole or not at all."""
    count = 0
    with _open(url, path) as redis, tempfile.TemporaryDirectory(dir=path.parent) as folder:
        draft = Path(folder) / "draft"
        draft.touch(mode=0o600)
        with draft.open("wb") as raw:
            with gzip.GzipFile("", "wb", 1, raw) as file:
                rosters = any(redis.scan_iter(layout.roster_key("?" * 32), count=1000))
                version = layout.ROSTER_FORMAT if rosters else layout.FIRST_FORMAT
                file.write(orjson.dumps({"equator_backup": version}) + b"\n")
                for job in _jobs(redis, rosters):
                    file.write(orjson.dumps(job) + b"\n")
                    count += 1
            raw.flush()
            os.fsync(raw.fileno())
        draft.replace(path)
    return count


def _jobs(redis: Any, rosters: bool) -> Iterator[dict[str, Any]]:
    keys = set(redis.scan_iter(layout.job_key("?" * 32), count=1000))
    for job_id in sorted(key[-32:].decode() for key in keys):
        with redis.pipeline() as moment:
            moment.hgetall(layout.job_key(job_id))
            moment.lrange(layout.body_key(job_id), 0, -1)
            moment.get(layout.strategy_key(job_id))
            moment.hgetall(layout.roster_key(job_id))
            record, chunks, strategy, roster = moment.execute()
        if record:
            job: dict[str, Any] = {
                "id": job_id,
                "record": {name.decode(): value.decode() for name, value in record.items()},
                "body": base64.b64encode(b"".join(chunks)).decode(),
                "strategy": base64.b64encode(strategy or b"").decode(),
            }
            if rosters and roster:
                job["roster"] = {slot.decode(): entry.decode() for slot, entry in roster.items()}
            yield job


def load(url: str, path: Path) -> tuple[int, int]:
    """Add the jobs that the store lacks, queueing any that had not ended. Counts new and old."""
    added = present = 0
    with _open(url, path) as redis:
        # A damaged file is found before anything is changed.
        for _ in _read(path):
            pass
        restore = redis.register_script(layout.ADMITTING_SCRIPT)
        for job_id, *parts, roster in _read(path):
            new = restore(args=["restore", job_id, *parts, *layout.delivery(job_id)])
            if roster:
                restore(args=["add_entries", job_id, orjson.dumps(roster)])
            added, present = added + new, present + 1 - new
    return added, present


def _read(path: Path) -> Iterator[tuple[str, bytes, bytes, bytes, Any]]:
    try:
        with gzip.open(path) as file:
            if orjson.loads(file.readline()) not in [{"equator_backup": n} for n in layout.FORMATS]:
                raise SetupError(f"{path} is not a backup of a format that this release reads")
            for job in map(orjson.loads, file):
                record = job["record"]
                if record["status"] == "running":
                    record["attempts"] = str(int(record["attempts"]) - 1)
                    record.pop("stop", None)
                body, strategy = map(base64.b64decode, (job["body"], job["strategy"]))
                yield job["id"], orjson.dumps(record), body, strategy, job.get("roster")
    except (gzip.BadGzipFile, EOFError, zlib.error, ValueError, KeyError, TypeError):
        raise SetupError(f"{path} is damaged, or is not from `equator backup`") from None


@contextmanager
def _open(url: str, path: Path) -> Iterator[Any]:
    check(url)
    try:
        with connect(url, timeout=60) as redis:
            yield redis
    except RedisError as error:
        raise SetupError(f"the store failed part of the way: {error}") from None
    except OSError as error:
        raise SetupError(f"{path}: {error.strerror}") from None
