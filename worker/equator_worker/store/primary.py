"""Where the primary is, and connections that follow it through a failover.

A pool would keep its connections to a server that has been demoted, or that has vanished without
closing them. Here the first to notice ends the `era`, and every other connects anew before its
next command: to the same name, or to the server that the sentinels now give.
"""

import asyncio
import time
from contextlib import suppress
from typing import Any

import redis
from redis.backoff import NoBackoff
from redis.exceptions import ReadOnlyError, ResponseError
from redis.retry import Retry
from redis.sentinel import MasterNotFoundError, Sentinel

from equator_worker.store.address import Address

_LOOK_SECONDS = 1.0
# What a demoted server says to a blocked client, and to any while it has no primary of its own.
_DEMOTED = "UNBLOCKED", "MASTERDOWN", "Link with MASTER is down"


class NotPrimary(redis.ConnectionError):
    """A connection error, so that the command is tried once more, on a new connection."""


class Primary:
    def __init__(self, address: Address) -> None:
        self.era = 0
        self._service = address.service
        self._place: tuple[str, int] | None = None
        self._trouble = "they have not been asked"
        self._next_look = 0.0
        self._sentinel: Any = None
        if address.sentinels:
            quick = {"socket_timeout": 0.5, "retry": Retry(NoBackoff(), 0)}
            quick |= {"socket_connect_timeout": 0.5, "ssl": address.transport == "rediss"}
            options = quick | address.sentinel_options
            self._sentinel = Sentinel(address.sentinels, sentinel_kwargs=options)

    @property
    def located(self) -> bool:
        return not self._sentinel or self._place is not None

    def look_is_due(self) -> bool:
        """A primary that is replaced takes writes, and loses them, until it is told: so we ask."""
        if not self._sentinel or (self._place and time.monotonic() < self._next_look):
            return False
        self._next_look = float("inf")
        return True

    def look(self) -> None:
        """While no sentinel answers, the last primary stands."""
        began = time.monotonic()
        try:
            place = self._sentinel.discover_master(self._service)
            if place != self._place:
                self._place, self.era = place, self.era + 1
        except redis.RedisError as error:
            # Its message lists each sentinel's options, of which one may be a password.
            refused = "Authentication" in f"{error!r}"
            self._trouble = "check sentinel_password" if refused else "check their addresses"
        finally:
            # Sentinels that hang must not keep a worker from its heartbeats.
            ended = time.monotonic()
            self._next_look = ended + max(_LOOK_SECONDS, 4 * (ended - began))

    def aim(self, connection: Any) -> None:
        """Point a connection that is about to open."""
        if not self.located:
            raise MasterNotFoundError(f"no sentinel gave a primary of that name; {self._trouble}")
        connection.era = self.era
        if self._place:
            connection.host, connection.port = self._place

    def judge(self, connection: Any, error: redis.RedisError) -> redis.RedisError:
        """The error to raise for one that a connection met."""
        if isinstance(error, ReadOnlyError) or str(error).startswith(_DEMOTED):
            error = NotPrimary("the server is a replica; give the primary's address")
        if not isinstance(error, ResponseError) and connection.era == self.era:
            self.era += 1
        return error


class Following:
    """A mixin for redis-py's connections. A pool calls `connect` whenever it lends one."""

    era = 0

    def __init__(self, primary: Primary, **options: Any) -> None:
        super().__init__(**options)
        self.primary = primary

    @property
    def outdated(self) -> bool:
        return self.era != self.primary.era


class Blocking(Following):
    def connect(self: Any) -> None:
        if self.primary.look_is_due():
            self.primary.look()
        if self.outdated:
            self.disconnect()
        super().connect()  # type: ignore[misc]

    def _connect(self) -> Any:
        self.primary.aim(self)
        return super()._connect()  # type: ignore[misc]

    def read_response(self, *arguments: Any, **options: Any) -> Any:
        try:
            return super().read_response(*arguments, **options)  # type: ignore[misc]
        except redis.RedisError as error:
            raise self.primary.judge(self, error) from None


class Asynchronous(Following):
    async def connect(self: Any) -> None:
        if self.primary.look_is_due():
            looking = asyncio.get_running_loop().run_in_executor(None, self.primary.look)
            if not self.primary.located:
                await looking
        if self.outdated:
            with suppress(redis.RedisError):
                await self.disconnect(nowait=True)
        await super().connect()  # type: ignore[misc]

    async def _connect(self) -> None:
        self.primary.aim(self)
        await super()._connect()  # type: ignore[misc]

    async def read_response(self, *arguments: Any, **options: Any) -> Any:
        try:
            return await super().read_response(*arguments, **options)  # type: ignore[misc]
        except redis.RedisError as error:
            raise self.primary.judge(self, error) from None
