"""Tables with one road a row, GMNS's link table among them."""

from equator.formats.maps.attributes import LON_LAT
from equator.formats.maps.shapes import vertices
from equator.formats.networks import attributes
from equator.formats.networks.roads import Flow, Network, Road
from equator.formats.networks.streets import directions, tags
from equator.formats.networks.streets.kinds import keep_streets
from equator.formats.options import count
from equator.formats.tables.table import Table
from equator.formats.tables.vocabulary import NAMES, key
from equator.formats.text.numerals import is_number

GEOMETRY_IDS = ("geometryid", "linkgeometryid")


def is_gmns(table: Table) -> bool:
    keys = set(table.keys)
    return {"fromnodeid", "tonodeid"} <= keys and bool(keys & {"linkid", "roadlinkid"})


def is_adjacency_matrix(table: Table) -> bool:
    square = len(table.rows) == len(table.header) - 1 > 1
    return square and sorted(table.cells(0)) == sorted(table.header[1:])


def from_adjacency_matrix(table: Table) -> Table:
    """The table of arcs from each row's node to each column's, wherever the cell is not 0."""
    arcs = sorted(
        (line, [row[0], table.header[column], "yes"])
        for column in range(1, len(table.header))
        for row, line, cell in zip(table.rows, table.lines, table.numbers(column), strict=True)
        if cell
    )
    table.note("read an adjacency matrix, each cell that is not 0 being an arc")
    rows, lines = [row for _, row in arcs], [line for line, _ in arcs]
    return Table(table.name, ["from", "to", "directed"], rows, lines, table.reading)


def is_edge_list(table: Table) -> bool:
    """Whether a table has no header, its first row being a road like the others."""
    plain = len(table.header) > 1 and all(table.header[:2]) and not table.chosen
    lettered = table.keys[:2] == ["a", "b"]  # Cube's header, or a road from a to b.
    return plain and not table.has("node") and (lettered or _is_data(table, [0, 1]))


def lacks_header(table: Table) -> bool:
    """Whether the ends were chosen by position, and the first row is a road too."""
    columns = [table.chosen[end] for end in ("from", "to") if end in table.chosen]
    return _is_data(table, columns)


def _is_data(table: Table, columns: list[int]) -> bool:
    ends = {cell for column in columns for cell in table.cells(column)}
    if columns and table.keys[:2] == ["a", "b"]:
        return not ends or not all(map(is_number, ends))
    return any(table.header[n] in ends or is_number(table.header[n]) for n in columns)


def end_columns(table: Table) -> tuple[int, int]:
    """OSMnx's undirected edges have `u` and `v` either way round, but `from` and `to` as drawn."""
    if {"u", "v", "from", "to"} <= set(table.keys) and "from" not in table.chosen:
        ends = [table.keys.index(label) for label in ("u", "v", "from", "to")]
        if all({row[n] for n in ends[:2]} == {row[n] for n in ends[2:]} for row in table.rows):
            return ends[2], ends[3]
    return table.find("from") or 0, table.find("to") or 0


def read_edges(table: Table, geometries: Table | None = None) -> Network:
    """`geometries` is GMNS's table of the lines that links refer to."""
    mode = table.reading.options.mode
    if mode or "highway" in table.keys:
        keep_streets(table, mode)
    directions.drop_closed(table)
    first, second = end_columns(table)
    table.used |= {first: "from", second: "to"}
    starts, ends = table.ids(first, like=second), table.ids(second, like=first)
    ids = table.texts(table.take("edge"))
    roads = [
        Road(start, end, Flow.ARC, name) for start, end, name in zip(starts, ends, ids, strict=True)
    ]
    attributes.trace(roads, table)
    if geometries:
        _borrow_shapes(roads, table, geometries)
    flags = table.texts(table.take("dir_flag", ["dirflag"]))
    for road, flag in zip(roads, flags, strict=True):
        if flag in ("-1", "Against"):
            road.shape = road.shape[::-1]
    kind = "a GMNS link table" if is_gmns(table) else "an edge table"
    network = Network(table.name, kind, roads, crs=table.crs)
    _place_ends(network, table)
    _directions(roads, table, flags)
    attributes.describe(roads, table)
    table.account(count(len(roads), "row"))
    return network


def _directions(roads: list[Road], table: Table, dir_flags: list[str | None]) -> None:
    directed = directions.directed(table)
    ways = directions.one_way(table)
    ways = tags.for_mode(table, tags.with_implied(table, ways), table.reading.options.mode)
    silent = [
        road
        for road, flag, way in zip(roads, directed, ways, strict=True)
        if flag is None and way is None
    ]
    unsaid = _unsaid(silent, table, tagged=len(silent) < len(roads)) if silent else Flow.ARC
    gmns = is_gmns(table)
    for road, flag, way, dir_flag in zip(roads, directed, ways, dir_flags, strict=True):
        if flag is not None:
            road.tagged = False if way == 0 else None
            road.flow = Flow.ARC if flag else Flow.TWO_WAY if gmns else Flow.TWO_WAY_ROW
        elif way is None and dir_flag == "0" and table.reading.options.directed is None:
            road.flow = Flow.TWO_WAY_ROW
        else:
            road.flow = unsaid if way is None else Flow.ARC if way else Flow.TWO_WAY_ROW
        if way and road.directed:
            road.tagged = True
            if way == -1:
                road.reverse()


def _unsaid(silent: list[Road], table: Table, tagged: bool) -> Flow:
    """How to read rows that give no direction. Two-way is the reading that overstates nothing."""
    if (directed := table.reading.options.directed) is not None:
        return Flow.ARC if directed else Flow.TWO_WAY_ROW
    pairs = {(road.start, road.end) for road in silent}
    opposed = sum((end, start) in pairs for start, end in pairs if start != end)
    rows = f"no direction is given for {count(len(silent), 'row')}"
    if is_gmns(table) or (not tagged and opposed > len(pairs) / 2):
        why = "as GMNS links do" if is_gmns(table) else "since most have an opposite row"
        table.note(
            f"{rows}; took each to run one way, {why} (otherwise set option `directed=false`)"
        )
        return Flow.ARC
    table.note(f"{rows}; took each as a two-way road (otherwise set option `directed=true`)")
    return Flow.TWO_WAY_ROW


def _borrow_shapes(roads: list[Road], table: Table, geometries: Table) -> None:
    ids = geometries.texts(geometries.take("geometry_id", GEOMETRY_IDS))
    lines = dict(zip(ids, vertices(geometries), strict=True))
    for road, name in zip(roads, table.texts(table.take("geometry_id", GEOMETRY_IDS)), strict=True):
        if name and not road.shape:
            road.shape = lines[name] if len(lines.get(name, ())) > 1 else ()


def _place_ends(network: Network, table: Table) -> None:
    """Positions given beside each road, in columns like from_x or lon2."""
    for end, digit in (("from", "1"), ("to", "2")):
        for axes, degrees in ((("x", "y"), False), (("lon", "lat"), True)):
            columns = [_axis(table, end, digit, axis) for axis in axes]
            if None in columns:
                continue
            xs, ys = (table.numbers(column, small=degrees) for column in columns)
            for road, x, y in zip(network.roads, xs, ys, strict=True):
                if x is not None and y is not None:
                    network.points[road.start if end == "from" else road.end] = x, y
            network.crs = network.crs or (LON_LAT if degrees else None)


def _axis(table: Table, end: str, digit: str, axis: str) -> int | None:
    words = [end, key(table.header[table.find(end) or 0]), "start" if end == "from" else "end"]
    names = [name + digit for name in NAMES[axis]]
    names += [n for word in words for name in NAMES[axis] for n in (word + name, name + word)]
    return table.take(f"{end}_{axis}", names)
