"""Tables of places on a network: its sources and its targets, by node or by position."""

import difflib
from dataclasses import dataclass, field
from typing import Any

from equator.formats.networks import attributes
from equator.formats.networks.geometry import LON_LAT, Point, in_degrees
from equator.formats.networks.projection import in_lon_lat
from equator.formats.networks.roads import Network
from equator.formats.options import count, quoted, some
from equator.formats.tables.table import Table
from equator.formats.tables.vocabulary import NAMES, is_known, key
from equator.formats.text.numerals import is_number

_ROLES = {"sources": "sources", "targets": "targets", "sink": "targets"}
_ROLES |= dict.fromkeys(NAMES["source"], "sources") | dict.fromkeys(("target", "asset"), "targets")
_QUALIFIED = ("targetnode", "sourcenode", "targetnodeid", "sourcenodeid")


@dataclass
class Places:
    sources: list[Any] = field(default_factory=list)
    targets: list[dict[str, Any]] = field(default_factory=list)


def roles(table: Table) -> list[str | None] | None:
    """Whether each row is among the sources or the targets, if some column says so."""
    for column, label in enumerate(table.keys):
        if column == table.chosen.get("role") or label in NAMES["role"]:
            found = [_ROLES.get(key(cell)) for cell in table.cells(column)]
            if any(found):
                table.used[column] = "role"
                return found
    return None


def read_places(table: Table, role: str | None, network: Network | None, into: Places) -> None:
    """Add a table's rows as `role`. With a column of roles, add those of that role, or all."""
    marked = roles(table)
    if marked is not None:
        kept = [mark is not None and role in (None, mark) for mark in marked]
        if role is None and not all(kept) and table.unit == "row":
            table.note(f"{count(kept.count(False), 'row')} marked neither source nor target")
        table.keep(kept)
        marked = [mark for mark, keep in zip(marked, kept, strict=True) if keep]
    else:
        _name_columns(table, network)
    parts = marked or [role] * len(table.rows)
    if not table.rows:
        raise table.refuse(f"there are no {role or 'rows'} in it")
    spots = _spots(table, network)
    names = table.texts(table.take("name", NAMES["target"] + NAMES["source"] + NAMES["id"]))
    column = _value_column(table) if "targets" in parts else None
    values = table.amounts(column)
    repeats = []
    seen: dict[tuple[Any, ...], int] = {}
    for row, (part, spot, name, value) in enumerate(zip(parts, spots, names, values, strict=True)):
        if part == "targets" and column is not None and value is None:
            raise table.refuse("the target has no value; fill it or remove the row", row, column)
        first = seen.setdefault((part, spot), row)
        if first != row and (part == "sources" or (value, name) == (values[first], names[first])):
            repeats.append(table.lines[row])
        elif first != row and isinstance(spot, str):
            again = f"{quoted(spot)} is a target in {table.unit} {table.lines[first]} too"
            raise table.refuse(f"{again}; keep one of the two", row)
        else:
            place: dict[str, Any] = (
                {"node": spot} if isinstance(spot, str) else {"x": spot[0], "y": spot[1]}
            )
            if part == "sources":
                into.sources.append(place.get("node", place))
            else:
                given = {"value": value, "name": name if name != spot else None}
                into.targets.append(place | {k: v for k, v in given.items() if v is not None})
    if repeats:
        table.note(f"skipped {count(len(repeats), 'repeat')}, from {table.unit} {repeats[0]}")
    if table.unit == "entry":
        return
    if "targets" in parts and column is None:
        table.note("no column of values was found, so every target is worth 1")
    totals = [
        count(parts.count(part), part[:-1]) for part in ("sources", "targets") if part in parts
    ]
    table.account(" and ".join(totals))


def _name_columns(table: Table, network: Network | None) -> None:
    """Make sense of a bare list: node, or node and value, perhaps with no header."""
    if len(table.header) > 2 or attributes.has_points(table):
        return
    first, last = table.header[0], table.header[-1]
    known = network is not None and (first in network.nodes() or first in network.names.values())
    if known or is_number(last) or (network is None and not any(map(is_known, table.header))):
        table.behead()
        table.assume("node", "value")
    elif _node_column(table, placed=False) is None:
        table.assume("node")


def _node_column(table: Table, placed: bool) -> int | None:
    """Beside coordinates, an `id` or a `name` is the row's own and not a node's."""
    loose = () if placed else NAMES["id"] + NAMES["target"] + NAMES["source"] + NAMES["name"]
    return table.find("node", (*_QUALIFIED, *loose))


def _value_column(table: Table) -> int | None:
    column = table.take("value")
    if column is None and len(table.header) == 2 and len(table.used) == 1:
        other = 1 - min(table.used)
        if all(map(is_number, table.cells(other))):
            table.used[column := other] = "value"
    return column


def _spots(table: Table, network: Network | None) -> list[str | Point]:
    """Each row's node or, where it names none that is known, its position."""
    positions = attributes.points(table)
    column = _node_column(table, placed=any(positions))
    if column is None and not any(positions):
        raise table.refuse(
            f"no column holds a node or coordinates, among {some(table.header, 8)}; "
            "name it, as in option `columns=node=NAME`"
        )
    nodes = [""] * len(table.rows)
    if column is not None:
        table.used[column] = "node"
        nodes = table.ids(column, required=not any(positions))
    if network is not None:
        nodes = _known(nodes, positions, table, column, network)
    unplaced = [row for row, node in enumerate(nodes) if not node]
    located = _located({row: positions[row] for row in unplaced}, table, network)
    return [node or located[row] for row, node in enumerate(nodes)]


def _known(
    nodes: list[str],
    positions: list[Point | None],
    table: Table,
    column: int | None,
    network: Network,
) -> list[str]:
    known = network.nodes()
    named: dict[str, list[str]] = {}
    for node, name in network.names.items():
        named.setdefault(name, []).append(node)
    found = []
    for row, node in enumerate(nodes):
        if not node or node in known:
            found.append(node)
        elif len(named.get(node, ())) == 1 and named[node][0] in known:
            table.note("matched names to the nodes that bear them")
            found.append(named[node][0])
        elif positions[row] and network.points:
            table.note("used the coordinates of each row whose node is not in the network")
            found.append("")
        else:
            like = [n for n in known if key(n).lstrip("0") == key(node).lstrip("0")]
            like = like or difflib.get_close_matches(node, [*known, *named][:50_000], 1, 0.75)
            hint = (
                f"; did you mean {quoted(like[0])}?"
                if like
                else f", whose nodes are {some(known, 3)}"
            )
            where = (None, None) if table.unit == "entry" else (row, column)
            raise table.refuse(f"{quoted(node)} is in no edge of the network{hint}", *where)
    return found


def _located(
    positions: dict[int, Point | None], table: Table, network: Network | None
) -> dict[int, Point]:
    """Positions in the network's own coordinates."""
    given = {}
    for row, point in positions.items():
        if point is None:
            raise table.refuse("there is neither a node nor a position", row)
        given[row] = point
    if not given:
        return given
    declared = table.crs if table.crs != LON_LAT else None
    crs = declared or (network.crs if network else None)
    points = in_lon_lat(list(given.values()), crs, table.name, table.reading) or list(
        given.values()
    )
    if network is None:
        return dict(zip(given, points, strict=True))
    first = next(iter(given))
    if not network.points:
        raise table.refuse("the network has no coordinates, so give this place by its node", first)
    degrees = in_degrees(network.points.values())
    if degrees != in_degrees(points) and (network.crs if degrees else table.crs):
        raise table.refuse(
            "only one of this position and the network is in longitude and latitude; "
            "name the other's coordinate system, as in option `crs=EPSG:32618`",
            first,
        )
    xs, ys = [x for x, _ in network.points.values()], [y for _, y in network.points.values()]
    left, right, bottom, top = min(xs), max(xs), min(ys), max(ys)
    margin = max(right - left, top - bottom)

    def near(x: float, y: float) -> bool:
        return left - margin <= x <= right + margin and bottom - margin <= y <= top + margin

    for row, (x, y) in zip(given, points, strict=True):
        if not near(x, y) and near(y, x):
            cause = f"({x}, {y}) is far from the network, but ({y}, {x}) is on it"
            raise table.refuse(f"{cause}; x is the longitude and y the latitude", row)
    return dict(zip(given, points, strict=True))
