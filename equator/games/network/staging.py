"""A large map's edges, checked and numbered, as bytes: one process checks and another solves."""

import numpy as np
from pydantic_core import from_json, to_json

from equator.games.network.game import Interdiction
from equator.games.network.map.names import Coded
from equator.model.columns import Columns
from equator.model.network import Edge
from equator.numerics.arrays import ints

_CODE = np.dtype("<u4")


def pack_edges(game: object) -> bytes | None:
    """None unless the game is a network of so many edges that this saves time."""
    if not isinstance(game, Interdiction):
        return None
    edges, index = game.layout.roads.spec.edges, game.layout.roads.node_index
    if not isinstance(edges, Columns):
        return None
    others = {name: cells for name, cells in edges.given.items() if name not in {"from_", "to"}}
    codes = np.concatenate([[len(edges)], *index.columns[1:]]).astype(_CODE)
    return codes.tobytes() + to_json([index.ids, others])


def unpack_edges(packed: bytes) -> Columns[Edge]:
    """To stand as `edges` in the same game's JSON. They are not checked again."""
    count = int(np.frombuffer(packed, _CODE, 1)[0])
    tails, heads = ints(np.frombuffer(packed, _CODE, 2 * count, _CODE.itemsize)).reshape(2, count)
    ids, others = from_json(packed[_CODE.itemsize * (1 + 2 * count) :], cache_strings=False)
    return Columns(Edge, {"from_": Coded(ids, tails), "to": Coded(ids, heads), **others}, count)
