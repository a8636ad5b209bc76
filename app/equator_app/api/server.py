"""One API process: uvicorn on a socket that the supervisor holds."""

import asyncio
import gc
import re
import socket
from types import FrameType
from typing import Any

import uvicorn
from uvicorn.protocols.http.httptools_impl import HttpToolsProtocol

from equator.strategy import warm_up
from equator_app.api import gateway
from equator_app.api.application import create_api
from equator_app.api.background.forks import Forks
from equator_app.api.problems import problem
from equator_worker.settings import Settings

_MOST_HEAD_BYTES = 64 << 10
_HEAD_SECONDS = 30
_UPGRADE = re.compile(rb"\r\nupgrade:", re.IGNORECASE)


def _without_upgrade(data: bytes) -> bytes:
    """Java's client and `curl --http2` offer an upgrade, on which httptools drops the body."""
    head, gap, body = data.partition(b"\r\n\r\n")
    return _UPGRADE.sub(b"\r\nx-upgrade:", head) + gap + body


class _Protocol(HttpToolsProtocol):
    """httptools by itself takes a request's head of any size, for as long as it takes to come."""

    _head_bytes: int | None = 0
    _patience: asyncio.TimerHandle | None = None

    def connection_made(self, transport: Any) -> None:
        super().connection_made(transport)
        self._patience = self.loop.call_later(_HEAD_SECONDS, transport.close)

    def connection_lost(self, exc: Exception | None) -> None:
        self._stop_timing()
        super().connection_lost(exc)

    def data_received(self, data: bytes) -> None:
        if self._head_bytes is not None:
            self._head_bytes += len(data)
            data = _without_upgrade(data)
        super().data_received(data)
        if not self._head_bytes or self.transport.is_closing():
            return
        if self._head_bytes > _MOST_HEAD_BYTES:
            refusal = problem(431, f"The URL and headers have over {_MOST_HEAD_BYTES:,} bytes.")
            head = b"".join(b"%b: %b\r\n" % header for header in refusal.raw_headers)
            self.transport.write(b"HTTP/1.1 431 \r\n%b\r\n%b" % (head, bytes(refusal.body)))
            self.transport.close()
        elif self._patience is None:
            self._patience = self.loop.call_later(_HEAD_SECONDS, self.transport.close)

    def on_headers_complete(self) -> None:
        self._head_bytes = None
        self._stop_timing()
        super().on_headers_complete()

    def on_message_complete(self) -> None:
        self._head_bytes = 0
        super().on_message_complete()

    def _stop_timing(self) -> None:
        if self._patience:
            self._patience.cancel()
            self._patience = None


def run(settings: Settings, listener: socket.socket) -> None:
    warm_up()
    api = create_api(settings, Forks(settings))

    class Server(uvicorn.Server):
        def handle_exit(self, sig: int, frame: FrameType | None) -> None:
            asyncio.get_running_loop().call_soon_threadsafe(api.state.service.watch.close)
            super().handle_exit(sig, frame)

    config = uvicorn.Config(
        gateway.around(api, settings),
        http=_Protocol,
        ws="none",
        log_config=None,
        access_log=False,
        server_header=False,
        proxy_headers=False,
        timeout_keep_alive=65,
        timeout_graceful_shutdown=2,
    )
    # A full collection over the imported libraries would stall every request for 50 ms.
    gc.freeze()
    Server(config).run([listener])
