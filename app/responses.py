"""Answers that may be large, sent piece by piece."""

import io
import zlib
from collections.abc import AsyncIterator, Mapping
from typing import IO

from fastapi import Response
from fastapi.responses import StreamingResponse
from starlette.concurrency import run_in_threadpool

_PIECE = 256 << 10


def file_response(
    file: IO[bytes], media_type: str, headers: Mapping[str, str] | None = None
) -> Response:
    """Send a file, and close it."""
    if isinstance(file, io.BytesIO):
        return Response(file.getvalue(), headers=headers, media_type=media_type)

    async def pieces() -> AsyncIterator[bytes]:
        with file:
            file.seek(0)
            while piece := await run_in_threadpool(file.read, _PIECE):
                yield piece

    length = {"Content-Length": str(file.seek(0, io.SEEK_END))}
    return StreamingResponse(pieces(), headers={**length, **(headers or {})}, media_type=media_type)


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
