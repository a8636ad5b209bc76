"""Graphs with attributes: NetworkX objects, node-link JSON, and what GraphML is parsed into."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from equator.formats.networks import attributes
from equator.formats.networks.geometry import as_point
from equator.formats.networks.roads import Flow, Network, Road
from equator.formats.options import Reading, count, refusal
from equator.formats.tables.columns import chosen_columns
from equator.formats.tables.frames import records_table, text_of
from equator.formats.tables.table import Table
from equator.formats.tables.vocabulary import is_known, key, truth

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


def wanted(label: str, reading: Reading) -> bool:
    """Whether an attribute can play any part."""
    return is_known(label) or key(label) in map(key, chosen_columns(reading).values())


def network_of(graph: Graph, reading: Reading) -> Network:
    edges = _table(graph.name, "edge", [link.attributes for link in graph.links], reading)
    roads = [
        Road(link.start, link.end, Flow.ARC if link.directed else Flow.TWO_WAY, link.id)
        for link in graph.links
    ]
    attributes.describe(roads, edges)
    attributes.trace(roads, edges)
    _directions(roads, edges)
    network = Network(graph.name, graph.format, roads, crs=graph.crs)
    nodes = _table(graph.name, "node", [_positioned(data) for _, data in graph.nodes], reading)
    ids = [node for node, _ in graph.nodes]
    attributes.place_nodes(network, ids, nodes)
    nodes.add_column("node", ids)
    network.marked = nodes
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
    for road, flag in zip(roads, attributes.directed(edges), strict=True):
        if flag is not None:
            road.flow = Flow.ARC if flag else Flow.TWO_WAY
    if all(road.directed for road in roads):
        return
    tagged = [row for row, way in enumerate(attributes.one_way(edges)) if way]
    tagged = [row for row in tagged if not roads[row].directed]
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


def _table(name: str, unit: str, records: Sequence[Attributes], reading: Reading) -> Table:
    labels = {label for record in records for label in record if isinstance(label, str)}
    useful = {label for label in labels if wanted(label, reading)}
    # Of `Name` and `name`, the lower-case one is read.
    kept = sorted({key(label): label for label in sorted(useful)}.values())
    slim = [{label: record[label] for label in kept if label in record} for record in records]
    table = records_table(name, slim, reading)
    table.unit = unit
    return table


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
