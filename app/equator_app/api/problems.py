"""Every refusal and fault, as an RFC 9457 problem document."""

from collections.abc import Iterable, Mapping
from http import HTTPStatus
from typing import Any

import orjson
from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from redis.exceptions import (
    AuthenticationError,
    NoPermissionError,
    OutOfMemoryError,
    RedisError,
    ResponseError,
)
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect
from starlette.routing import Match

from equator.formats.text.compression import TooLarge
from equator.model.errors import InvalidInput, Problem
from equator_worker import logs
from equator_worker.store import permissions
from equator_worker.store.jobs import UnknownJob

MEDIA_TYPE = "application/problem+json"
NO_MEMORY = "The request needs more memory than this machine could give it."
NO_DISK = "There is no room on disk for a request of this size."
_RETRY_AFTER = {429: "1", 503: "2", 507: "60"}
_MOST_ERRORS = 100
_LONGEST_TEXT = 2000


class Refusal(Exception):
    def __init__(self, status: int, detail: str) -> None:
        super().__init__(status, detail)
        self.status, self.detail = status, detail


def problem(
    status: int,
    detail: str,
    errors: Iterable[Problem] | None = None,
    headers: Mapping[str, str] | None = None,
) -> Response:
    document: dict[str, Any] = {
        "type": "about:blank",
        "title": HTTPStatus(status).phrase,
        "status": status,
        "detail": _tidy(detail),
    }
    if errors is not None:
        document["errors"] = [{"pointer": _tidy(at), "detail": _tidy(why)} for at, why in errors]
    retry = {"Retry-After": _RETRY_AFTER[status]} if status in _RETRY_AFTER else {}
    return Response(orjson.dumps(document), status, {**retry, **(headers or {})}, MEDIA_TYPE)


def _tidy(text: str) -> str:
    """A message may quote input of any length, with halves of surrogate pairs in it."""
    return text[:_LONGEST_TEXT].encode(errors="replace").decode()


def _invalid(problems: list[Problem]) -> Response:
    more = f" (and {len(problems) - 1:,} more)" if len(problems) > 1 else ""
    return problem(422, f"{problems[0]}{more}", problems[:_MOST_ERRORS])


def _methods(request: Request) -> list[str]:
    """Starlette's own Allow header names only the first route on a path."""
    return [
        method
        for method in ("GET", "POST", "DELETE")
        if any(
            route.matches({**request.scope, "method": method})[0] == Match.FULL
            for route in request.app.routes
        )
    ]


async def _explain(request: Request, error: Exception) -> Response:
    match error:
        case Refusal():
            return problem(error.status, error.detail)
        case UnknownJob():
            return problem(404, "There is no such job.")
        case TooLarge():
            limit = request.app.state.service.settings.limit("max_body_bytes")
            return problem(413, f"Once unpacked, the body has more bytes than {limit}.")
        case InvalidInput():
            return _invalid(error.problems)
        case RequestValidationError():
            faults = error.errors()
            return _invalid([Problem("", f"{f['loc'][-1]}: {f['msg']}") for f in faults])
        case HTTPException(status_code=405):
            allowed = ", ".join(_methods(request)) or "GET"
            return problem(405, f"This path takes {allowed}.", headers={"Allow": allowed})
        case HTTPException():
            return problem(error.status_code, error.detail, headers=error.headers)
        case ClientDisconnect():
            return problem(400, "The body was cut short.")
        case MemoryError():
            return problem(413, NO_MEMORY)
        case OutOfMemoryError():
            return problem(507, "The store is full. Delete jobs, or give it more memory or disk.")
        case NoPermissionError():
            logs.warning("store_refused", advice=permissions.explain(error))
            return problem(503, "The store denies this service a permission. Its log says which.")
        case RedisError():
            if isinstance(error, ResponseError | AuthenticationError):
                logs.crash("store_refused", error)
            return problem(503, "The store is not answering. Try again shortly.")
    # uvicorn hangs up after a fault, so the client should not send on this connection again.
    return problem(
        500,
        "The service failed, which is a bug. Its log says where.",
        headers={"Connection": "close"},
    )


def install(api: FastAPI) -> None:
    expected = (Refusal, UnknownJob, InvalidInput, RequestValidationError, HTTPException)
    for kind in (*expected, ClientDisconnect, RedisError, MemoryError, Exception):
        api.add_exception_handler(kind, _explain)
