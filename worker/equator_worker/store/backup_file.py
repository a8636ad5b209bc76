"""A backup's file: gzipped JSON lines, a header and then a job a line."""

import base64
import gzip
import os
import tempfile
import zlib
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Annotated, Any, Literal, NamedTuple, Self

import orjson
from pydantic import AfterValidator, BaseModel, ConfigDict, Field, model_validator

from equator_worker.settings import SetupError
from equator_worker.store import layout

# The most that Redis takes in one argument.
_LONGEST_LINE = 512 << 20


class Saved(NamedTuple):
    """A job as the store has it. The body and the strategy are gzipped."""

    id: str
    record: dict[str, str]
    body: bytes
    strategy: bytes
    roster: dict[str, str]


def write(path: Path, version: int, jobs: Iterable[Saved]) -> int:
    """The file appears whole or not at all. Returns how many jobs it holds."""
    count = 0
    with tempfile.TemporaryDirectory(dir=path.parent) as folder:
        draft = Path(folder) / "draft"
        draft.touch(mode=0o600)
        with draft.open("wb") as raw:
            with gzip.GzipFile("", "wb", 1, raw) as file:
                file.write(orjson.dumps({"equator_backup": version}) + b"\n")
                for job in jobs:
                    line = {name: part for name, part in job._asdict().items() if part != {}}
                    file.write(orjson.dumps(line, lambda b: base64.b64encode(b).decode()) + b"\n")
                    count += 1
            raw.flush()
            os.fsync(raw.fileno())
        draft.replace(path)
    return count


def read(path: Path) -> Iterator[Saved]:
    """Each job, checked for all that the script and the API take for granted."""
    number = 1
    try:
        with gzip.open(path) as file:
            version = orjson.loads(file.readline(1000))["equator_backup"]
            if version > max(layout.FORMATS):
                raise SetupError(
                    f"{path} was written by a newer Equator, in a later format; upgrade"
                )
            if version not in layout.FORMATS:
                raise ValueError
            number += 1
            while line := file.readline(_LONGEST_LINE):
                yield _saved(orjson.loads(line))
                number += 1
    except (gzip.BadGzipFile, EOFError, zlib.error, ValueError, LookupError, TypeError):
        detail = f"{path} is damaged at line {number:,}, or is not from `equator backup`"
        raise SetupError(detail) from None


def _json(text: str) -> str:
    orjson.loads(text)
    return text


def _gzipped(text: str) -> str:
    """Read to its checksum, without holding what it unpacks to."""
    inflater, data = zlib.decompressobj(wbits=31), base64.b64decode(text, validate=True)
    for start in range(0, len(data), 16 << 10):
        inflater.decompress(data[start : start + (16 << 10)])
    if text and not inflater.eof:
        raise ValueError
    return text


def _entry(text: str) -> str:
    entry = orjson.loads(text)
    if not (entry["order"] and entry["draws"] and isinstance(entry["teams"], list)):
        raise ValueError
    return text


_Json = Annotated[str, AfterValidator(_json)]
_Whole = Annotated[str, Field(pattern="^[0-9]{1,17}$")]
_Packed = Annotated[str, AfterValidator(_gzipped)]
_Slot = Annotated[str, Field(pattern="^[0-9]{4}-[0-9]{2}-[0-9]{2} ")]


class _Record(BaseModel):
    model_config = ConfigDict(extra="allow", strict=True)
    __pydantic_extra__: dict[str, str]

    owner: str
    kind: str
    secret: str
    lane: Literal["tiny", "small", "long"]
    # Release 0.1 backed up a job that it had half written, with no status.
    status: Literal["queued", "running", "succeeded", "failed", "cancelled"] = "queued"
    time_limit: Annotated[str, Field(pattern=r"^[0-9]+(\.[0-9]+)?(e[+-]?[0-9]+)?$")]
    name: _Json
    solver: _Json
    summary: _Json = ""
    progress: _Json = ""
    result: _Json = ""
    attempts: _Whole
    game_bytes: _Whole
    created: _Whole
    queued: _Whole = ""
    started: _Whole = ""
    finished: _Whole = ""


class _Line(BaseModel):
    model_config = ConfigDict(extra="forbid", strict=True)

    id: Annotated[str, Field(pattern="^[0-9a-f]{32}$")]
    record: _Record
    body: _Packed
    strategy: _Packed
    roster: dict[_Slot, Annotated[str, AfterValidator(_entry)]] = {}

    @model_validator(mode="after")
    def _agree(self) -> Self:
        status = self.record.status
        if bool(self.record.finished) == (status in ("queued", "running")):
            raise ValueError
        if status == "succeeded" and not (self.body and self.strategy and self.record.result):
            raise ValueError
        if self.roster and status != "succeeded":
            raise ValueError
        return self


def _saved(data: Any) -> Saved:
    line = _Line.model_validate(data)
    body, strategy = base64.b64decode(line.body), base64.b64decode(line.strategy)
    return Saved(line.id, data["record"], body, strategy, line.roster)
