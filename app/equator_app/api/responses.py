"""Answers that may be large, sent piece by piece."""

import io
import os
import zlib
from collections.abc import AsyncIterator, Mapping
from contextlib import ExitStack

from fastapi import Response
from fastapi.responses import StreamingResponse
from starlette.concurrency import run_in_threadpool
from starlette.types import Receive, Scope, Send

from equator_app.api.background.offload import Output

_PIECE = 256 << 10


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
