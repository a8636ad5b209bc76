"""Sort a set of files into one network, its nodes' positions, its sources and its targets."""

import re
from collections.abc import Sequence
from typing import Any

from equator.formats.networks import attributes, lines
from equator.formats.networks.edge_tables import (
    GEOMETRY_IDS,
    from_adjacency_matrix,
    is_adjacency_matrix,
    is_edge_list,
    is_gmns,
    lacks_header,
    read_edges,
)
from equator.formats.networks.lines import Lines
from equator.formats.networks.network import game_fields, node_fields
from equator.formats.networks.places import Places, read_places, roles
from equator.formats.networks.roads import Network
from equator.formats.options import Reading, count, refusal, some
from equator.formats.tables.table import Table
from equator.formats.tables.vocabulary import NAMES

# GMNS's tables that say nothing of where a road leads.
_GMNS_EXTRAS = re.compile(
    r"(lane|segment|movement|signal|zone|location|use_|curb|time_set|demand|poi\b|settings"
    r"|link_(tod|perf|type)).*\.csv"
)


def read_network(documents: Sequence[Network | Lines | Table], reading: Reading) -> dict[str, Any]:
    tables = [document for document in documents if isinstance(document, Table)]
    tables = [
        from_adjacency_matrix(table) if not table.role and is_adjacency_matrix(table) else table
        for table in tables
    ]
    network = _network(documents, tables, reading)
    marked = [network.marked] if network and network.marked else []
    bare = Network("", "a node table", [])
    for table in list(tables):
        if table.role is None and _is_node_table(table, network):
            tables.remove(table)
            if network is None:
                bare.name = table.name
            column = table.take("node", NAMES["id"] + NAMES["name"])
            assert column is not None
            attributes.place_nodes(network or bare, table.ids(column), table)
            table.chosen["node"] = column
            marked.append(table)
    fields = game_fields(network, reading) if network else node_fields(bare, reading)
    places = Places()
    for table in tables:
        _add_places(table, network, places)
    for table in marked:
        _add_marked(table, network, places)
    return fields | {name: rows for name, rows in vars(places).items() if rows}


def _network(
    documents: Sequence[Network | Lines | Table], tables: list[Table], reading: Reading
) -> Network | None:
    """The one network among the files. Removes from `tables` those that describe its roads."""
    graphs = [document for document in documents if isinstance(document, Network)]
    layers = [document for document in documents if isinstance(document, Lines)]
    free = [table for table in tables if table.role is None]
    if any(map(is_gmns, free)):
        extras = [table for table in free if _GMNS_EXTRAS.fullmatch(_short_name(table))]
    else:
        # Flows that lie in a folder beside a network have a from and a to as well.
        extras = [t for t in free if (graphs or layers) and t.optional and t.has("from", "to")]
    _skip(extras, reading)
    free = [table for table in free if table not in extras]
    listings = [table for table in free if table.has("from", "to")]
    others = [table for table in free if table not in listings]
    geometries = next((t for t in others if set(GEOMETRY_IDS) & set(t.keys)), None)
    config = next((t for t in others if "crs" in t.keys and len(t.rows) == 1), None)
    others = [table for table in others if table not in (geometries, config)]
    drawings = [table for table in others if attributes.geometry_kind(table) == "LINESTRING"]
    if not (graphs or layers or listings or drawings):
        listings = [table for table in others if is_edge_list(table)][:1]
        for table in listings:
            table.assume("from", "to")
    for table in listings:
        if lacks_header(table):
            table.behead()
    spent = [*extras, *listings, *drawings, geometries, config]
    tables[:] = [table for table in tables if table not in spent]
    layers += [Lines(table, attributes.shapes(table), "WKT lines") for table in drawings]
    names = [graph.name for graph in graphs] + [table.name for table in listings]
    names += [one.table.name for one in layers[:1]]
    if len(names) > 1:
        raise refusal("", f"{some(names)} each hold a network; give only one")
    if layers:
        return lines.network_of(layers, reading)
    network = read_edges(listings[0], geometries) if listings else next(iter(graphs), None)
    if network and config:
        network.crs = config.texts(config.keys.index("crs"))[0]
    return network


def _skip(tables: list[Table], reading: Reading) -> None:
    if tables:
        reading.note("", f"did not need {some([table.name for table in tables], 8)}")


def _short_name(table: Table) -> str:
    """The file's own name, or the sheet's."""
    return re.split(r"[/\\]|, sheet ", table.name)[-1].lower()


def _named_role(table: Table) -> str | None:
    name = _short_name(table)
    sources, targets = re.search(r"(?<![a-z])(source|entr)", name), re.search("target|asset", name)
    return None if bool(sources) == bool(targets) else "sources" if sources else "targets"


def _is_node_table(table: Table, network: Network | None) -> bool:
    """Ids with positions, for most of the network's nodes."""
    column = table.find("node", NAMES["id"] + NAMES["name"])
    if column is None or not (attributes.has_points(table) or table.has("through")):
        return False
    if _named_role(table):
        return False
    if {"nodeid", "xcoord"} <= set(table.keys) and not table.has("value"):
        return roles(table) is None or network is not None
    if network is None:
        return table.has("node") and not table.has("value") and roles(table) is None
    if network.points and table.has("value"):
        return False
    nodes = network.nodes()
    listed = sum(node in nodes for node in set(table.ids(column, required=False)))
    return listed * 2 > len(nodes) or (listed > 0 and not network.points)


def _add_places(table: Table, network: Network | None, places: Places) -> None:
    role: str | None = table.role
    if role is None and roles(table) is None:
        role = _named_role(table)
        if role is None and table.has("source") and not table.has("target"):
            role = "targets" if table.has("value") else "sources"
        evident = role is not None or table.has("value") or table.has("target")
        if table.among_lines and not table.has("value"):
            table.note(f"skipped {count(len(table.rows), 'point')} with no value and no role")
            return
        if not evident and table.optional:
            _skip([table], table.reading)
            return
        if not (evident or table.has("node") or attributes.has_points(table)):
            raise table.refuse(
                f"the columns {some(table.header, 8)} are those of neither edges (from, to) nor "
                "targets (node, value); name them, as in option `columns=from=NAME,to=NAME`"
            )
        if table.among_lines:
            _keep_valued(table)
        if not evident:
            table.note("took these places as targets; mark any sources in a column named role")
        role = role or "targets"
    read_places(table, role, network, places)


def _add_marked(table: Table, network: Network | None, places: Places) -> None:
    """Sources and targets that are marked among all the nodes, unless other files gave them."""
    missing = [role for role, rows in vars(places).items() if not rows]
    marks = set(roles(table) or ())
    if table.unit != "node" and not marks and "targets" in missing and "value" in table.keys:
        _keep_valued(table)
        marks = {"targets"} if table.rows else set()
    elif table.unit != "node" and not marks.intersection(missing):
        table.account(count(len(table.rows), "node"))
    if wanted := marks.intersection(missing):
        read_places(table, wanted.pop() if len(wanted) == 1 else None, network, places)


def _keep_valued(table: Table) -> None:
    valued = [bool(value) for value in table.amounts(table.find("value"))]
    if not all(valued):
        table.note(f"the targets are the {valued.count(True):,} of {len(valued):,} with a value")
    table.keep(valued)
