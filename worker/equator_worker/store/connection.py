"""Clients of the store, which fail quickly and follow its primary."""

from typing import Any

import redis
import redis.asyncio
import redis.asyncio.retry
import redis.retry
from redis.backoff import NoBackoff

from equator_worker.store import address, primary

TIMEOUT = 2.5
# One more try replaces a connection that a restart has broken. Every step is safe to repeat.
_RETRY = (NoBackoff(), 1, (redis.ConnectionError,))
_CLASSES = {"redis": "Connection", "rediss": "SSLConnection", "unix": "UnixDomainSocketConnection"}


def connect(url: str, timeout: float = TIMEOUT) -> redis.Redis:
    options = _options(url, redis, primary.Blocking, timeout)
    return redis.Redis.from_pool(redis.ConnectionPool(retry=redis.retry.Retry(*_RETRY), **options))


def connect_async(url: str) -> redis.asyncio.Redis:
    options: dict[str, Any] = {"max_connections": 64} | _options(
        url, redis.asyncio, primary.Asynchronous, TIMEOUT
    )
    retry = redis.asyncio.retry.Retry(*_RETRY)
    pool = redis.asyncio.BlockingConnectionPool(timeout=TIMEOUT, retry=retry, **options)
    return redis.asyncio.Redis.from_pool(pool)


def _options(url: str, library: Any, mixin: type, timeout: float) -> dict[str, Any]:
    where = address.parse(url)
    name = _CLASSES[where.transport]
    return {
        "connection_class": type(name, (mixin, getattr(library, name)), {}),
        "primary": primary.Primary(where),
        "socket_timeout": timeout,
        "socket_connect_timeout": 1,
        **where.options,
    }
