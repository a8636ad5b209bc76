"""The store's script: the files of lua/, under the constants that they share with Python."""

from importlib.metadata import version
from pathlib import Path

from equator_worker.store import layout, permissions

_FILES = "permissions", "keys", "rq", "states", "jobs", "rosters", "attempts"
_CONSTANTS = {
    "P": layout.PREFIX,
    "FIRST_FORMAT": layout.FIRST_FORMAT,
    "ROSTER_FORMAT": layout.ROSTER_FORMAT,
    "RELEASE": version("equator-service"),
    "CHANNEL": layout.CHANNEL,
    "QUEUE": layout.queue_name(""),
    "TASK": "equator_worker.task.solve",
    "LANES": layout.LANES,
    "TRIES": 3,
    "LEASE": 6,
    "GRACE": 3,
    "CHUNK": layout.CHUNK,
    "PAGE_BYTES": 2 << 20,
    "BUCKETS": layout.BUCKETS,
    "LACKS": permissions.LACKS,
}


def _lua(value: object) -> str:
    if isinstance(value, dict):
        return "{" + ", ".join(f"{name} = {_lua(entry)}" for name, entry in value.items()) + "}"
    if isinstance(value, list | tuple):
        return "{" + ", ".join(map(_lua, value)) + "}"
    return repr(value)


_NEEDS = ", ".join(map(_lua, (permissions.COMMANDS, permissions.KEYS, permissions.OTHERS)))
_SOURCE = "\n".join(
    [
        *(f"local {name} = {_lua(value)}" for name, value in _CONSTANTS.items()),
        # A function, so that a step that does not ask does not pay to build the tables.
        f"local function NEEDS() return {_NEEDS} end",
        *((Path(__file__).parent / "lua" / f"{name}.lua").read_text() for name in _FILES),
        "return steps[ARGV[1]](unpack(ARGV, 2))",
    ]
)

# A full store refuses the script that admits jobs. Those that it has admitted still run and end.
ADMITTING_SCRIPT = "#!lua\n" + _SOURCE
SCRIPT = "#!lua flags=allow-oom\n" + _SOURCE
