"""What the columns of a table, or the attributes of a graph, say about roads and nodes."""

from equator.formats.networks.geometry import LON_LAT, Point, in_degrees, wkt_kind, wkt_parts
from equator.formats.networks.roads import Flow, Network, Road
from equator.formats.options import count, quoted, some
from equator.formats.tables.table import Table
from equator.formats.tables.vocabulary import key, listed, truth

# Values of `oneway` beyond yes and no: OpenStreetMap's, then the codes of GIS street layers.
_FORWARD = ("ft", "forward", "oneway", "one-way", "one way")
_BACKWARD = ("-1", "reverse", "backward", "tf")
_BOTH = ("b", "both", "reversible", "alternating", "twoway", "two-way", "two way")
_KINDS = {"directed": True, "oneway": True, "undirected": False, "twoway": False}


def directed(table: Table) -> list[bool | None]:
    """For each row, whether it is an arc: by `directed`, `two_way` or Gephi's `Type`."""
    if table.has("twoway") and not table.has("directed"):
        return [None if flag is None else not flag for flag in table.flags(table.take("twoway"))]
    for name in ("directed", "role"):
        cells = [key(cell or "") for cell in table.texts(table.find(name))]
        if any(cells) and set(cells) <= {*_KINDS, ""}:
            table.used[table.take(name) or 0] = "directed"
            return [_KINDS.get(cell) for cell in cells]
    return table.flags(table.take("directed"))


def one_way(table: Table) -> list[int | None]:
    """For each row 1 if it is one-way, -1 if so but backwards, 0 if two-way; None if unsaid."""
    column = table.take("oneway")
    if column is None and "direction" in table.keys:
        # A column of this name may as well hold points of the compass.
        words = {cell.lower() for cell in table.cells(table.keys.index("direction"))}
        if words <= {"", "0", "1", *_FORWARD, *_BACKWARD, *_BOTH}:
            column = table.take("oneway", ["direction"])
    if column is None:
        return [None] * len(table.rows)
    cells = table.texts(column)
    # Esri and Geofabrik layers code both ways as B, forwards as F and backwards as T.
    lettered = {"f": 1, "t": -1} if "B" in cells else {}
    ways: dict[str | None, int | None] = {None: None}
    unknown = []
    for cell in dict.fromkeys(filter(None, cells)):
        word = cell.lower()
        says = [truth(part) for part in listed(cell) or [word]]
        if word in lettered:
            ways[cell] = lettered[word]
        elif word in _FORWARD or word in _BACKWARD:
            ways[cell] = 1 if word in _FORWARD else -1
        else:
            ways[cell] = int(all(says))
            unknown += [cell] if None in says and word not in _BOTH else []
    if unknown:
        table.reading.warn(table.name, f"took {some(unknown)} in {table.label(column)} as two-way")
    return [ways[cell] for cell in cells]


def describe(roads: list[Road], table: Table) -> None:
    """Give each road the name and the protectability in its row."""
    names = table.texts(table.take("name"))
    joined = {name: " / ".join(sorted(listed(name) or [name])) for name in set(names) if name}
    flags = table.flags(table.take("protectable"))
    for road, name, flag in zip(roads, names, flags, strict=True):
        road.name, road.protectable = joined[name] if name else None, flag is not False


def shapes(table: Table) -> list[list[list[Point]]]:
    """Each row's WKT geometry, as runs of points."""
    column = table.take("geometry")
    found, unread = [], []
    for row, cell in enumerate(table.texts(column)):
        try:
            found.append(wkt_parts(cell) if cell else [])
        except ValueError:
            found.append([])
            unread.append(row)
    if unread and column is not None:
        first = f"{table.unit} {table.lines[unread[0]]}"
        text = f"skipped {count(len(unread), 'cell')} of {table.label(column)}, from {first}"
        table.reading.warn(table.name, f"{text}: a geometry must be a line or a point in WKT")
    return found


def trace(roads: list[Road], table: Table) -> None:
    for road, runs in zip(roads, shapes(table), strict=True):
        shape = tuple(point for run in runs for point in run)
        road.shape = shape if len(shape) > 1 else ()


def geometry_kind(table: Table) -> str | None:
    kinds = (wkt_kind(cell) for cell in table.texts(table.find("geometry")) if cell)
    return next(filter(None, kinds), None)


def has_points(table: Table) -> bool:
    return table.has("x", "y") or table.has("lon", "lat") or geometry_kind(table) == "POINT"


def points(table: Table) -> list[Point | None]:
    """Each row's position. Longitude and latitude win over x and y if they place as many rows."""
    best: list[Point | None] = [None] * len(table.rows)
    for first, second in (("x", "y"), ("lon", "lat")):
        if not table.has(first, second):
            continue
        columns = table.take(first), table.take(second)
        xs, ys = (table.numbers(column, small=first == "lon") for column in columns)
        found: list[Point | None] = []
        for row, (x, y) in enumerate(zip(xs, ys, strict=True)):
            if (x is None) != (y is None):
                raise table.refuse("one of two coordinates is missing", row, columns[y is None])
            if first == "lon" and x is not None and y is not None and abs(x) <= 90 < abs(y) <= 180:
                raise table.refuse(f"{y} is no latitude; are the columns swapped?", row, columns[1])
            found.append(None if x is None or y is None else (x, y))
        if found.count(None) <= best.count(None):
            best = found
            if first == "lon" and in_degrees(filter(None, found)):
                table.crs = table.crs or LON_LAT
    if not any(best) and geometry_kind(table) == "POINT":
        best = [runs[0][0] if runs else None for runs in shapes(table)]
    return best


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


def orient(road: Road, way: int | None, unsaid: Flow) -> None:
    """Set a road's flow from a value of `one_way`."""
    road.flow = unsaid if way is None else Flow.ARC if way else Flow.TWO_WAY_ROW
    if way == -1:
        road.reverse()
