"""The ways in from elsewhere: under a proxy's prefix, and from other sites' pages."""

from urllib.parse import urlsplit

from starlette.datastructures import MutableHeaders
from starlette.middleware.cors import CORSMiddleware
from starlette.responses import RedirectResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from equator_worker.settings import Settings


def around(app: ASGIApp, settings: Settings) -> ASGIApp:
    """These go outside the application, so that its answer to a fault passes through them too."""
    if settings.root_path:
        app = _under_prefix(app, settings.root_path)
    if settings.cors_origins:
        app = _open_to(app, settings.cors_origins)
    return app


def _under_prefix(app: ASGIApp, prefix: str) -> ASGIApp:
    """The application never sees the prefix, so no check of a path can be passed by it.

    A path without it is served too: a proxy may have stripped it, and a probe may not know it.
    """

    async def serve(scope: Scope, receive: Receive, send: Send) -> None:
        async def answer(message: Message) -> None:
            if message["type"] == "http.response.start":
                headers = MutableHeaders(scope=message)
                if location := headers.get("location"):
                    # Only the proxy knows the scheme and the host.
                    place = urlsplit(location)._replace(scheme="", netloc="")
                    headers["location"] = prefix + place.geturl()
            await send(message)

        path = scope.get("path", "")
        if path == prefix:
            # The page's links are relative to a folder.
            return await RedirectResponse(f"{prefix}/")(scope, receive, send)
        if path.startswith(f"{prefix}/"):
            scope = {**scope, "path": path.removeprefix(prefix)}
        return await app(scope, receive, answer)

    return serve


def _open_to(app: ASGIApp, origins: tuple[str, ...]) -> ASGIApp:
    """Starlette gives some of its headers to any origin, so it sees only those that are listed."""
    listed = {(b"origin", origin.encode()) for origin in origins}
    shared = CORSMiddleware(
        app,
        allow_origins=origins,
        allow_methods=("GET", "POST", "DELETE"),
        allow_headers=("*",),
        expose_headers=("Content-Disposition", "Location", "Retry-After", "WWW-Authenticate"),
    )

    async def serve(scope: Scope, receive: Receive, send: Send) -> None:
        chosen = shared if listed.intersection(map(tuple, scope.get("headers", ()))) else app
        await chosen(scope, receive, send)

    return serve
