"""The names and constants that every client of the store shares."""

import zlib

# A store or a backup stays in format 1, which every release reads, until it holds a roster.
FIRST_FORMAT, ROSTER_FORMAT = FORMATS = (1, 2)
PREFIX = "equator:"
FORMAT_KEY = PREFIX + "format"
CHANNEL = PREFIX + "changes"

TINY, SMALL, LONG = LANES = ("tiny", "small", "long")
# The store serves one command at a time, so a big game travels in pieces and holds nobody up.
CHUNK = 256 << 10

_SECONDS = "0.01 0.03 0.1 0.3 1.0 3.0 10.0 30.0 100.0 300.0 1000.0 3600.0"
BUCKETS = {
    "wait": _SECONDS.split(),
    "solve": _SECONDS.split(),
    "gap": ["0.0001", "0.001", "0.003", "0.01", "0.03", "0.1", "0.3", "1.0"],
}


def job_key(job_id: str) -> str:
    return f"{PREFIX}job:{job_id}"


def body_key(job_id: str) -> str:
    return f"{PREFIX}job:{job_id}:body"


def handover_key(job_id: str) -> str:
    return f"{PREFIX}job:{job_id}:handover"


def strategy_key(job_id: str) -> str:
    return f"{PREFIX}job:{job_id}:strategy"


def roster_key(job_id: str) -> str:
    return f"{PREFIX}job:{job_id}:roster"


def queue_name(lane: str) -> str:
    return f"equator-{lane}"


def pack(data: bytes) -> bytes:
    return zlib.compress(data, level=1, wbits=31)


def unpack(data: bytes) -> bytes:
    return zlib.decompress(data, wbits=31)


def unpacked_size(data: bytes) -> int:
    """Gzip ends with the length of what it holds."""
    return int.from_bytes(data[-4:], "little")


def pairs(flat: list[bytes]) -> dict[str, bytes]:
    """A hash as a script returns it."""
    return {name.decode(): value for name, value in zip(flat[::2], flat[1::2], strict=True)}
