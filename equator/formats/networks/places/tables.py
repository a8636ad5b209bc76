"""A table of places, each given by its nodes, its position or its shape."""

import re
from dataclasses import dataclass, field
from typing import Any

from equator.formats.networks.geometry import Point
from equator.formats.networks.places.areas import as_places, shapes_on
from equator.formats.networks.places.locating import located
from equator.formats.networks.places.roles import keep_role, roles
from equator.formats.networks.positions import has_points, points
from equator.formats.networks.roads import Network
from equator.formats.options import count, quoted, some
from equator.formats.rules.terms import STREET_FIELDS, warn_of_ranks, warn_of_unused
from equator.formats.tables.table import Table
from equator.formats.tables.vocabulary import (
    NAMES,
    closest,
    is_known,
    is_rank,
    likeness,
    listed,
    metres_per_unit,
)
from equator.formats.text.numerals import is_number

Place = dict[str, Any]
_QUALIFIED = ("targetnode", "sourcenode", "targetnodeid", "sourcenodeid")


@dataclass
class Places:
    sources: list[Any] = field(default_factory=list)
    targets: list[Place] = field(default_factory=list)


def read_places(table: Table, role: str | None, network: Network | None, into: Places) -> None:
    """Add a table's rows as `role`. With a column of roles, add those of that role, or all."""
    marks = roles(table, role)
    if marks is None:
        _name_columns(table, network)
    parts = [role] * len(table.rows) if marks is None else keep_role(table, marks, role)
    if not table.rows:
        raise table.refuse(f"there are no {role or 'rows'} in it")
    radii = _radii(table)
    spots = _spots(table, network)
    names = table.texts(table.take("name", NAMES["target"] + NAMES["source"] + NAMES["id"]))
    column = _value_column(table) if "targets" in parts else None
    values = table.amounts(column)
    repeats = []
    seen: dict[tuple[Any, ...], int] = {}
    for row, (part, places, name, value) in enumerate(
        zip(parts, spots, names, values, strict=True)
    ):
        if part == "targets" and column is not None and value is None:
            raise table.refuse("the target has no value; fill it or remove the row", row, column)
        node = places[0].get("node")
        first = seen.setdefault((part, repr(places), radii[row]), row)
        if first != row and (part == "sources" or (value, name) == (values[first], names[first])):
            repeats.append(table.lines[row])
        elif first != row and node:
            again = f"{quoted(node)} is a target in {table.unit} {table.lines[first]} too"
            raise table.refuse(f"{again}; keep one of the two", row)
        else:
            radius = radii[row]
            if radius is None and part == "targets" and ("x" in places[0] or node):
                radius = table.reading.options.radius
            if radius and network and not network.points:
                raise table.refuse("a radius needs a network with coordinates", row)
            given = {"radius": radius or None, "value": value if part == "targets" else None}
            extras = given | {"name": name if name != node else None}
            extras = {label: extra for label, extra in extras.items() if extra is not None}
            if part == "targets":
                into.targets += [place | extras for place in places]
            else:
                into.sources += [node] if node and not radius else [p | extras for p in places]
    if repeats:
        table.note(f"skipped {count(len(repeats), 'repeat')}, from {table.unit} {repeats[0]}")
    if table.unit == "entry":
        return
    if "targets" in parts and column is None and not warn_of_ranks(table):
        _tell_of_no_values(table)
    if table.unit != "node" and not table.among_lines:
        warn_of_unused(table, [name for name in STREET_FIELDS if name != "group"], "street")
    totals = [
        count(parts.count(part), part[:-1]) for part in ("sources", "targets") if part in parts
    ]
    table.account(" and ".join(totals))


def _name_columns(table: Table, network: Network | None) -> None:
    """Make sense of a bare list: node, or node and value, perhaps with no header."""
    if len(table.header) > 2 or has_points(table) or table.shapes:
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
        label = table.header[other]
        if all(map(is_number, table.cells(other))) and not (is_rank(label) or is_known(label)):
            table.used[column := other] = "value"
    return column


def _tell_of_no_values(table: Table) -> None:
    text = "no column of values was found, so every target is worth 1"
    unknown = [n for n in table.spare() if table.header[n] and not table.keys[n].endswith("id")]
    figures = [
        n for n in unknown if not is_known(table.header[n]) and all(map(is_number, table.cells(n)))
    ]
    if figures:
        label = table.header[figures[0]]
        table.warn(f"{text}; if {quoted(label)} is one, set option `columns=value={label}`")
    else:
        table.note(text)


def _radii(table: Table) -> list[float | None]:
    column = table.take("radius")
    unit = 1.0 if column is None else metres_per_unit(table.header[column])
    return [radius and radius * unit for radius in table.amounts(column)]


def _spots(table: Table, network: Network | None) -> list[list[Place]]:
    """Each row's nodes or, where it names none that is known, its position or shape."""
    drawn = any(shape is not None for shape in table.shapes or ())
    positions = [None] * len(table.rows) if drawn else points(table)
    placed = [at is not None for at in (table.shapes if drawn else positions) or ()]
    several = table.find("nodes")
    column = _node_column(table, placed=any(placed) or several is not None)
    if column is None and several is None and not any(placed):
        raise table.refuse(
            f"no column holds a node or coordinates, among {some(table.header, 8)}; "
            "name it, as in option `columns=node=NAME`"
        )
    if column is None and several is not None and not any(placed):
        column = several
    cells = [""] * len(table.rows)
    if column is not None:
        table.used[column] = "nodes" if column == several else "node"
        cells = table.ids(column, required=not any(placed))
    finder = _Nodes(table, column, network)
    nodes = [finder.named_in(cell, row, placed[row]) for row, cell in enumerate(cells)]
    for row, found in enumerate(nodes):
        if not (found or placed[row]):
            raise table.refuse("there is neither a node nor a position", row)
    others: dict[int, list[Place]] = {}
    if rows := [row for row, found in enumerate(nodes) if not found]:
        if drawn:
            shapes = shapes_on(table, network)
            others = {row: as_places(shapes[row]) for row in rows}
        else:
            given: list[Point] = [positions[row] or (0, 0) for row in rows]
            moved = zip(rows, located(given, rows, table, network), strict=True)
            others = {row: [{"x": x, "y": y}] for row, (x, y) in moved}
    return [
        others.get(row) or [{"node": found[0]} if len(found) == 1 else {"nodes": found}]
        for row, found in enumerate(nodes)
    ]


class _Nodes:
    """The network's nodes, by id or by a name that only one of them has."""

    def __init__(self, table: Table, column: int | None, network: Network | None) -> None:
        self._table, self._column, self._network = table, column, network
        self._known = network.nodes() if network and column is not None else {}
        self._named: dict[str, list[str]] = {}
        for node, name in network.names.items() if network else ():
            if node in self._known:
                self._named.setdefault(name, []).append(node)
        # Python prints (0, 1), and people type (0,1).
        self._tight = {node.replace(" ", ""): node for node in self._known if "," in node}

    def named_in(self, cell: str, row: int, placed: bool) -> list[str]:
        table = self._table
        if not cell:
            return []
        if node := self._find(cell):
            return [node]
        plural = table.used.get(self._column or 0) == "nodes"
        parts = listed(cell) or re.split(r"[;|]|,(?![^()]*\))" if plural else "[;|]", cell)
        parts = [part.strip() for part in parts if part.strip()] or [cell]
        if self._network is None:
            return parts if plural else [cell]
        found = [self._find(part) for part in parts]
        if all(found):
            return list(dict.fromkeys(filter(None, found)))
        if placed and self._network.points:
            table.note("used the coordinates of each row whose node is not in the network")
            return []
        names = {road.name for road in self._network.roads if road.name} | self._named.keys()
        streets = sorted({part for name in names for part in name.split(" / ")})
        # The command line goes on to look up what was typed as "High Street & Mill Lane".
        if table.unit == "entry" and any(likeness(name) in likeness(cell) for name in streets):
            return [cell]
        name = parts[found.index(None)]
        like = closest(name, [*self._known, *(streets if table.unit == "entry" else self._named)])
        hint = (
            f"; did you mean {quoted(like)}?"
            if like
            else f", whose nodes are {some(self._known, 3)}"
        )
        where = (None, None) if table.unit == "entry" else (row, self._column)
        raise table.refuse(f"{quoted(name)} is in no edge of the network{hint}", *where)

    def _find(self, name: str) -> str | None:
        if name in self._known:
            return name
        if len(self._named.get(name, ())) == 1:
            self._table.note("matched names to the nodes that bear them")
            return self._named[name][0]
        tight = name.replace(" ", "")
        return self._tight.get(tight) or self._tight.get(f"({tight.strip('[]')})")
