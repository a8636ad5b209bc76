"""A network as a file gave it, tidied into a game's edges and nodes."""

import math
from typing import Any

from equator.formats.maps.attributes import LON_LAT
from equator.formats.networks.opposites import join_opposites
from equator.formats.networks.places.areas import polygon_of
from equator.formats.networks.projection import project_network
from equator.formats.networks.roads import Flow, Network, Road
from equator.formats.options import Reading, count, refusal, some
from equator.formats.tables.table import Table
from equator.formats.tables.vocabulary import lookalikes


def tidy(network: Network, clip: Table | None, reading: Reading) -> None:
    """Make the network what a game's edges and nodes will describe."""
    name = network.name
    loops = [road for road in network.roads if road.start == road.end]
    network.roads = [road for road in network.roads if road.start != road.end]
    if not network.roads:
        raise refusal(name, "there are no roads between two different nodes")
    if loops:
        why = "a road that ends where it starts leads nowhere"
        reading.note(name, f"skipped {count(len(loops), 'loop')}: {why}")
    join_opposites(network, reading)
    one_way = [road for road in network.roads if road.directed]
    if one_way and reading.options.one_way == "ignore":
        reading.note(name, f"made {count(len(one_way), 'one-way edge')} two-way, as asked")
        for road in one_way:
            road.flow = Flow.TWO_WAY
    nodes = network.nodes()
    if idle := dict.fromkeys(node for node in network.listed if node not in nodes):
        reading.note(name, f"skipped {count(len(idle), 'node')} in no edge: {some(idle, 3)}")
    if idle or loops:
        network.points = {node: network.points[node] for node in nodes if node in network.points}
    project_network(network, reading)
    _align(network)
    if clip:
        from equator.formats.networks.lines.clipping import clip_network

        clip_network(network, polygon_of(clip, network), reading)
    _name_edges(network, reading)
    _survey(network, network.nodes() if clip else nodes, reading)


def game_fields(network: Network) -> dict[str, Any]:
    """The `edges`, `nodes`, `crs` and `snap` of a game."""
    fields: dict[str, Any] = {"edges": [_edge(road) for road in network.roads]}
    if network.points or network.names or network.closed:
        fields["nodes"] = [_node(node, network) for node in network.nodes()]
    return fields | _crs(network) | ({"snap": "street"} if network.points else {})


def node_fields(network: Network, reading: Reading) -> dict[str, Any]:
    """The fields of a table of nodes that came without its edges."""
    project_network(network, reading)
    nodes = [_node(node, network) for node in dict.fromkeys(network.listed)]
    return {"nodes": nodes} | _crs(network) if nodes else {}


def _crs(network: Network) -> dict[str, Any]:
    return {"crs": LON_LAT} if network.converted else {}


def _align(network: Network) -> None:
    """Run each line from its road's start, and place by it any node that has no position."""
    points = network.points
    for road in network.roads:
        if road.shape and (road.shape[0], road.shape[-1]) != (
            points.get(road.start),
            points.get(road.end),
        ):
            ends = [(points.get(road.start), 0, -1), (points.get(road.end), -1, 0)]
            lead = sum(
                math.dist(point, road.shape[near]) - math.dist(point, road.shape[far])
                for point, near, far in ends
                if point
            )
            if lead > 0:
                road.shape = road.shape[::-1]
            points.setdefault(road.start, road.shape[0])
            points.setdefault(road.end, road.shape[-1])


def _name_edges(network: Network, reading: Reading) -> None:
    ids = {road.id for road in network.roads}
    if None not in ids and len(ids) == len(network.roads):
        return
    if ids != {None}:
        text = "the edges' own ids repeat or are missing, so edges are numbered from 0"
        reading.note(network.name, text)
    for position, road in enumerate(network.roads):
        road.id = str(position)


def _survey(network: Network, nodes: dict[str, None], reading: Reading) -> None:
    """Note the network's size, and warn of what usually means that a file was misread."""
    name, roads = network.name, network.roads
    one_way = sum(road.directed for road in roads)
    size = f"{count(len(nodes), 'node')} and {count(len(roads), 'edge')}"
    reading.note(name, f"read as {network.format}: {size}, {one_way:,} of them one-way")
    pieces, largest, core, parallel = _connection(roads, nodes)
    if parallel:
        reading.note(
            name, f"kept {count(parallel, 'parallel road')}; each needs its own checkpoint"
        )
    for twins in lookalikes(nodes):
        reading.warn(name, f"{some(twins)} look alike but are different nodes")
    if network.points and (unplaced := [node for node in nodes if node not in network.points]):
        reading.warn(name, f"no position for {count(len(unplaced), 'node')}: {some(unplaced, 3)}")
    if pieces > 1:
        reading.warn(
            name,
            f"the network falls into {pieces:,} pieces with no road between them; "
            f"the largest has {largest:,} of the {len(nodes):,} nodes",
        )
    remedy = "if the file lists each two-way street only once, set option `one_way=ignore`"
    if core * 2 < largest or core == 1:
        reading.warn(
            name,
            "most nodes cannot reach one another along the one-way edges (the largest group "
            f"that can has {core:,} of {len(nodes):,}); {remedy}",
        )
    elif one_way > 0.95 * len(roads):
        reading.warn(name, f"almost no edge has a reverse, so almost all are one-way; {remedy}")


def _connection(roads: list[Road], nodes: dict[str, None]) -> tuple[int, int, int, int]:
    """The pieces, the nodes of the largest piece and strong component, and the parallel roads."""
    import numpy as np
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    index = {node: position for position, node in enumerate(nodes)}
    ends = np.array([[index[road.start] for road in roads], [index[road.end] for road in roads]])
    arcs = np.hstack([ends, ends[::-1, [not road.directed for road in roads]]])
    graph = coo_array((np.ones(arcs.shape[1]), arcs), shape=(len(index),) * 2).tocsr()
    parallel = len(roads) - len(np.unique(ends.min(axis=0) * len(index) + ends.max(axis=0)))
    pieces, weak = connected_components(graph, connection="weak")
    _, strong = connected_components(graph, connection="strong")
    return int(pieces), int(np.bincount(weak).max()), int(np.bincount(strong).max()), parallel


def _edge(road: Road) -> dict[str, Any]:
    edge: dict[str, Any] = {"id": road.id, "from": road.start, "to": road.end}
    if road.directed:
        edge["directed"] = True
    if not road.protectable:
        edge["protectable"] = False
    if road.name:
        edge["name"] = road.name
    if road.terms and "detection" in road.terms.said:
        edge["detection"] = road.terms.said["detection"]
    if road.shape:
        edge["geometry"] = list(map(list, road.shape))
    return edge


def _node(node: str, network: Network) -> dict[str, Any]:
    row: dict[str, Any] = {"id": node}
    if node in network.points:
        row["x"], row["y"] = network.points[node]
    if node in network.names:
        row["name"] = network.names[node]
    if node in network.closed:
        row["through"] = False
    return row
