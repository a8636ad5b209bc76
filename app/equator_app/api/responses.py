"""Answers: the format that is asked for, and sending large ones piece by piece."""

import io
import os
import zlib
from collections.abc import AsyncIterator, Mapping
from contextlib import ExitStack
from typing import TypeVar

from fastapi import Request, Response
from fastapi.responses import StreamingResponse
from starlette.concurrency import run_in_threadpool
from starlette.types import Receive, Scope, Send

from equator.model.errors import InvalidInput
from equator_app.api.background.offload import Output

Format = TypeVar("Format", bound=str)

_PIECE = 256 << 10


def chosen_format(request: Request, media_types: Mapping[Format, str]) -> Format:
    """What `?format=` names or else what `Accept` likes best; failing both, the first."""
    if request.scope["query_string"] and (named := request.query_params.get("format")):
        for form in media_types:
            if form == named.lower():
                return form
        raise InvalidInput.at("", f"format: should be one of {', '.join(media_types)}")
    if (accept := request.headers.get("accept", "*/*")) == "*/*":
        return next(iter(media_types))
    liking = dict(_liking(entry) for entry in accept.lower().split(","))
    # Browsers, and Java's client, ask for HTML whatever their user is after.
    liking.pop("text/html", None)
    return max(media_types, key=lambda form: liking.get(media_types[form], 0))


def _liking(entry: str) -> tuple[str, float]:
    media_type, *parameters = entry.replace(" ", "").split(";")
    try:
        return media_type, next((float(p[2:]) for p in parameters if p.startswith("q=")), 1)
    except ValueError:
        return media_type, 0


class HoldingResponse(StreamingResponse):
    """A stream that lets go of what it holds when it ends, however it ends."""

    def __init__(
        self,
        pieces: AsyncIterator[bytes],
        media_type: str,
        headers: Mapping[str, str],
        held: ExitStack,
    ) -> None:
        super().__init__(pieces, headers=headers, media_type=media_type)
        self._held = held

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        with self._held:
            await super().__call__(scope, receive, send)


def output_response(output: Output, media_type: str, headers: Mapping[str, str]) -> Response:
    file = output.file
    if isinstance(file, io.BytesIO):
        return Response(file.getvalue(), headers=headers, media_type=media_type)

    async def pieces() -> AsyncIterator[bytes]:
        while piece := await run_in_threadpool(file.read, _PIECE):
            yield piece

    length = {"Content-Length": str(os.fstat(file.fileno()).st_size)}
    return HoldingResponse(pieces(), media_type, {**length, **headers}, output.held)


def unpacked_response(chunks: AsyncIterator[bytes], start: int, length: int) -> Response:
    """Send `length` bytes of gzipped JSON, from `start` on."""

    async def pieces() -> AsyncIterator[bytes]:
        inflater, position = zlib.decompressobj(wbits=31), 0
        async for chunk in chunks:
            while piece := await run_in_threadpool(inflater.decompress, chunk, _PIECE):
                yield piece[max(0, start - position) : max(0, start + length - position)]
                chunk, position = inflater.unconsumed_tail, position + len(piece)

    headers = {"Content-Length": str(length)}
    return StreamingResponse(pieces(), headers=headers, media_type="application/json")
