"""Users' files in, tables and maps out.

`read` is the one way in, for the service, the command line and Python alike. `export` is the way
out. Each is loaded when it is first asked for: the command line needs only `Options` to start.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from equator.formats import export
    from equator.formats.inputs import File
    from equator.formats.options import Options
    from equator.formats.reading import Imported, read
    from equator.formats.tables.frames import Matrix

__all__ = ["File", "Imported", "Matrix", "Options", "export", "read"]

_HOMES = {
    "File": "inputs",
    "Imported": "reading",
    "Matrix": "tables.frames",
    "Options": "options",
    "read": "reading",
}


def __getattr__(name: str) -> Any:
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    module = import_module(f"{__name__}.{_HOMES.get(name, name)}")
    return getattr(module, name) if name in _HOMES else module
