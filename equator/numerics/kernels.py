"""Compiling a loop on first use, and keeping its machine code on disk.

Numba's own cache looks only at a kernel's file, although the kernels that it calls are compiled
into it, and it raises where it cannot write or read. Ours is only ever a saving of time.
"""

import hashlib
import os
import re
import tempfile
from collections.abc import Callable
from contextlib import suppress
from functools import cache, cached_property
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core import caching, config
from numba.core.runtime import rtsys

Function = TypeVar("Function", bound=Callable[..., Any])

_PACKAGE = Path(__file__).parents[1]
_IMPORT = re.compile(rb"^from equator\.([\w.]+) import (\w*)", re.MULTILINE)

# Each is called whenever a kernel has to be compiled, rather than loaded.
on_compile: list[Callable[[], None]] = []


def compiled(function: Function) -> Function:
    """Kernels run on one thread, so that a worker can fork, and release the GIL."""
    kernel = numba.njit(nogil=True, error_model="numpy")(function)
    kernel._cache = _Cache(function)
    return cast(Function, kernel)


@cache
def _read(path: Path) -> tuple[bytes, list[Path]]:
    """A source file's digest, and the files of ours that it imports."""
    source, imported = path.read_bytes(), []
    for module, name in _IMPORT.findall(source):
        stem = _PACKAGE.joinpath(*module.decode().split("."))
        imported += [Path(f"{stem}.py"), stem / f"{name.decode()}.py"]
    return hashlib.sha256(source).digest(), [file for file in imported if file.is_file()]


@cache
def _stamp(path: Path) -> str:
    """Of the file, and of every source from which a kernel or a constant could come into it."""
    files = [path]
    for file in files:
        files += [other for other in dict.fromkeys(_read(file)[1]) if other not in files]
    return hashlib.sha256(b"".join(_read(file)[0] for file in files)).hexdigest()[:16]


@cache
def _folder(source: Path) -> Path:
    """The first that can be written. The last is private, since what is loaded from it is run."""
    own = f"{source.name}-{hashlib.sha256(bytes(source)).hexdigest()[:16]}"
    home = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")  # noqa: PTH111
    folders = [Path(config.CACHE_DIR, own)] if config.CACHE_DIR else []
    folders += [source / "__pycache__"] + [Path(home, "equator", own)] * Path(home).is_absolute()
    for folder in folders:
        with suppress(OSError):
            folder.mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=folder).close()
            return folder
    private = Path(tempfile.gettempdir(), f"equator-kernels-{os.getuid()}")
    private.mkdir(0o700, exist_ok=True)
    if private.lstat().st_uid != os.getuid() or private.lstat().st_mode & 0o077:
        raise PermissionError(f"{private} is not private")
    (private / own).mkdir(exist_ok=True)
    return private / own


class _Locator:
    """What Numba asks about where a kernel is kept."""

    def __init__(self, function: Any, file: str) -> None:
        self._py_file, self._stamp = file, _stamp(Path(file))

    @classmethod
    def from_function(cls, function: Any, file: str) -> "_Locator":
        return cls(function, file)

    def ensure_cache_path(self) -> None:
        Path(self.get_cache_path()).mkdir(parents=True, exist_ok=True)

    def get_cache_path(self) -> str:
        return str(_folder(Path(self._py_file).parent))

    def get_source_stamp(self) -> str:
        return self._stamp

    # In the files' names too, so that a write cut short cannot pair a new index with old code.
    get_disambiguator = get_source_stamp


class _Kept(caching.FunctionCache):  # type: ignore[misc]
    class _impl_class(caching.CompileResultCacheImpl):  # type: ignore[misc]
        _locator_classes = (_Locator,)

    def load_overload(self, signature: Any, context: Any) -> Any:
        """Numba would first import all of its compiler, which takes longer than a small solve."""
        rtsys.initialize(context)
        return self._load_overload(signature, context)

    def forget(self, current_too: bool) -> None:
        base = self._impl.filename_base
        for file in Path(self.cache_path).glob(f"{base.rpartition('-')[0]}-*.nb[ic]"):
            if current_too or not file.name.startswith(base):
                file.unlink(missing_ok=True)


class _Cache(caching.NullCache):  # type: ignore[misc]
    """A damaged pickle can raise anything, so every error means the same: compile."""

    def __init__(self, function: Callable[..., Any]) -> None:
        self._function, self._damaged = function, False

    @cached_property
    def _kept(self) -> _Kept:
        return _Kept(self._function)

    def load_overload(self, signature: Any, context: Any) -> Any:
        try:
            if (code := self._kept.load_overload(signature, context)) is not None:
                return code
        except Exception:
            self._damaged = True
        for listener in on_compile:
            listener()
        return None

    def save_overload(self, signature: Any, code: Any) -> None:
        with suppress(Exception):
            self._kept.forget(current_too=self._damaged)
            self._damaged = False
            self._kept.save_overload(signature, code)
