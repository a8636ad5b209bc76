"""Maps for a printed sheet, as SVG: a shift's posts in the city, and a close-up of each."""

import math
from collections.abc import Iterable, Sequence
from html import escape
from typing import Any, NamedTuple

import numpy as np
import shapely

from equator.formats.export.posts import Post
from equator.formats.export.streets import StreetMap

# In the units of a drawing, of which about four make a millimetre on paper.
_OVERVIEW, _CLOSE_UP = (720, 290), (350, 120)
_BLOCK_METRES = 65
_LETTER, _MARK = 4.9, 10
# More lines than these print as a grey blur, and slowly; the longest are kept.
_MOST_LINES = 40_000


class _View(NamedTuple):
    """A window on the plane: its centre, the plane's units to one of the drawing's, its size."""

    x: float
    y: float
    step: float
    width: int
    height: int

    @property
    def box(self) -> tuple[float, float, float, float]:
        across, up = self.step * self.width / 2, self.step * self.height / 2
        return self.x - across, self.y - up, self.x + across, self.y + up

    def drawn(self, points: Any) -> Any:
        shifted = (np.asarray(points) - (self.x, self.y)) / (self.step, -self.step)
        return shifted + np.array([self.width, self.height]) / 2


class Sketcher:
    """Whatever recurs from sheet to sheet is drawn once, in `definitions`."""

    def __init__(self, streets: StreetMap, posts: dict[str, Post]) -> None:
        self._map = streets
        pairs = zip(streets.streets, streets.lines(streets.streets), strict=True)
        drawn = [(street.name, line) for street, line in pairs if line]
        self._names = [name for name, _ in drawn]
        self._lines = streets.geometries([line for _, line in drawn])
        self._tree = shapely.STRtree(self._lines)
        self._block = float(np.median(shapely.length(self._lines))) or 1.0
        if streets.on_earth:
            # Raw maps cut a block into many short lines.
            self._block = max(self._block, _BLOCK_METRES)
        self._posts = posts
        self._points = {
            id_: streets.flat([(post["x"], post["y"])])[0]
            for id_, post in posts.items()
            if post["x"] is not None and post["y"] is not None
        }
        self._keys = {id_: f"p{at}" for at, id_ in enumerate(self._points)}
        self._city = self._around(list(self._points.values())) if self._points else None

    def definitions(self) -> str:
        if self._city is None:
            return ""
        parts = [f'<g id="city">{self._streets(self._city)}{self._ruler(self._city)}</g>']
        parts += [f'<g id="{key}">{self._close_up(id_)}</g>' for id_, key in self._keys.items()]
        return f'<svg class="kept" aria-hidden="true"><defs>{"".join(parts)}</defs></svg>'

    def overview(self, ids: Sequence[str]) -> str:
        """The posts, numbered from 1. A number that would hide another moves aside, on a stalk."""
        if self._city is None or not any(id_ in self._points for id_ in ids):
            return ""
        below, above = [], []
        taken: list[tuple[float, float]] = []
        for number, id_ in enumerate(ids, 1):
            if id_ in self._points:
                x, y = self._city.drawn(self._points[id_])
                taken.append(spot := _free_spot(x, y, taken))
                below.append(
                    f'<path class="stalk" d="M{x:.1f} {y:.1f}L{spot[0]:.1f} {spot[1]:.1f}"/>'
                )
                below.append(f'<circle class="spot" cx="{x:.1f}" cy="{y:.1f}" r="2.5"/>')
                above.append(
                    f'<g class="mark" transform="translate({spot[0]:.1f} {spot[1]:.1f})">'
                    f'<circle r="{_MARK}"/><text y="4">{number}</text></g>'
                )
        return _svg(_OVERVIEW, "Map of the posts", "".join(['<use href="#city"/>', *below, *above]))

    def close_up(self, id_: str) -> str:
        key = self._keys.get(id_)
        return _svg(_CLOSE_UP, "The streets around it", f'<use href="#{key}"/>') if key else ""

    def _around(self, points: list[tuple[float, float]]) -> _View:
        low, high = np.min(points, axis=0), np.max(points, axis=0)
        span = np.maximum(high - low, 4 * self._block)
        step = float(np.max(span / (np.array(_OVERVIEW) - 8 * _MARK)))
        x, y = (low + high) / 2
        return _View(x, y, step, *_OVERVIEW)

    def _close_up(self, id_: str) -> str:
        post, (x, y) = self._posts[id_], self._points[id_]
        line = self._map.flat(post["line"] or [])
        reach = np.abs(np.array(line or [(x, y)]) - (x, y)).max(axis=0)
        step = max(float(np.max(2.6 * reach / _CLOSE_UP)), 2.5 * self._block / _CLOSE_UP[1])
        view = _View(x, y, step, *_CLOSE_UP)
        own = f'<path class="post" d="{_path([view.drawn(line)])}"/>' if line else ""
        spot = f'<circle class="here" cx="{view.width / 2}" cy="{view.height / 2}" r="4.5"/>'
        return self._streets(view, "near") + own + self._labels(view) + spot + self._ruler(view)

    def _streets(self, view: _View, style: str = "far") -> str:
        seen = self._lines[self._tree.query(shapely.box(*view.box))]
        seen = seen[np.argsort(-shapely.length(seen), kind="stable")[:_MOST_LINES]]
        cut = shapely.get_parts(shapely.clip_by_rect(seen, *view.box))
        lines = map(shapely.get_coordinates, shapely.simplify(cut, view.step / 3))
        return f'<path class="{style}" d="{_path(map(view.drawn, lines))}"/>'

    def _labels(self, view: _View) -> str:
        """Streets' names along them, the nearest first, wherever one fits clear of the others."""
        window, here = shapely.box(*view.box), shapely.Point(view.x, view.y)
        named: dict[str, list[Any]] = {}
        seen = self._tree.query(window, "intersects")
        for at in seen[np.argsort(shapely.distance(self._lines[seen], here))][:200]:
            if name := self._names[at]:
                named.setdefault(name, []).append(self._lines[at])
        frame = shapely.box(2, 2, view.width - 2, view.height - 2)
        taken = shapely.Point(view.width / 2, view.height / 2).buffer(6)
        taken |= shapely.box(0, view.height - 18, 90, view.height)
        texts = []
        for name, lines in list(named.items())[:12]:
            runs = shapely.get_parts(shapely.line_merge(shapely.union_all(lines) & window))
            if not len(runs):
                continue
            run = shapely.transform(max(runs, key=lambda part: part.length), view.drawn)
            for share in (0.5, 0.3, 0.7, 0.2, 0.8, 0.4, 0.6):
                x, y, angle, outline = _beside(run, share, _LETTER * len(name))
                if frame.contains(outline) and not outline.intersects(taken):
                    taken |= outline
                    place = f"translate({x:.1f} {y:.1f}) rotate({angle:.0f})"
                    texts.append(
                        f'<text class="name" y="3" transform="{place}">{escape(name)}</text>'
                    )
                    break
        return "".join(texts)

    def _ruler(self, view: _View) -> str:
        if not self._map.on_earth:
            return ""
        power = 10 ** math.floor(math.log10(50 * view.step))
        metres = max(n * power for n in (1, 2, 5) if n * power <= 50.001 * view.step)
        text = f"{metres / 1000:g} km" if metres >= 1000 else f"{metres:g} m"
        y, size = view.height - 7, metres / view.step
        return (
            f'<path class="stalk" d="M7 {y - 4}v4h{size:.1f}v-4"/>'
            f'<text class="ruler" x="{size + 11:.1f}" y="{y}">{text}</text>'
            f'<text class="ruler" x="{view.width - 22}" y="13">N ↑</text>'
        )


def _beside(run: Any, share: float, width: float) -> tuple[float, float, float, Any]:
    """Where a name of this width lies on a line, its upright angle, and the room that it takes."""
    at = share * run.length
    middle, start, end = (run.interpolate(max(0, at + d * width / 2)) for d in (0, -1, 1))
    angle = (math.degrees(math.atan2(end.y - start.y, end.x - start.x)) + 90) % 180 - 90
    dx, dy = width / 2 * math.cos(math.radians(angle)), width / 2 * math.sin(math.radians(angle))
    axis = shapely.LineString([(middle.x - dx, middle.y - dy), (middle.x + dx, middle.y + dy)])
    return middle.x, middle.y, angle, axis.buffer(4.5, cap_style="flat")


def _free_spot(x: float, y: float, taken: list[tuple[float, float]]) -> tuple[float, float]:
    """The nearest place for a number, on a spiral, that is clear of the others."""
    for turn in range(200):
        radius, angle = 2.1 * _MARK * math.ceil(turn / 8), turn * math.pi / 4
        spot = x + radius * math.cos(angle), y - radius * math.sin(angle)
        inside = all(_MARK <= at <= size - _MARK for at, size in zip(spot, _OVERVIEW, strict=True))
        if inside and all(math.dist(spot, other) >= 2 * _MARK for other in taken):
            return spot
    return x, y


def _path(lines: Iterable[Any]) -> str:
    return "".join("M" + " ".join(f"{x:.1f},{y:.1f}" for x, y in line.tolist()) for line in lines)


def _svg(size: tuple[int, int], title: str, content: str) -> str:
    return f'<svg viewBox="0 0 {size[0]} {size[1]}" role="img" aria-label="{title}">{content}</svg>'
