"""Finding streets and junctions by the names that people, and our own rosters, give them."""

import re
import unicodedata
from collections import defaultdict
from functools import cached_property

from equator.formats.export.landmarks import name_parts
from equator.formats.export.posts import Post, describe_on
from equator.formats.export.streets import Entry, Street, StreetMap
from equator.formats.networks.geometry import Point
from equator.formats.options import refusal

_MEETS = re.compile(r" (?:&|and|at) |, ")
# Farther than this from every street, a position was mistyped, or its two figures were swapped.
_FARTHEST_METRES = 500


def folded(text: str) -> str:
    """Without case, accents or extra spaces."""
    letters = unicodedata.normalize("NFKD", text.casefold())
    return " ".join("".join(c for c in letters if not unicodedata.combining(c)).split())


class Gazetteer:
    def __init__(self, game: Entry) -> None:
        self.map = StreetMap(game)

    @cached_property
    def _named(self) -> dict[str, list[Street]]:
        by_name = defaultdict(list)
        named: dict[str, list[Street]] = defaultdict(list)
        for street in self.map.streets:
            by_name[street.name or ""].append(street)
        for name, streets in by_name.items():
            for key in {folded(part) for part in (name, *name_parts(name)) if part}:
                named[key] += streets
        return dict(named)

    @cached_property
    def names(self) -> list[str]:
        return sorted(
            {part for name in {s.name for s in self.map.streets} for part in name_parts(name)}
        )

    def posts(self, entries: list[Entry]) -> dict[str, Post]:
        return describe_on(self.map, entries)

    def street(self, text: str) -> list[Street]:
        """Every stretch of the street of this name."""
        return self._named.get(folded(text), [])

    def stretches(self, text: str) -> list[str]:
        """The edges that a street's name, a post's description or "A between B and C" means."""
        if whole := self.street(text):
            return [street.id for street in whole]
        wanted = folded(text)
        for cut in re.finditer(r",? between |, | \(", wanted):
            if streets := self._named.get(wanted[: cut.start()]):
                posts = self.posts([{"id": street.id} for street in streets])
                if same := [id_ for id_, post in posts.items() if folded(post["label"]) == wanted]:
                    return same
                if "between" in cut[0] and (found := self._between(streets, wanted[cut.end() :])):
                    return found
        return []

    def _between(self, streets: list[Street], ends: str) -> list[str]:
        """The stretches of a street on its shortest ways from one cross street to another."""
        for cut in re.finditer(" and ", ends):
            first, last = self._nodes(ends[: cut.start()]), self._nodes(ends[cut.end() :])
            out, back = _steps(streets, first), _steps(streets, last)
            if shortest := min((out[node] for node in last if node in out), default=0):
                return [
                    street.id
                    for street in streets
                    for a, b in [(street.tail, street.head), (street.head, street.tail)]
                    if a in out and b in back and out[a] + 1 + back[b] == shortest
                ]
        return []

    def _nodes(self, name: str) -> set[str]:
        return {end for street in self.street(name) for end in (street.tail, street.head)}

    def junctions(self, text: str) -> list[str]:
        """The nodes that "A & B", "Junction of A and B", or a node's own name means."""
        wanted = folded(text).removeprefix("junction of ")
        named = [node for node, name in self.map.node_names.items() if folded(name) == wanted]
        return named or sorted(self._shared(wanted, alone=False))

    def _shared(self, names: str, alone: bool) -> set[str]:
        if alone and (nodes := self._nodes(names)):
            return nodes
        for cut in _MEETS.finditer(names):
            if first := self._nodes(names[: cut.start()]):
                return first & self._shared(names[cut.end() :], alone=True)
        return set()

    def nearest(self, flag: str, point: Point) -> tuple[Street, str]:
        """The street nearest to a position, and its nearer end."""
        import shapely

        pairs = zip(self.map.streets, self.map.lines(self.map.streets), strict=True)
        if not (drawn := [(street, line) for street, line in pairs if line]):
            raise refusal(flag, "the network has no coordinates, so a position means nothing in it")
        here = shapely.Point(self.map.flat([point])[0])
        lines = self.map.geometries([line for _, line in drawn])
        at = int(shapely.distance(lines, here).argmin())
        if self.map.on_earth and (far := lines[at].distance(here)) > _FARTHEST_METRES:
            where = f"@{point[0]:.10g},{point[1]:.10g} is {far:,.0f} m from the nearest street"
            raise refusal(flag, f"{where}; give the longitude first, then the latitude")
        street = drawn[at][0]
        return street, street.tail if lines[at].project(
            here, normalized=True
        ) < 0.5 else street.head


def _steps(streets: list[Street], starts: set[str]) -> dict[str, int]:
    """How many of these stretches lie between each node and the nearest start."""
    beside = defaultdict(list)
    for street in streets:
        beside[street.tail].append(street.head)
        beside[street.head].append(street.tail)
    queue = [node for node in starts if node in beside]
    steps = dict.fromkeys(queue, 0)
    for node in queue:
        for other in beside[node]:
            if other not in steps:
                steps[other] = steps[node] + 1
                queue.append(other)
    return steps
