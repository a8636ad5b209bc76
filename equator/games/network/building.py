"""From the JSON of a network game to its arrays, checked."""

from collections.abc import Sequence
from typing import Any, cast

import numpy as np

from equator.actions.building import rules_of
from equator.actions.laminar import Laminar
from equator.games.network.game import Interdiction
from equator.games.network.snapping import Snapper
from equator.model.errors import InvalidInput
from equator.model.network import NetworkGame, Source, Target
from equator.model.rules import Ruled
from equator.model.validation import look_alikes
from equator.numerics.arrays import floats, ints
from equator.numerics.graph import Graph
from equator.numerics.indexing import index_ids, look_up


def build_network(spec: NetworkGame) -> Interdiction:
    edges = spec.edges
    nodes = index_ids([node.id for node in spec.nodes], "/game/nodes/{}/id")
    tails = ints([nodes.setdefault(edge.from_, len(nodes)) for edge in edges])
    heads = ints([nodes.setdefault(edge.to, len(nodes)) for edge in edges])
    ids = [str(at) if edge.id is None else edge.id for at, edge in enumerate(edges)]
    index = index_ids(ids, "/game/edges/{}/id")
    caps = ints([edge.protectable for edge in edges])
    matroid = cast(
        Laminar, rules_of(Ruled(limits=spec.limits), spec.resources, caps, index, "an edge's id")
    )

    joined = np.bincount(np.concatenate([tails, heads]), minlength=len(nodes)) > 0
    placed = [(n.id, n.x, n.y) for n, used in zip(spec.nodes, joined, strict=False) if used]
    snapper = Snapper(placed, spec.crs)
    places: dict[str, Sequence[Source | Target]] = {
        "sources": spec.sources,
        "targets": spec.targets,
    }
    ends = {}
    for role, rows in places.items():
        names = [_node_of(row, f"/game/{role}/{at}", snapper) for at, row in enumerate(rows)]
        pointer = f"/game/{role}/{{}}" + ("/node" if role == "targets" else "")
        ends[role] = look_up(names, nodes, pointer, "is in no edge")

    one_way = np.array([spec.directed if e.directed is None else e.directed for e in edges])
    closed = ints([at for at, node in enumerate(spec.nodes) if not node.through])

    def describe(at: int) -> dict[str, Any]:
        edge = edges[at]
        named = {"name": edge.name} if edge.name else {}
        return {"id": ids[at], "from": edge.from_, "to": edge.to, **named}

    return Interdiction(
        Graph.of(len(nodes), tails, heads, one_way, ends["sources"], closed),
        ends["targets"],
        floats([target.value for target in spec.targets]),
        spec.payoff,
        matroid,
        list(nodes),
        ids,
        describe,
        snapper.notes + look_alikes(nodes, "node"),
    )


def _node_of(place: Source | Target, pointer: str, snapper: Snapper) -> str:
    if place.node is not None:
        return place.node
    if place.x is None or place.y is None:
        raise InvalidInput.at(pointer, 'give a "node", or both "x" and "y"')
    return snapper.snap(place.x, place.y, pointer, place.name)
