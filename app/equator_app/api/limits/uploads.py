"""Request bodies: received within the limits, and never held whole in the API's memory."""

import asyncio
import math
import tempfile
import zlib
from collections.abc import AsyncIterator, Callable
from contextlib import ExitStack, suppress
from typing import IO, Any, TypeVar

import orjson
from fastapi import Request, Response
from pydantic import BaseModel, ValidationError
from starlette.concurrency import run_in_threadpool

from equator.formats.text.compression import TooLarge, inflate, is_packed
from equator.formats.text.decoding import load_json
from equator.model.validation import explain
from equator_app.api.background import offload
from equator_app.api.background.forks import Task
from equator_app.api.problems import NO_DISK, Refusal
from equator_app.api.responses import output_response
from equator_app.api.service import service_of
from equator_worker.settings import Settings

T = TypeVar("T")
M = TypeVar("M", bound=BaseModel)

SMALL_BODY = 16 << 10
_ENCODINGS = ("identity", "gzip", "x-gzip")


async def process_upload(
    request: Request, task: Task[T], *arguments: Any, at_least: int = 0
) -> tuple[T, offload.Output]:
    """Receive the body and run `task(body, *arguments)` where its size says that it should."""
    service, owner = service_of(request), request.scope["owner"]
    most, limit = service.settings.max_body_bytes, service.settings.limit("max_body_bytes")
    with tempfile.SpooledTemporaryFile(offload.LIGHT) as spool:
        with ExitStack() as held:
            async for chunk in _receive(request, service.settings, most, limit):
                if spool.tell() <= offload.LIGHT < spool.tell() + len(chunk):
                    held.enter_context(service.large_requests.held(owner))
                try:
                    spool.write(chunk)
                except OSError:
                    raise Refusal(507, NO_DISK) from None
        weight = max(at_least, await run_in_threadpool(_weigh, spool))
        return await service.uploads.run(owner, weight, task, spool, *arguments)


async def convert_upload(
    request: Request, convert: Callable[..., Any], *arguments: Any
) -> Response:
    """Answer with the JSON of `convert(body, unpacked size limit, *arguments)`."""
    limit = int(service_of(request).settings.max_body_bytes)
    # However small it looks, a file may be an archive.
    _, output = await process_upload(
        request, _convert, convert, limit, *arguments, at_least=offload.MEDIUM
    )
    return output_response(output, "application/json", {})


def _convert(body: bytes, convert: Callable[..., Any], *arguments: Any) -> tuple[None, bytes]:
    return None, orjson.dumps(convert(body, *arguments))


async def small_body(request: Request, settings: Settings) -> bytes:
    """A body that holds a few options at most."""
    headers = request.headers
    if headers.get("content-length", "0") == "0" and "transfer-encoding" not in headers:
        return b""
    limit = f"this route's limit of {SMALL_BODY:,}"
    body = b"".join([chunk async for chunk in _receive(request, settings, SMALL_BODY, limit)])
    return body if body.startswith(b"{") else _inflate_small(body, limit)


async def small_request(request: Request, model: type[M]) -> M:
    """A small body, checked. One that is empty, or null, has no fields."""
    body = await small_body(request, service_of(request).settings)
    data = load_json(body) if body.strip() else None
    try:
        return model.model_validate({} if data is None else data)
    except ValidationError as error:
        raise explain(error, model) from None


def _inflate_small(body: bytes, limit: str) -> bytes:
    try:
        return inflate(body, SMALL_BODY)
    except TooLarge:
        raise Refusal(413, f"Once unpacked, the body has more bytes than {limit}.") from None


async def _receive(
    request: Request, settings: Settings, most: int, limit: str
) -> AsyncIterator[bytes]:
    if request.headers.get("content-encoding", "identity").lower() not in _ENCODINGS:
        raise Refusal(415, "The only Content-Encoding that is understood is gzip.")
    declared, received = int(request.headers.get("content-length", 0)), 0
    chunks = request.stream()
    while max(declared, received) <= most:
        try:
            async with asyncio.timeout(settings.max_silence_seconds):
                chunk = await anext(chunks, None)
        except TimeoutError:
            silence = settings.limit("max_silence_seconds")
            raise Refusal(408, f"The body paused for more seconds than {silence}.") from None
        if chunk is None:
            return
        received += len(chunk)
        yield chunk
    raise Refusal(413, f"The body has more bytes than {limit}.")


def _weigh(spool: IO[bytes]) -> float:
    """The body's size once unpacked; infinite where that is large, or is costly to find out."""
    size = spool.tell()
    spool.seek(0)
    start = spool.read(10)
    if not is_packed(start):
        return size
    if size <= offload.MEDIUM:
        inflater = zlib.decompressobj(wbits=31)
        with suppress(zlib.error):
            unpacked = inflater.decompress(start + spool.read(), offload.MEDIUM)
            if inflater.eof and not inflater.unused_data:
                return len(unpacked)
    return math.inf
