"""Describing a post so that an officer can find it."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from typing import Any, TypedDict

from equator.formats.export.landmarks import Landmarks, bearing, distance
from equator.formats.export.streets import Entry, Line, Street, StreetMap
from equator.formats.networks.geometry import Point

_SERIAL = re.compile(r"[a-z]?-?\d+")
_QUOTED = re.compile(r'"([^"]*)"')


class Post(TypedDict):
    """`x` and `y` are of a point on the post. A junction has no `line`."""

    label: str
    name: str | None
    cross_streets: str | None
    x: float | None
    y: float | None
    position: str | None
    line: Line | None


def describe(game: Entry, entries: Iterable[Entry]) -> dict[str, Post]:
    """Each item's post, by its id. Only a network has posts."""
    return describe_on(StreetMap(game), entries) if game.get("kind") == "network" else {}


def describe_on(streets: StreetMap, entries: Iterable[Entry]) -> dict[str, Post]:
    guide = _Guide(streets)
    distinct = {entry["id"]: entry for entry in entries}
    posts = {id_: guide.post(entry) for id_, entry in distinct.items()}
    labels = Counter(post["label"] for post in posts.values())
    for id_, post in posts.items():
        if labels[post["label"]] > 1:
            post["label"] += f" (id {id_})"
    return posts


def label(entry: Entry, posts: dict[str, Post] | None = None) -> str:
    """What to call an item: its post or, with no map at hand, the best that its entry gives."""
    if posts and entry["id"] in posts:
        return posts[entry["id"]]["label"]
    name = entry.get("name")
    if entry.get("node") is not None:
        named = entry["id"] != f"node:{entry['node']}"
        return str(name or (entry["id"] if named else f"Junction {entry['node']}"))
    if "from" not in entry:
        return str(name or entry["id"])
    return f"{f'{name}, ' if name else ''}{entry['from']} to {entry['to']} (edge {entry['id']})"


def with_posts(text: str, streets: StreetMap) -> str:
    """A message about items, in which each street's quoted id gives way to its post."""
    ids = [id_ for id_ in _QUOTED.findall(text) if id_ in streets.by_id]
    posts = describe_on(streets, ({"id": id_} for id_ in ids))
    known = {
        id_: post["label"]
        for id_, post in posts.items()
        if post["name"] or post["cross_streets"] or post["position"]
    }
    return _QUOTED.sub(lambda match: f'"{known.get(match[1], match[1])}"', text)


def whereabouts(entry: Entry, posts: dict[str, Post]) -> dict[str, Any]:
    """An entry with the columns that say where it is."""
    if not (post := posts.get(entry["id"])):
        return dict(entry)
    known = {"post": post["label"], "cross_streets": post["cross_streets"]}
    return {**entry, **known, "name": post["name"], "x": post["x"], "y": post["y"]}


def listed(names: Sequence[str]) -> str:
    """A, B and C."""
    return " and ".join(filter(None, [", ".join(names[:-1]), *names[-1:]]))


class _Guide:
    def __init__(self, streets: StreetMap) -> None:
        self._map = streets
        self._around = Landmarks(streets)

    def post(self, entry: Entry) -> Post:
        shape = self._map.shape(entry)
        point = next(iter(self._map.part(shape, 0.5, 0.5) if len(shape) > 1 else shape), None)
        name, street = entry.get("name"), self._map.street_of(entry)
        if entry.get("node") is not None:
            text, crossing = self._junction(entry, point)
        elif street is None:
            text, crossing = label(entry), []
        else:
            name = name or street.name
            text, crossing = self._stretch(entry, street, shape, point)
        return {
            "label": text,
            "name": name,
            "cross_streets": "; ".join(crossing) or None,
            "x": point[0] if point else None,
            "y": point[1] if point else None,
            "position": self._position(point) if point else None,
            "line": shape if len(shape) > 1 else None,
        }

    def _junction(self, entry: Entry, point: Point | None) -> tuple[str, list[str]]:
        node = str(entry["node"])
        names = self._around.names_at(node, None)
        own = entry.get("name") or self._map.node_names.get(node)
        own = own or (entry["id"] if entry["id"] != f"node:{node}" else None)
        if len(names) > 1:
            where = f"of {listed(names)}"
        elif names:
            corners = (
                self._around.corner(street, street.head if street.tail == node else street.tail)
                for street in self._map.meeting[node]
                if street.name
            )
            others = list(dict.fromkeys(corner.name for corner in corners if corner))[:2]
            where = f"on {names[0]}{_between(others)}"
            names += others
        elif near := self._around.nearest(point, [node]):
            where, names = near[1], [near[0]]
        else:
            return own or f"Junction {node}", []
        return f"{own}, junction {where}" if own else f"Junction {where}", names

    def _stretch(
        self, entry: Entry, street: Street, shape: Line, point: Point | None
    ) -> tuple[str, list[str]]:
        if not self._around.named:
            return self._by_its_ends(entry, street, point), []
        back, ahead = (
            self._around.corner(street, street.tail),
            self._around.corner(street, street.head),
        )
        names = list(dict.fromkeys(corner.name for corner in (back, ahead) if corner))
        heading = (
            f" ({self._heading(shape)}bound)" if street.one_way and self._metric(shape) else ""
        )
        title = (street.name or "Unnamed street") + heading
        if not names:
            near = self._around.nearest(point, [street.tail, street.head], street.name)
            if near is None:
                return title if point else self._by_its_ends(entry, street, None), []
            return f"{title}, {near[1]}", [near[0]]
        whole = back and ahead and not (back.passed or ahead.passed or entry.get("along"))
        if not self._metric(shape) or (whole and len(names) == 2):
            return title + _between(names), names
        # The cross streets alone would leave a long way, or two sides of a corner, to search.
        middle, length = sum(entry.get("along") or (0, 1)) / 2, self._length([street])
        metres, corner, node = min(
            (share * length + self._length(corner.passed), corner.name, corner.node)
            for share, corner in [(middle, back), (1 - middle, ahead)]
            if corner
        )
        side = self._heading([*self._map.shape({"node": node}), *filter(None, [point])])
        # A street that comes back to the one that it left may well run beside it.
        loops = back and ahead and len(names) == 1
        offset = f"{distance(metres)} {side} of {'its corner with ' if loops else ''}{corner}"
        return f"{title}{_between(names) if len(names) == 2 else ''}, {offset}", names

    def _by_its_ends(self, entry: Entry, street: Street, point: Point | None) -> str:
        tail, head = (self._map.node_names.get(end, end) for end in (street.tail, street.head))
        # Ends like "gate" and "bank" tell an officer something, and serial numbers do not.
        if point and self._map.on_earth and _SERIAL.fullmatch(tail) and _SERIAL.fullmatch(head):
            return f"Unnamed street at {self._position(point)} (edge {entry['id']})"
        return label({"id": entry["id"], "name": street.name, "from": tail, "to": head})

    def _metric(self, shape: Line) -> bool:
        return len(shape) > 1 and self._map.on_earth

    def _length(self, streets: list[Street]) -> float:
        return sum(map(self._map.length, self._map.lines(streets)))

    def _heading(self, line: Line) -> str:
        return bearing(*self._map.flat([line[0], line[-1]]))

    def _position(self, point: Point) -> str:
        x, y = point
        if not self._map.on_earth:
            return f"x {x:.10g}, y {y:.10g}"
        return f"{abs(y):.5f} {'NS'[y < 0]}, {abs(x):.5f} {'EW'[x < 0]}"


def _between(names: list[str]) -> str:
    if len(names) == 2:
        return f", between {names[0]} and {names[1]}"
    return f", near {names[0]}" if names else ""
