"""Sort a set of files into one network, its nodes, its places and its checkpoints' terms."""

import re
from collections.abc import Mapping, Sequence
from typing import Any

from equator.formats.maps.shapes import check_shapes, dimensions, parse_shapes
from equator.formats.networks import attributes, games
from equator.formats.networks.checkpoints import Checkpoints, candidate_column, is_rule_table
from equator.formats.networks.choosing import skip, take_network
from equator.formats.networks.edge_tables import from_adjacency_matrix, is_adjacency_matrix
from equator.formats.networks.network import game_fields, node_fields, tidy
from equator.formats.networks.places.areas import as_geojson, polygon_of
from equator.formats.networks.places.roles import named_role, roles, short_name
from equator.formats.networks.places.tables import Places, read_places
from equator.formats.networks.positions import has_points
from equator.formats.networks.roads import Network
from equator.formats.options import Found, Reading, count, refusal, some
from equator.formats.rules.terms import has_terms
from equator.formats.tables.table import Table
from equator.formats.tables.vocabulary import NAMES, is_rank


def read_network(
    documents: Sequence[Network | Table], game: Mapping[str, Any], reading: Reading
) -> Found:
    """`game` is a job file's, to which the other files may add."""
    tables = [_prepared(document) for document in documents if isinstance(document, Table)]
    graphs = [document for document in documents if isinstance(document, Network)]
    clip = next((table for table in tables if table.role == "clip"), None)
    own = take_network(graphs, tables, clip, reading, known="edges" in game)
    network = own or games.network_in("the game", game)
    if clip and not own:
        raise refusal("clip", "there is no map among the files to cut")
    bare = Network("", "a node table", [])
    marked = [own.marked] if own and own.marked else []
    marked += _take_node_tables(tables, own, bare)
    if own:
        tidy(own, clip, reading)
        reading.chosen |= own.chosen
    elif network and bare.listed:
        network.points |= bare.points
    checkpoints = Checkpoints(network, reading)
    for table in marked:
        checkpoints.add_nodes(table, table.ids(table.chosen["node"]))
    places = Places()
    spare = [table for table in tables if not _add(table, network, places, checkpoints)]
    for table in marked:
        _add_marked(table, network, places)
    _add_spare(spare, network, places, needed="targets" not in game)
    fields = {name: rows for name, rows in vars(places).items() if rows}
    fields |= checkpoints.game_fields()
    if own:
        found = Found(game_fields(own) | fields, checkpoints.groups())
        found.joins, found.crossings = own.joins, own.crossings
        return found
    fields = games.merged_fields(game, network, fields) if network else fields
    return Found(node_fields(bare, reading) | fields, checkpoints.groups())


def _prepared(table: Table) -> Table:
    parse_shapes(table)
    check_shapes(table)
    plain = not table.role and not table.shapes
    return from_adjacency_matrix(table) if plain and is_adjacency_matrix(table) else table


def _take_node_tables(tables: list[Table], network: Network | None, bare: Network) -> list[Table]:
    found = [table for table in tables if table.role is None and _is_node_table(table, network)]
    for table in found:
        tables.remove(table)
        bare.name = table.name
        column = table.take("node", NAMES["id"] + NAMES["name"])
        assert column is not None
        attributes.place_nodes(network or bare, table.ids(column), table)
        table.chosen["node"] = column
    return found


def _is_node_table(table: Table, network: Network | None) -> bool:
    """Ids with positions, for most of the network's nodes."""
    if (flag := candidate_column(table)) is not None:
        table.used[flag] = ""
    column = table.find("node", NAMES["id"] + NAMES["name"])
    if column is None or not (has_points(table) or table.has("through")):
        return False
    if named_role(table) or max(dimensions(table), default=0) > 0:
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


def _add(table: Table, network: Network | None, places: Places, checkpoints: Checkpoints) -> bool:
    """False for one of many tables in a file or a folder, if nothing says what it is for."""
    role: str | None = table.role
    if role == "clip":
        return True
    if role == "outside":
        places.sources.append({"outside": as_geojson(polygon_of(table, network))})
        table.note("the attacker may start anywhere outside this area")
        return True
    unnamed = role is None and not named_role(table) and roles(table) is None
    if unnamed and re.search("junction|checkpoint", short_name(table)) and table.has("node"):
        role = None if table.has("value") or has_points(table) else "costs"
    if role == "costs" or (unnamed and is_rule_table(table) and not table.has("target")):
        checkpoints.add_table(table)
        return True
    if (
        unnamed
        and not table.has("node")
        and has_terms(table)
        and checkpoints.rules.read_bounds(table)
    ):
        return True
    role = role or named_role(table)
    if table.role is None and roles(table, role) is not None:
        role = None
    elif table.role is None:
        if role is None and table.has("source") and not table.has("target"):
            role = "targets" if table.has("value") else "sources"
        ranked = any(map(is_rank, table.header)) and not table.optional
        evident = role is not None or table.has("value") or table.has("target") or ranked
        if table.among_lines and not table.has("value"):
            kinds = dimensions(table)
            what = [
                count(kinds.count(n), w) for n, w in ((0, "point"), (2, "polygon")) if n in kinds
            ]
            table.note(f"skipped {' and '.join(what)} with no value and no role")
            return True
        if not evident and table.optional:
            return False
        if not (evident or table.has("node") or has_points(table) or table.shapes):
            raise table.refuse(
                f"the columns {some(table.header, 8)} are those of neither edges (from, to) nor "
                "targets (node, value); name them, as in option `columns=from=NAME,to=NAME`"
            )
        if table.among_lines:
            _keep_valued(table)
            role = "targets"
        if not evident:
            tell = table.warn if 2 in dimensions(table) else table.note
            tell("took these places as targets; mark any sources in a column named role")
        role = role or "targets"
    if table.rows or not table.among_lines:
        read_places(table, role, network, places)
    return True


def _add_spare(spare: list[Table], network: Network | None, places: Places, needed: bool) -> None:
    """A map's one layer of points is its targets, where nothing else is."""
    points = [t for t in spare if set(dimensions(t)) == {0} and not _is_nodes(short_name(t))]
    if needed and len(points) == 1 and network and not places.targets:
        spare.remove(table := points[0])
        table.warn("took these places as the targets, since no others were given")
        read_places(table, "targets", network, places)
    if spare:
        skip(spare, spare[0].reading)


def _is_nodes(name: str) -> bool:
    return bool(re.search("node|junction|intersection|vert", name))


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
