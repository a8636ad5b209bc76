"""Connections that fail quickly, and the check that a server is fit to keep jobs."""

import time
from typing import Any, cast

import redis
import redis.asyncio
import redis.asyncio.retry
import redis.retry
from redis.backoff import NoBackoff

from equator_worker import logs
from equator_worker.settings import SetupError
from equator_worker.store.layout import FORMAT_KEY, FORMATS

TIMEOUT = 2.5
# One more try replaces a connection that a restart has broken. Every step is safe to repeat.
_RETRY = (NoBackoff(), 1, (redis.ConnectionError,))


def connect(url: str, timeout: float = TIMEOUT) -> redis.Redis:
    try:
        return redis.Redis.from_url(
            url, socket_timeout=timeout, socket_connect_timeout=1, retry=redis.retry.Retry(*_RETRY)
        )
    except ValueError:
        raise SetupError(
            "the Redis URL must look like redis://:PASSWORD@HOST:6379/0, rediss://... or "
            "unix:///PATH, with any /, ? or # in the password percent-encoded"
        ) from None


def connect_async(url: str) -> redis.asyncio.Redis:
    pool = redis.asyncio.BlockingConnectionPool.from_url(
        url,
        max_connections=64,
        timeout=TIMEOUT,
        socket_timeout=TIMEOUT,
        socket_connect_timeout=1,
        retry=redis.asyncio.retry.Retry(*_RETRY),
    )
    return redis.asyncio.Redis.from_pool(pool)


def check(url: str, patience: float = 5) -> None:
    """Raise SetupError unless the server answers, is new enough and holds our format."""
    deadline = time.monotonic() + patience
    with connect(url) as server:
        while True:
            try:
                stored, info = server.get(FORMAT_KEY), cast(dict[str, Any], server.info())
                break
            except redis.AuthenticationError:
                raise SetupError("Redis refused the user name or password in the URL") from None
            except redis.BusyLoadingError:
                pass
            except redis.RedisError as error:
                if time.monotonic() > deadline:
                    raise SetupError(f"cannot reach Redis: {error}") from None
            time.sleep(0.1)
    if int(str(info["redis_version"]).split(".")[0]) < 7:
        raise SetupError(f"Redis {info['redis_version']} is too old; use 7.0 or later, or Valkey")
    if stored not in (None, *(b"%d" % known for known in FORMATS)):
        raise SetupError("the store was written by a newer Equator, in a later format; upgrade")
    if info.get("maxmemory_policy", "noeviction") != "noeviction":
        logs.warning("store_may_evict_jobs", advice="set maxmemory-policy to noeviction")
    if not info.get("aof_enabled", 1):
        logs.warning("store_is_not_durable", advice="set appendonly yes and appendfsync always")
