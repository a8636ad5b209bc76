"""What is done before a store is used: check that it is fit to keep jobs, and mend its jobs."""

import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

import redis
from redis.exceptions import NoPermissionError

from equator_worker import logs
from equator_worker.settings import SetupError
from equator_worker.store import layout, permissions
from equator_worker.store.connection import connect
from equator_worker.store.script import SCRIPT

_MENDED_AT_ONCE = 100


def prepare(url: str, patience: float = 5) -> None:
    """Raise SetupError unless the store can do all that the service asks of it."""
    _patiently(url, patience, _prepare)


def check_readable(url: str) -> None:
    """A replica will do for a backup, and so will a user who may only read."""
    _patiently(url, 5, _check)


def job_ids(server: Any) -> list[str]:
    keys = server.scan_iter(layout.job_key("?" * 32), count=1000)
    return sorted({key[-32:].decode() for key in keys})


@contextmanager
def refusals_explained() -> Iterator[None]:
    try:
        yield
    except redis.AuthenticationError:
        raise SetupError("Redis refused the user name or password in the URL") from None
    except NoPermissionError as error:
        raise SetupError(permissions.explain(error)) from None


def _patiently(url: str, patience: float, work: Any) -> None:
    deadline = time.monotonic() + patience
    with connect(url) as server:
        while True:
            try:
                with refusals_explained():
                    return work(server)  # type: ignore[no-any-return]
            except redis.BusyLoadingError:
                pass
            except redis.RedisError as error:
                if time.monotonic() > deadline:
                    verb = "use" if isinstance(error, redis.ResponseError) else "reach"
                    raise SetupError(f"cannot {verb} Redis: {error}") from None
            except (TypeError, ValueError):
                raise SetupError("redis-py cannot use one of the Redis URL's options") from None
            time.sleep(0.1)


def _check(server: Any) -> dict[str, Any]:
    info = {}
    # Redis counts INFO among the dangerous commands, which many users are denied.
    with suppress(NoPermissionError):
        info = server.info()
    if int(str(info.get("redis_version", 7)).split(".")[0]) < 7:
        raise SetupError(f"Redis {info['redis_version']} is too old; use 7.0 or later, or Valkey")
    if info.get("redis_mode", info.get("server_mode")) == "sentinel":
        raise SetupError("that server is a sentinel; use redis+sentinel://HOST:26379/NAME")
    try:
        stored = server.get(layout.FORMAT_KEY)
    except NoPermissionError:
        # The script can name all that is missing.
        server.register_script(SCRIPT)(args=["mend"])
        raise
    if stored not in (None, *(b"%d" % known for known in layout.FORMATS)):
        raise SetupError("the store was written by a newer Equator, in a later format; upgrade")
    return info


def _prepare(server: Any) -> None:
    info, script = _check(server), server.register_script(SCRIPT)
    # Every step checks the user's permissions first, even one with nothing to do.
    script(args=["mend"])
    ids = job_ids(server)
    for start in range(0, len(ids), _MENDED_AT_ONCE):
        for job_id in script(args=["mend", *ids[start : start + _MENDED_AT_ONCE]]):
            logs.warning("job_mended", job=job_id.decode())
    if info.get("maxmemory_policy", "noeviction") != "noeviction":
        logs.warning("store_may_evict_jobs", advice="set maxmemory-policy to noeviction")
    if not info.get("aof_enabled", 1):
        logs.warning("store_is_not_durable", advice="set appendonly yes and appendfsync always")
