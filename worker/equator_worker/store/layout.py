"""The names, constants and script that every client of the store shares."""

import zlib
from itertools import chain
from pathlib import Path
from typing import Any

from redis import Redis
from rq.job import Job, JobStatus
from rq.queue import Queue
from rq.serializers import JSONSerializer

# A store or a backup stays in format 1, which every release reads, until it holds a roster.
FIRST_FORMAT, ROSTER_FORMAT = FORMATS = (1, 2)
PREFIX = "equator:"
FORMAT_KEY = PREFIX + "format"
WORKERS_KEY = PREFIX + "workers"
CHANNEL = PREFIX + "changes"

TINY, SMALL, LONG = LANES = ("tiny", "small", "long")
TRIES = 3
LEASE_SECONDS = 6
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


# RQ wants a connection to build a job, but does not use it.
_UNUSED = Redis()


def delivery(job_id: str) -> list[Any]:
    """The fields and values of the RQ job that carries an id to a worker, as JSON."""
    job = Job.create(
        "worker.task.solve",
        args=[job_id],
        id=job_id,
        connection=_UNUSED,
        serializer=JSONSerializer,
        status=JobStatus.QUEUED,
        timeout=-1,
    )
    return list(chain.from_iterable(job.to_dict().items()))


def _lua(value: object) -> str:
    if isinstance(value, dict):
        return "{" + ", ".join(f"{name} = {_lua(entry)}" for name, entry in value.items()) + "}"
    if isinstance(value, list | tuple):
        return "{" + ", ".join(map(_lua, value)) + "}"
    return repr(value)


_CONSTANTS = {
    "P": PREFIX,
    "FIRST_FORMAT": FIRST_FORMAT,
    "ROSTER_FORMAT": ROSTER_FORMAT,
    "CHANNEL": CHANNEL,
    "RQ_JOB": Job.redis_job_namespace_prefix,
    "RQ_QUEUE": Queue.redis_queue_namespace_prefix + queue_name(""),
    "QUEUE_NAME": queue_name(""),
    "LANES": LANES,
    "TRIES": TRIES,
    "LEASE": LEASE_SECONDS,
    "GRACE": 3,
    "CHUNK": CHUNK,
    "PAGE_BYTES": 2 << 20,
    "BUCKETS": BUCKETS,
}
_SOURCE = "".join(f"local {name} = {_lua(value)}\n" for name, value in _CONSTANTS.items())
_SOURCE += Path(__file__).with_name("jobs.lua").read_text()

# A full store refuses the script that admits jobs. Those that it has admitted still run and end.
ADMITTING_SCRIPT = "#!lua\n" + _SOURCE
SCRIPT = "#!lua flags=allow-oom\n" + _SOURCE
