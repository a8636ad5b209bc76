"""Unpack compressed input without ever holding more than a set number of bytes."""

import bz2
import gzip
import io
import lzma
import re
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from equator.model.errors import InvalidInput, Problem

MAX_MEMBERS = 1000
_CHUNK = 1 << 20
_DAMAGE = (OSError, EOFError, ValueError, zlib.error, lzma.LZMAError, zipfile.BadZipFile)
_STREAMS: list[tuple[bytes, Callable[[io.BytesIO], Any]]] = [
    (rb"\x1f\x8b", gzip.open),
    (rb"BZh[1-9]1AY&SY", bz2.open),
    (rb"\xfd7zXZ\x00", lzma.open),
]


class TooLarge(InvalidInput):
    """Input that is, or unpacks to, more than `limit` bytes."""

    def __init__(self, limit: int) -> None:
        detail = f"the input is larger than the limit of {limit:,} bytes once unpacked"
        super().__init__([Problem("", detail)])
        self.limit = limit

    def __reduce__(self) -> tuple[Any, ...]:
        return TooLarge, (self.limit,)


def inflate(data: bytes, limit: int) -> bytes:
    """Unpack gzip, bzip2 or xz, known by its first bytes; anything else is returned as it is."""
    for magic, opener in _STREAMS:
        if re.match(magic, data):
            with _unpacking(), opener(io.BytesIO(data)) as stream:
                return _read(stream, limit)
    if len(data) > limit:
        raise TooLarge(limit)
    return data


def is_packed(start: bytes) -> bool:
    """Whether `inflate` would unpack data that begins so. Ten bytes are enough to tell."""
    return any(re.match(magic, start) for magic, _ in _STREAMS)


def is_zip(data: bytes) -> bool:
    return data.startswith((b"PK\x03\x04", b"PK\x05\x06"))


def unzip(data: bytes, limit: int) -> dict[str, bytes]:
    """The files in a zip archive, by name. Together they may hold `limit` bytes."""
    with _unpacking(), zipfile.ZipFile(io.BytesIO(data)) as archive:
        members = [member for member in archive.infolist() if member.filename[-1:] != "/"]
        if len(members) > MAX_MEMBERS:
            raise InvalidInput.at("", f"the archive holds more than {MAX_MEMBERS} files")
        if sum(member.file_size for member in members) > limit:
            raise TooLarge(limit)
        for member in members:
            if member.flag_bits & 1:
                raise InvalidInput.at("", "the archive has a password; save it without one")
            # zipfile bounds the output of these two methods only, whatever size a header claims.
            if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                raise InvalidInput.at("", "the archive must use ordinary (deflate) compression")
        files = {}
        for member in members:
            with archive.open(member) as stream:
                files[member.filename] = _read(stream, member.file_size)
        return files


def _read(stream: Any, limit: int) -> bytes:
    unpacked = io.BytesIO()
    while chunk := stream.read(_CHUNK):
        unpacked.write(chunk)
        if unpacked.tell() > limit:
            raise TooLarge(limit)
    return unpacked.getvalue()


@contextmanager
def _unpacking() -> Iterator[None]:
    try:
        yield
    except InvalidInput:
        raise
    except (*_DAMAGE, NotImplementedError) as error:
        raise InvalidInput.at("", f"the compressed input is damaged or cut: {error}") from None
