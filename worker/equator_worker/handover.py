"""A large network as the API has checked it, which spares the worker reading its edges again.

It is only a saving of time: the store keeps it briefly and off the disk, and a worker that finds
none from its own release reads the job's body.
"""

from typing import Any

import orjson

from equator.games.network.staging import pack_edges, unpack_edges
from equator_worker.store import layout


def write(data: dict[str, Any], game: object) -> bytes:
    """For a job's JSON and the game built from it. Empty unless that is a large network."""
    if (edges := pack_edges(game)) is None:
        return b""
    return b"\n".join([orjson.dumps(data | {"game": data["game"] | {"edges": None}}), edges])


def read(stored: bytes) -> Any:
    """A job to parse, from a handover or from a packed body."""
    if not stored.startswith(b"{"):
        return orjson.loads(layout.unpack(stored))
    rest, _, edges = stored.partition(b"\n")
    data = orjson.loads(rest)
    data["game"]["edges"] = unpack_edges(edges)
    return data
