"""Graphs with attributes: NetworkX objects, node-link JSON, and what GraphML is parsed into."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from itertools import compress
from typing import Any, NamedTuple

from equator.formats.maps.attributes import attribute_table
from equator.formats.maps.shapes import check_shapes, parse_shapes
from equator.formats.networks import attributes
from equator.formats.networks.geometry import as_point
from equator.formats.networks.roads import Flow, Network, Road
from equator.formats.networks.streets import directions, tags
from equator.formats.networks.streets.kinds import keep_streets
from equator.formats.options import Reading, count, refusal
from equator.formats.tables.frames import text_of
from equator.formats.tables.table import Table
from equator.formats.tables.vocabulary import truth

Attributes = Mapping[str, Any]


class Link(NamedTuple):
    start: str
    end: str
    directed: bool
    id: str | None
    attributes: Attributes


@dataclass
class Graph:
    name: str
    format: str
    nodes: list[tuple[str, Attributes]] = field(default_factory=list)
    links: list[Link] = field(default_factory=list)
    crs: str | None = None


def network_of(graph: Graph, reading: Reading) -> Network:
    edges = attribute_table(graph.name, "edge", [link.attributes for link in graph.links], reading)
    links = graph.links
    if reading.options.mode or "highway" in edges.keys:
        links = list(compress(links, keep_streets(edges, reading.options.mode)))
    roads = [
        Road(link.start, link.end, Flow.ARC if link.directed else Flow.TWO_WAY, link.id)
        for link in links
    ]
    attributes.trace(roads, edges)
    _directions(roads, edges)
    attributes.describe(roads, edges)
    network = Network(graph.name, graph.format, roads, crs=graph.crs)
    records = [_positioned(data) for _, data in graph.nodes]
    nodes = attribute_table(graph.name, "node", records, reading)
    parse_shapes(nodes)
    check_shapes(nodes)
    ids = [node for node, _ in graph.nodes]
    attributes.place_nodes(network, ids, nodes)
    nodes.add_column("node", ids)
    network.marked, network.chosen = nodes, {*edges.chosen, *nodes.chosen}
    return network


def from_networkx(name: str, source: Any) -> Graph:
    graph = Graph(name, "a NetworkX graph", crs=_crs(source.graph))
    graph.nodes = [(_id(node), data) for node, data in source.nodes(data=True)]
    if len({node for node, _ in graph.nodes}) < len(graph.nodes):
        raise refusal(name, 'two nodes have the same id as text, as 7 and "7" do; rename one')
    graph.links = [
        Link(_id(start), _id(end), source.is_directed(), _id(data.get("id")) or None, data)
        for start, end, data in source.edges(data=True)
    ]
    return graph


def from_node_link(name: str, document: Mapping[str, Any], reading: Reading) -> Graph:
    nodes = document.get("nodes", [])
    links = document.get("links", document.get("edges"))
    if not isinstance(nodes, list) or not isinstance(links, list):
        raise refusal(name, 'node-link JSON needs "nodes" and "links" (or "edges") to be lists')
    graph = Graph(name, "node-link JSON", crs=_crs(document.get("graph")))
    directed = truth(text_of(document.get("directed")))
    if directed is None:
        directed = bool(reading.options.directed)
    for position, node in enumerate(nodes):
        data = node if isinstance(node, dict) else {"id": node}
        graph.nodes.append((_id(data.get("id", data.get("name", position))), data))
    ends = []
    for number, link in enumerate(links, 1):
        row = link if isinstance(link, dict) else {}
        pair = link[:2] if isinstance(link, list) else []
        for first, second in (("source", "target"), ("from", "to"), ("u", "v")):
            if not pair and first in row and second in row:
                pair = [row[first], row[second]]
                row = {label: row[label] for label in row if label not in (first, second)}
        if len(pair) < 2 or not all(map(_id, pair)):
            raise refusal(f"{name}, link {number}", 'a link needs a "source" and a "target"')
        ends.append((pair, row))
    ids = [node for node, _ in graph.nodes]
    every = [end for pair, _ in ends for end in pair]
    by_position = not set(map(_id, every)) <= set(ids) and all(
        type(end) is int and 0 <= end < len(ids) for end in every
    )
    if by_position:
        reading.note(name, "the links name nodes by their position in the list of nodes")
    for pair, row in ends:
        start, end = (ids[end] if by_position else _id(end) for end in pair)
        graph.links.append(Link(start, end, directed, _id(row.get("id")) or None, row))
    return graph


def _directions(roads: list[Road], edges: Table) -> None:
    """An edge's own `directed` wins. In an undirected graph `oneway` counts only on request."""
    for road, flag in zip(roads, directions.directed(edges), strict=True):
        if flag is not None:
            road.flow = Flow.ARC if flag else Flow.TWO_WAY
    ways = directions.one_way(edges)
    _tag_arcs(roads, ways, edges)
    tagged = [row for row, way in enumerate(ways) if way and not roads[row].directed]
    if not tagged:
        return
    # OSMnx keeps each street's true direction in `from` and `to` when it drops the arrows.
    starts = edges.texts(edges.keys.index("from") if "from" in edges.keys else None)
    known = all(starts[row] in (roads[row].start, roads[row].end) for row in tagged)
    if known and edges.reading.options.directed:
        for row in tagged:
            roads[row].flow = Flow.ONE_WAY
            if starts[row] != roads[row].start:
                roads[row].reverse()
        edges.note(f"made {count(len(tagged), 'edge')} one-way, by `oneway`, `from` and `to`")
    elif edges.reading.options.one_way == "keep":
        remedy = "set option `directed=true`" if known else "save a directed graph"
        edges.note(
            f"the graph is undirected, so {count(len(tagged), 'edge')} tagged as one-way can be "
            f"travelled both ways; to keep them one-way, {remedy}"
        )


def _tag_arcs(roads: list[Road], ways: list[directions.Way], edges: Table) -> None:
    """Where some arcs are tagged, or all are OpenStreetMap's, one with no tag is not one-way."""
    if not any(road.directed for road in roads):
        return
    osm = "highway" in edges.keys
    if not osm and set(ways) == {None}:
        return
    ways = tags.for_mode(edges, tags.with_implied(edges, ways), edges.reading.options.mode)
    # OSMnx has already turned round the ways that are tagged oneway=-1.
    turned = "oneway" in edges.header and "reverse_cost" not in edges.used.values()
    for road, way in zip(roads, ways, strict=True):
        if way is not None or not edges.reading.options.directed:
            road.tagged = bool(way)
        if way == -1 and road.directed and not turned:
            road.reverse()


def _positioned(data: Attributes) -> Attributes:
    """NetworkX's generators and layouts keep a position as the pair `pos`."""
    if "pos" not in data:
        return data
    position = data["pos"]
    try:
        x, y = as_point(
            position.strip("()[] ").split(",") if isinstance(position, str) else position
        )
    except (TypeError, ValueError):
        return data
    return {"x": x, "y": y, **data}


def _id(node: Any) -> str:
    """JSON writes a tuple as a list; either way the id is the tuple as Python prints it."""
    return str(tuple(node)) if isinstance(node, list) else str(text_of(node))


def _crs(data: Any) -> str | None:
    return str(data["crs"]) if isinstance(data, Mapping) and data.get("crs") else None
