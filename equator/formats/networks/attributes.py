"""What the columns of a table, or the attributes of a graph, say about roads and nodes."""

from equator.formats.maps.shapes import check_shapes, parse_shapes, vertices
from equator.formats.networks.positions import points
from equator.formats.networks.roads import Network, Road
from equator.formats.options import quoted
from equator.formats.rules.terms import STREET_FIELDS, read_terms, warn_of_unused
from equator.formats.tables.table import Table
from equator.formats.tables.vocabulary import listed, truth


def describe(roads: list[Road], table: Table) -> None:
    """Give each road what its row says. Directions come first, since a `cost` may be one."""
    names = table.texts(table.take("name"))
    if "highway" in table.keys and "ref" in table.keys:
        numbers = table.texts(table.keys.index("ref"))
        names = [name or number for name, number in zip(names, numbers, strict=True)]
    joined = {name: " / ".join(sorted(listed(name) or [name])) for name in set(names) if name}
    flags = table.flags(table.take("protectable"))
    _set_aside_built(table)
    terms = read_terms(table, STREET_FIELDS)
    warn_of_unused(table, STREET_FIELDS)
    for road, name, flag, said in zip(roads, names, flags, terms, strict=True):
        road.name, road.protectable = joined[name] if name else None, flag is not False
        road.terms = said


def _set_aside_built(table: Table) -> None:
    """Where most streets are `existing`, that is said of the street and not of a checkpoint."""
    column = table.find("required")
    if column is None or "required" in table.chosen or "existing" not in table.keys[column]:
        return
    marks = [truth(cell) for cell in table.cells(column) if cell]
    if None in marks or marks.count(True) * 2 > len(table.rows):
        table.used[column] = ""
        how = f"if they have checkpoints, set option `columns=required={table.header[column]}`"
        table.warn(f"took {table.label(column)} to say which streets are built; {how}")


def trace(roads: list[Road], table: Table) -> None:
    parse_shapes(table)
    check_shapes(table)
    for road, shape in zip(roads, vertices(table), strict=True):
        road.shape = shape if len(shape) > 1 else ()


def place_nodes(network: Network, ids: list[str], table: Table) -> None:
    """Add the positions, names and through traffic of the nodes in a table."""
    names = table.texts(table.take("name"))
    throughs = table.flags(table.take("through"))
    seen: dict[str, int] = {}
    positions = points(table)
    for row, (node, point) in enumerate(zip(ids, positions, strict=True)):
        first = seen.setdefault(node, row)
        if positions[first] != point:
            elsewhere = f"is at another place in {table.unit} {table.lines[first]}"
            raise table.refuse(f"node {quoted(node)} {elsewhere}", row)
        if point:
            network.points[node] = point
        if (name := names[row]) and name != node:
            network.names[node] = name
        if throughs[row] is False:
            network.closed.add(node)
    network.listed += ids
    network.crs = network.crs or table.crs
