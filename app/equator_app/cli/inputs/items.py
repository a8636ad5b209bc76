"""From the items that a flag names, by id, group, street or position, to the game's ids."""

import difflib
import re
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property

from equator.formats.export.streets import Entry, fields
from equator.formats.options import quoted, refusal
from equator.model.errors import InvalidInput
from equator_app.cli.inputs.gazetteer import Gazetteer, folded
from equator_app.cli.inputs.values import position, split, unquoted
from equator_app.report.answer import WORDS, item_ids

_UNITS = re.compile(r"(.+?)\s*=\s*(\d{1,7})", re.S)
_OFFERED = 8
_MOST_COMPARED = 20_000


class Items:
    """Ask for junctions before items, since a game's junctions are among its items."""

    def __init__(self, game: Entry, groups: Mapping[str, Sequence[str]]) -> None:
        self._game, self._groups = game, groups
        self.named_a_group = False
        self._network = game["kind"] == "network"

    @cached_property
    def _streets(self) -> Gazetteer:
        return Gazetteer(self._game)

    @cached_property
    def _posts_at(self) -> dict[str, str]:
        rows = (fields(row, ("node", "id")) for row in self._game.get("junctions") or ())
        return {str(row["node"]): str(row.get("id") or f"node:{row['node']}") for row in rows}

    @cached_property
    def _ids(self) -> dict[str, None]:
        if not self._network:
            return dict.fromkeys(item_ids(self._game))
        return dict.fromkeys([*self._streets.map.by_id, *self._posts_at.values()])

    def group(self, flag: str, text: str) -> list[str]:
        """Every item that a list names; a street's name stands for all of it."""
        found = [id_ for name in self._names(flag, text) for id_ in self._find(flag, name)]
        return list(dict.fromkeys(found))

    def units(self, flag: str, text: str) -> list[str]:
        """An id for each unit that a list names. A street must come down to one stretch."""
        ids = []
        for part in self._names(flag, text):
            counted = None if self._means(part) else _UNITS.fullmatch(part)
            name, units = (counted[1], int(counted[2])) if counted else (part, 1)
            found = self._find(flag, name)
            if len(found) > 1 and self._network and not self._is_group(unquoted(name)):
                raise self._ambiguous(flag, name, found)
            ids += found * units
        return ids

    def nodes(self, flag: str, text: str) -> list[str]:
        """The junctions that a list names; a street's name stands for all along it."""
        if folded(text) == "all" and text not in self._streets.map.meeting:
            return list(self._streets.map.meeting)
        nodes = []
        for name in map(unquoted, split(text, lambda t: bool(position(t) or self.place(t)), ",;")):
            point = position(name)
            found = [self._streets.nearest(flag, point)[1]] if point else self.place(name)
            if not found:
                raise self.no_place(flag, name)
            nodes += found
        return nodes

    def place(self, name: str) -> list[str]:
        """The nodes that an id, a junction's description or a street's name means."""
        streets = self._streets
        if name in streets.map.meeting:
            return [name]
        edges = (streets.map.by_id[id_] for id_ in streets.stretches(name))
        along = dict.fromkeys(end for edge in edges for end in (edge.tail, edge.head))
        return list(along) or streets.junctions(name)

    def no_place(self, flag: str, name: str) -> InvalidInput:
        known = [*self._streets.names, *self._streets.map.node_names.values()]
        offer = _offer(name, [*known, *self._streets.map.meeting])
        return refusal(flag, f"{quoted(name)} is no street, junction or node of the map{offer}")

    def _names(self, flag: str, text: str) -> list[str]:
        def known(part: str) -> bool:
            counted = _UNITS.fullmatch(part)
            return bool(
                position(part) or self._means(part) or (counted and self._means(counted[1]))
            )

        if not (names := split(text, known, ",;")):
            raise refusal(flag, f"name at least one {WORDS[self._game['kind']].item}")
        return names

    def _is_group(self, name: str) -> bool:
        return name in self._groups and not self._streets.street(name)

    def _means(self, name: str) -> list[str]:
        if name in self._ids:
            return [name]
        if self._network and (found := self._streets.stretches(name)):
            return found
        if name in self._groups:
            self.named_a_group = True
            return list(map(str, self._groups[name]))
        nodes = self._streets.junctions(name) if self._network else []
        return [self._posts_at[node] for node in nodes if node in self._posts_at]

    def _find(self, flag: str, name: str) -> list[str]:
        if found := self._means(name) or self._means(name := unquoted(name)):
            return found
        if not self._network:
            offer = _offer(name, [*self._groups, *self._ids])
            noun = WORDS[self._game["kind"]].item
            raise refusal(flag, f"there is no {noun} or group {quoted(name)}{offer}")
        if point := position(name):
            return [self._streets.nearest(flag, point)[0].id]
        if re.sub(r":\d+$", "", name) in self._streets.map.by_id:
            # Perhaps a piece of a street, which exists only once the engine has cut it.
            return [name]
        if self._streets.junctions(name):
            raise refusal(
                flag, f"{quoted(name)} can hold a checkpoint only if --junctions names it"
            )
        cut = re.search(r",? between |, | \(", name)
        if cut and (whole := self._streets.stretches(name[: cut.start()])):
            raise refusal(flag, f"no stretch is {quoted(name)}; there are:{self._listing(whole)}")
        offer = _offer(name, [*self._streets.names, *self._groups, *self._ids])
        raise refusal(flag, f"there is no street or id {quoted(name)}{offer}")

    def _ambiguous(self, flag: str, name: str, ids: list[str]) -> InvalidInput:
        other = f'; or say --at-least "1:{name}" for any' if flag == "--require" else ""
        advice = f"give one as it is listed here, or its position as @LON,LAT{other}"
        return refusal(flag, f"{quoted(name)} is {len(ids):,} posts; {advice}:{self._listing(ids)}")

    def _listing(self, ids: list[str]) -> str:
        at_nodes = {id_: node for node, id_ in self._posts_at.items()}
        posts = self._streets.posts([{"id": id_, "node": at_nodes.get(id_)} for id_ in ids])
        lines = [
            post["label"] + (f"  @{post['x']:.10g},{post['y']:.10g}" if post["position"] else "")
            for post in list(posts.values())[:_OFFERED]
        ]
        lines += [f"and {len(ids) - _OFFERED:,} more"] if len(ids) > _OFFERED else []
        return "".join(f"\n  {line}" for line in lines)


def _offer(name: str, known: Iterable[str]) -> str:
    """The names that hold this one, or else that are spelled much like it."""
    wanted, names = folded(name), {folded(other): other for other in known}
    near = sorted((key for key in names if wanted and wanted in key), key=len)[:5]
    near = near or difflib.get_close_matches(wanted[:80], list(names)[:_MOST_COMPARED], 3)
    offered = [quoted(names[key]) for key in ([wanted] if wanted in names else near)]
    return f"; did you mean {' or '.join(offered)}?" if offered else ""
