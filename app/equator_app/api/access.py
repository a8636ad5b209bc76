"""Who is asking: API keys or, without them, checks that no other site's page is."""

import hashlib
import ipaddress
import logging
import socket
import time
from urllib.parse import urlsplit

from fastapi import Response
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from equator_app.api.problems import problem
from equator_worker import logs
from equator_worker.settings import Settings

_PRIVATE = [(b"cache-control", b"no-store"), (b"x-content-type-options", b"nosniff")]
_PROBES = ("/healthz", "/readyz")


def _owner(key: bytes) -> str:
    """Jobs are filed under a digest, so the store holds no key and lookups leak none by timing."""
    return hashlib.sha256(b"equator owner " + key).hexdigest()[:32]


def _is_address(host: str) -> bool:
    try:
        ipaddress.ip_address(host)
    except ValueError:
        return False
    return True


class Access:
    """ASGI middleware that refuses a request or sets `scope["owner"]`, and logs the outcome."""

    def __init__(self, app: ASGIApp, settings: Settings) -> None:
        self._app = app
        self._owners = {_owner(key.encode()) for key in settings.api_keys}
        self._hosts = {"localhost", *(host.lower() for host in settings.allowed_hosts)}
        if settings.allow_no_key:
            self._hosts.add(socket.gethostname().lower())
        self._log_all = settings.log_level == "debug"

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await self._app(scope, receive, send)
        private, began = scope["path"].startswith("/v1/"), time.monotonic()

        async def answer(message: Message) -> None:
            if message["type"] == "http.response.start":
                if private:
                    message["headers"] = [*message["headers"], *_PRIVATE]
                if self._log_all or (private and message["status"] >= 400):
                    _log(scope, message["status"], began)
            await send(message)

        headers = dict(scope["headers"])
        if self._owners:
            refusal = self._check_key(scope, headers) if private else None
        else:
            refusal = self._check_site(scope, headers, private)
        return await (refusal or self._app)(scope, receive, answer)

    def _check_key(self, scope: Scope, headers: dict[bytes, bytes]) -> Response | None:
        scheme, _, key = headers.get(b"authorization", b"").partition(b" ")
        owner = _owner(key.strip())
        if scheme.lower() == b"bearer" and owner in self._owners:
            scope["owner"] = owner
            return None
        detail = "The API key is not known." if key else "Send an API key."
        challenge = {"WWW-Authenticate": "Bearer"}
        return problem(401, f"{detail} Use `Authorization: Bearer KEY`.", headers=challenge)

    def _check_site(
        self, scope: Scope, headers: dict[bytes, bytes], private: bool
    ) -> Response | None:
        host = headers.get(b"host", b"localhost").lower()
        if not self._is_ours(host.decode("latin-1")) and scope["path"] not in _PROBES:
            detail = "This host name is not ours. Add it to EQUATOR_ALLOWED_HOSTS, or use API keys."
            return problem(403, detail)
        origin = headers.get(b"origin")
        foreign = origin is not None and origin.lower().partition(b"://")[2] != host
        if private and (foreign or headers.get(b"sec-fetch-site") in (b"cross-site", b"same-site")):
            return problem(403, "A page on another origin may not use a service that has no keys.")
        scope["owner"] = "local"
        return None

    def _is_ours(self, host: str) -> bool:
        """Another site can point its own name at us, but it cannot be at our address."""
        if host.startswith("127.0.0.1:"):
            return True
        try:
            name = (urlsplit(f"//{host}").hostname or "").removesuffix(".")
        except ValueError:
            return False
        return name in self._hosts or name.endswith(".localhost") or _is_address(name)


def _log(scope: Scope, status: int, began: float) -> None:
    # The route's name, never the path or the query, where a careless client may put anything.
    logs.event(
        "request",
        logging.INFO if status >= 400 else logging.DEBUG,
        method=scope["method"],
        operation=getattr(scope.get("endpoint"), "__name__", None),
        status=status,
        client=(scope.get("client") or [None])[0],
        seconds=round(time.monotonic() - began, 4),
    )
