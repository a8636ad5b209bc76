"""Where checkpoints may stand and on what terms: from the roads' own rows, or from side tables."""

from typing import Any

from equator.formats.networks.positions import has_points
from equator.formats.networks.roads import Network, Road
from equator.formats.options import Reading, count, quoted, some
from equator.formats.rules.book import Rulebook
from equator.formats.rules.terms import (
    STREET_FIELDS,
    Terms,
    group_columns,
    has_terms,
    read_terms,
    warn_of_unused,
)
from equator.formats.tables.table import Table
from equator.formats.tables.vocabulary import NAMES, closest, is_blank, truth
from equator.formats.text.numerals import is_number

_CANDIDATE = ("checkpoint", "junction", *NAMES["protectable"])


def is_rule_table(table: Table) -> bool:
    """Whether a table that has no role says what checkpoints cost or catch, or where they stand."""
    if table.has("value") or table.shapes or has_points(table):
        return False
    grouped = bool(group_columns(table)) and not table.has("node")
    return has_terms(table, STREET_FIELDS) or grouped or candidate_column(table) is not None


def candidate_column(table: Table) -> int | None:
    """In a table of nodes, the column that says yes where a checkpoint may stand."""
    for column, label in enumerate(table.keys):
        if label in _CANDIDATE and len(table.header) > 1:
            cells = {cell for cell in table.cells(column) if not is_blank(cell)}
            if cells and all(truth(cell) is not None for cell in cells):
                numbered = label == "junction" and cells <= {"0", "1"} and len(table.rows) < 3
                return None if numbered else column
    return None


class Checkpoints:
    def __init__(self, network: Network | None, reading: Reading) -> None:
        self.network = network
        self.rules = Rulebook("street", reading)
        self.junctions: dict[str, None] = {}
        self._roads = network.roads if network else []
        self._index: dict[str, dict[Any, list[str]]] = {}
        rows: dict[Terms, list[str]] = {}
        for road in self._roads:
            if road.terms and (road.protectable or "required" in road.terms.said):
                rows.setdefault(road.terms, []).append(road.id or "")
        for terms, edges in rows.items():
            self.rules.add_stretches(edges, terms)

    def add_nodes(self, table: Table, nodes: list[str], *, listing: bool = False) -> None:
        """A node is a junction if it is marked so, or has a detection; in a `listing`, each is."""
        column = candidate_column(table)
        if column is not None:
            table.used[column] = ""
        flags = table.flags(column)
        implied = listing or has_terms(table, ("detection", "required"))
        if column is None and not implied:
            if has_terms(table, ("cost",)):
                how = "add a column named checkpoint, with yes where one may stand"
                table.warn(f"the nodes' prices play no part; to use them, {how}")
            return
        known = self.network.nodes() if self.network else dict.fromkeys(nodes)
        found = read_terms(table, STREET_FIELDS)
        for row, (node, flag, terms) in enumerate(zip(nodes, flags, found, strict=True)):
            said = bool(terms and terms.said.keys() & {"detection", "required"})
            if flag or (flag is None and (said or (listing and column is None))):
                if node in known:
                    self.junctions[node] = None
                    self.rules.add(self._junction_id(node), terms, overrule=True)
                elif listing:
                    raise table.refuse(_unknown(node, "node", known), row)

    def add_table(self, table: Table) -> None:
        if len(table.header) == 2 and is_number(table.header[1]):
            table.behead()
        keyed = any(map(table.has, ("edge", "name", "node", "from")))
        if not keyed and self.rules.read_bounds(table):
            return
        if len(table.header) == 2 and table.role and not has_terms(table, STREET_FIELDS):
            table.chosen["cost"] = 1
        if (flag := candidate_column(table)) is not None:
            table.used[flag] = ""
        if not table.has("edge") and (column := table.take("node")) is not None:
            self.add_nodes(table, table.ids(column), listing=True)
        else:
            self._add_streets(table, flag)
        warn_of_unused(table, STREET_FIELDS)
        table.account(f"the terms of {count(len(table.rows), 'row')}")

    def _add_streets(self, table: Table, flag: int | None) -> None:
        if table.has("from", "to") and not (table.has("edge") and self._lookup("id")):
            ends = zip(*(table.ids(table.take(end) or 0) for end in ("from", "to")), strict=True)
            names = [(frozenset(pair), " to ".join(pair)) for pair in ends]
            found = [(self._lookup("ends").get(pair, []), name) for pair, name in names]
        else:
            column = table.find("edge", NAMES["name"]) or 0
            table.used[column] = "edge"
            found = [(self._items(name), name) for name in table.ids(column)]
        rows = zip(found, read_terms(table, STREET_FIELDS), table.flags(flag), strict=True)
        for row, ((items, name), terms, allowed) in enumerate(rows):
            if not items:
                known = dict.fromkeys(filter(None, (road.name for road in self._roads)))
                known |= dict.fromkeys(self._lookup("id"))
                raise table.refuse(_unknown(name, "street", known), row)
            if allowed is False:
                terms = Terms(
                    {**(terms.said if terms else {}), "banned": 1}, table, table.lines[row]
                )
            if terms:
                self.rules.add_stretches(items, terms, overrule=True)

    def _items(self, name: str) -> list[str]:
        """An edge's id, the id of a line that was cut into edges, a street's name, or a node."""
        if self.network is None:
            return [name]
        for kind in ("id", "line", "name", "junction"):
            if items := self._lookup(kind).get(name.casefold() if kind == "name" else name):
                return items
        node = name.removeprefix("node:")
        if node not in self._lookup("node"):
            return []
        self.junctions[node] = None
        return [self._junction_id(node)]

    def _junction_id(self, node: str) -> str:
        return (self.network.junctions if self.network else {}).get(node, f"node:{node}")

    def _lookup(self, kind: str) -> dict[Any, list[str]]:
        if kind not in self._index:
            index = self._index[kind] = {}
            for road in self._roads:
                for label in _labels(road, kind):
                    index.setdefault(label, []).append(road.id or "")
            if kind == "junction" and self.network:
                index |= {item: [item] for item in self.network.junctions.values()}
        return self._index[kind]

    def game_fields(self) -> dict[str, Any]:
        """Also gives each road the detection that a side table has for it."""
        said = self.rules.said.pop("detection", {})
        for road in self._roads:
            road.terms = said.get(road.id or "")
        junctions = [
            {"node": node}
            | ({"detection": terms.said["detection"]} if (terms := said.get(item)) else {})
            for node, item in ((node, self._junction_id(node)) for node in self.junctions)
        ]
        items = {road.id or "": road.protectable for road in self._roads}
        if self.network:
            nodes = [*self.junctions, *self.network.junctions]
            items |= dict.fromkeys(map(self._junction_id, nodes), True)
        elif said.keys() - map(self._junction_id, self.junctions):
            where = next(iter(said.values())).table
            raise where.refuse("a street's detection can be read only together with its network")
        idle = {item for item, usable in items.items() if not usable}
        fields = self.rules.game_fields(items, single=True, idle=idle)
        return fields | ({"junctions": junctions} if junctions else {})

    def groups(self) -> dict[str, list[str]]:
        """The groups that columns give, and each street's edges under its name."""
        groups: dict[str, list[str]] = {}
        ids = {road.id for road in self._roads}
        for road in self._roads:
            if road.name and road.name not in ids:
                groups.setdefault(road.name, []).append(road.id or "")
        return groups | {name: list(items) for name, items in self.rules.groups.items()}


def _labels(road: Road, kind: str) -> list[Any]:
    if kind == "name":
        return list({road.name.casefold(), *road.name.casefold().split(" / ")}) if road.name else []
    labels: dict[str, list[Any]] = {
        "id": [road.id],
        "line": [(road.id or "").partition("#")[0]],
        "ends": [frozenset((road.start, road.end))],
        "node": [road.start, road.end],
    }
    return labels.get(kind, [])


def _unknown(name: str, noun: str, known: Any) -> str:
    like = closest(name, known)
    hint = f"; did you mean {quoted(like)}?" if like else f", which has {some(known, 3)}"
    return f"{quoted(name)} is no {noun} of the network{hint}"
