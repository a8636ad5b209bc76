"""The web page and the API reference: static files that need nothing from another host."""

import base64
import hashlib
import re
from collections.abc import Awaitable, Callable
from pathlib import Path

from fastapi import FastAPI, HTTPException, Request, Response
from fastapi.responses import HTMLResponse, JSONResponse
from fastapi.staticfiles import StaticFiles
from starlette.types import Scope

from equator.formats.export import sheet
from equator_app import examples

_STATIC = Path(__file__).with_name("static")


def _by_hash(inline: str) -> str:
    return f"'sha256-{base64.b64encode(hashlib.sha256(inline.encode()).digest()).decode()}'"


# The page fetches a roster's sheet, which may need the key, and opens it under this same policy.
_POLICY = (
    f"default-src 'none'; style-src 'self' {_by_hash(sheet.STYLE)}; font-src 'self'; "
    "img-src 'self' data:; connect-src 'self'; base-uri 'none'; form-action 'none'; "
    "frame-ancestors 'none'"
)
_HEADERS = {
    # Revalidate always, or an upgrade could leave a browser with modules of two versions.
    "Cache-Control": "no-cache",
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
}


def mount(api: FastAPI) -> None:
    """Serve `/`, `/docs`, their assets and the bundled examples. None of them needs a key."""
    # With Trusted Types required and no policy allowed, no string can ever become markup.
    page = _page("index.html", "require-trusted-types-for 'script'", "trusted-types 'none'")
    api.add_route("/", page, include_in_schema=False)
    api.add_route("/docs", _page("docs.html"), include_in_schema=False)
    api.add_route("/examples/{name}.json", _example, include_in_schema=False)
    api.mount("/assets", _Assets(directory=_STATIC))


def _page(name: str, *directives: str) -> Callable[[Request], Awaitable[Response]]:
    markup = (_STATIC / name).read_text(encoding="utf-8")
    # An import map can only be inline, so the policy names it by its hash.
    maps = re.findall(r'<script type="importmap">(.*?)</script>', markup, re.DOTALL)
    hashes = map(_by_hash, maps)
    policy = "; ".join([_POLICY, " ".join(["script-src 'self'", *hashes]), *directives])

    async def serve(_: Request) -> Response:
        return HTMLResponse(markup, headers={**_HEADERS, "Content-Security-Policy": policy})

    return serve


def _example(request: Request) -> Response:
    name = request.path_params["name"]
    if name not in examples.names():
        raise HTTPException(404, f"The bundled examples are {', '.join(examples.names())}.")
    return JSONResponse(examples.load(name), headers=_HEADERS)


class _Assets(StaticFiles):
    async def get_response(self, path: str, scope: Scope) -> Response:
        response = await super().get_response(path, scope)
        response.headers.update({**_HEADERS, "Content-Security-Policy": _POLICY})
        return response
