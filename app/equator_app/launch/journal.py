"""The embedded store's append-only log, after a power cut.

A write is acknowledged only once it is on disk, so a torn one at the very end was promised to
nobody and can be cut. Damage with commands after it is another matter, and is left to a person.
"""

import mmap
import os
import re
import shlex
import shutil
from contextlib import suppress
from datetime import UTC, datetime
from pathlib import Path

from equator_worker import logs
from equator_worker.settings import SetupError

RESTORE = "move the data folder aside and run `equator restore` with your last backup"
_COMMAND = re.compile(rb"\*([1-9][0-9]{0,9})\r\n\$[0-9]{1,2}\r\n([A-Za-z]+)\r\n")
_ARGUMENT = re.compile(rb"\$([0-9]{1,12})\r\n")


def looks_torn(folder: Path) -> bool:
    """A quick look, for what the server would miss: it takes zeros for the end of a last value."""
    for file in _files(folder / "appendonlydir")[-1:]:
        with suppress(OSError), file.open("rb") as raw:
            raw.seek(-2, os.SEEK_END)
            return raw.read() != b"\r\n"
    return False


def cut_torn_tail(folder: Path) -> bool:
    """Returns whether there was one. Raises SetupError for damage that is not at the end."""
    try:
        files = _files(folder / "appendonlydir")
        for file in files:
            if not (size := file.stat().st_size):
                continue
            with file.open("rb") as raw, mmap.mmap(raw.fileno(), 0, prot=mmap.PROT_READ) as data:
                whole, fault = _scan(data)
                followed = _COMMAND.search(data, fault + 1) is not None
            if whole == size:
                continue
            if followed or file != files[-1]:
                raise SetupError(_damage(file, whole, fault, file == files[-1]))
            copy = _cut(file, whole, folder)
            logs.warning("store_log_cut", file=file, kept=whole, cut=size - whole, copy=copy)
            return True
    except OSError as error:
        raise SetupError(f"cannot repair the store: {error.filename}: {error.strerror}") from None
    return False


def _files(folder: Path) -> list[Path]:
    """The files of commands, oldest first. They follow a snapshot, which is never appended to."""
    manifest = folder / "appendonly.aof.manifest"
    text = manifest.read_text(errors="replace") if manifest.exists() else ""
    files = [folder / name for name in re.findall(r"^file (\S+) .*\btype i\b", text, re.MULTILINE)]
    return files if all(map(Path.exists, files)) else []


def _scan(data: mmap.mmap) -> tuple[int, int]:
    """Where the last whole transaction ends, and where the last whole command does."""
    whole = at = 0
    in_transaction = False
    while command := _COMMAND.match(data, at):
        end = command.end()
        for _ in range(int(command[1]) - 1):
            if not (argument := _ARGUMENT.match(data, end)):
                return whole, at
            end = argument.end() + int(argument[1]) + 2
            if data[end - 2 : end] != b"\r\n":
                return whole, at
        at = end
        in_transaction = {b"MULTI": True, b"EXEC": False}.get(command[2].upper(), in_transaction)
        if not in_transaction:
            whole = at
    return whole, at


def _cut(file: Path, size: int, folder: Path) -> Path:
    copy = folder / f"torn-{datetime.now(UTC):%Y%m%dT%H%M%S.%fZ}-{file.name}"
    with file.open("r+b") as original, copy.open("wb") as kept:
        shutil.copyfileobj(original, kept)
        kept.flush()
        os.fsync(kept.fileno())
        original.truncate(size)
        os.fsync(original.fileno())
    return copy


def _damage(file: Path, whole: int, fault: int, last: bool) -> str:
    message = (
        f"the store's log is damaged in the middle, at byte {fault:,} of {file}. Nothing was "
        f"changed. To recover, {RESTORE}"
    )
    if not last:
        return message
    return (
        f"{message}. Or, to keep only what was stored before the damage, copy the folder, run "
        f"`truncate -s {whole} {shlex.quote(str(file))}` and start again"
    )
