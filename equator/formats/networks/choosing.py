"""Find the one network among a set of files."""

import re
from collections.abc import Sequence

from equator.formats.maps.shapes import dimensions
from equator.formats.networks.checkpoints import is_rule_table
from equator.formats.networks.edge_tables import (
    GEOMETRY_IDS,
    is_edge_list,
    is_gmns,
    lacks_header,
    read_edges,
)
from equator.formats.networks.places.roles import named_role, short_name
from equator.formats.networks.roads import Network
from equator.formats.options import Reading, refusal, some
from equator.formats.tables.table import Table

# GMNS's tables that say nothing of where a road leads.
_GMNS_EXTRAS = re.compile(
    r"(lane|segment|movement|signal|zone|location|use_|curb|time_set|demand|poi\b|settings"
    r"|link_(tod|perf|type)).*\.csv"
)


def take_network(
    graphs: Sequence[Network],
    tables: list[Table],
    clip: Table | None,
    reading: Reading,
    *,
    known: bool,
) -> Network | None:
    """Removes from `tables` those that describe its roads. One may be `known` from a job."""
    free = [table for table in tables if table.role is None]
    gmns = any(map(is_gmns, free))
    geometries = next((t for t in free if _holds_gmns_lines(t)), None) if gmns else None
    extras = [t for t in free if gmns and _GMNS_EXTRAS.fullmatch(short_name(t))]
    drawn = [t for t in free if t is not geometries and t not in extras and not is_gmns(t)]
    layers = _take_layers(drawn, tables, elsewhere=bool(graphs) or gmns or known)
    free = [table for table in tables if table.role is None and table is not geometries]
    listings = [table for table in free if table.has("from", "to") and not table.among_lines]
    if graphs or layers or known:
        listings = [table for table in listings if not is_rule_table(table) or table.optional]
    if (graphs or layers) and not gmns:
        # Flows that lie in a folder beside a network have a from and a to as well.
        extras = [table for table in listings if table.optional]
    skip(extras, reading)
    listings = [table for table in listings if table not in extras]
    others = [table for table in free if table not in (*listings, *extras)]
    geometries = geometries or next((t for t in others if _holds_gmns_lines(t)), None)
    config = next((t for t in others if "crs" in t.keys and len(t.rows) == 1), None)
    if not (graphs or layers or listings):
        plain = [t for t in others if t not in (geometries, config) and not t.shapes]
        listings = [table for table in plain if is_edge_list(table)][:1]
        for table in listings:
            table.assume("from", "to")
    for table in listings:
        if lacks_header(table):
            table.behead()
    tables[:] = [table for table in tables if table not in (*extras, *listings, geometries, config)]
    names = [graph.name for graph in graphs] + [table.name for table in listings + layers[:1]]
    if len(names) > 1:
        raise refusal("", f"{some(names)} each hold a network; give only one")
    if layers:
        from equator.formats.networks.lines.joining import network_of

        return network_of(layers, clip, reading)
    network = read_edges(listings[0], geometries) if listings else next(iter(graphs), None)
    if network and config:
        network.crs = config.texts(config.keys.index("crs"))[0]
    return network


def skip(tables: list[Table], reading: Reading) -> None:
    if tables:
        reading.note("", f"did not need {some([table.name for table in tables], 8)}")


def _holds_gmns_lines(table: Table) -> bool:
    return bool(set(GEOMETRY_IDS) & set(table.keys)) and not table.has("from", "to")


def _take_layers(free: list[Table], tables: list[Table], elsewhere: bool) -> list[Table]:
    """The layers of streets. What else they draw stays among `tables`."""
    drawn = [table for table in free if max(dimensions(table), default=-1) > 0]
    drawn = [table for table in drawn if not _holds_gmns_lines(table)]
    if not drawn:
        return []
    from equator.formats.networks.lines import sorting

    # A parade's route is a line too, and its file's name or its value says that it is a place.
    places = [table for table in drawn if named_role(table) or "value" in table.keys]
    if elsewhere or any(1 in dimensions(table) for table in drawn if table not in places):
        drawn = [table for table in drawn if table not in places]
    layers = []
    for table in drawn:
        listing = table.format in ("WKT", "a GeoDataFrame") and table.has("from", "to")
        if listing and sorting.names_nodes(table):
            continue
        streets, rest = sorting.split_layer(table)
        at = tables.index(table)
        tables[at : at + 1] = [rest] if rest else []
        layers += [streets] if streets else []
    return sorting.street_layers(layers) if layers else []
