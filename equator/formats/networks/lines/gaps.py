"""Lines that nearly meet: two ends a hair apart, or an end that touches another line's middle."""

import heapq
from collections.abc import Iterator
from itertools import groupby
from typing import NamedTuple

import numpy as np
import shapely

from equator.formats.networks.lines.drawing import Drawing, Insertion, Merges

# In metres. A dead end that stops this near another street is more often a slip than a wall.
SUSPECT = 5.0
# A line that is this many times the gap away along the streets is already joined to the end.
_DETOUR = 3.0

Mark = dict[str, float]


class _Near(NamedTuple):
    end: int
    metres: float
    segment: int
    share: float


def close_gaps(drawing: Drawing, tolerance: float) -> tuple[Drawing, list[Mark], list[Mark]]:
    """The drawing with its gaps closed, those gaps, and wider ones that look like slips."""
    segments, degrees = drawing.segments, drawing.degrees
    streets = _Streets(drawing)
    merges = Merges()
    insertions: list[Insertion] = []
    joins: list[Mark] = []
    suspects: dict[int, Mark] = {}
    joined = set()
    for end, candidates in groupby(_candidates(drawing, tolerance), lambda near: near.end):
        reach = _DETOUR * max(tolerance, SUSPECT if degrees[end] == 1 else 0)
        linked = streets.around({end: 0.0}, reach)
        for near in candidates:
            ends = int(segments.starts[near.segment]), int(segments.ends[near.segment])
            length = streets.length(*ends)
            along = dict(zip(ends, (near.share * length, (1 - near.share) * length), strict=True))
            way = min(linked.get(vertex, np.inf) + rest for vertex, rest in along.items())
            if way <= _DETOUR * max(tolerance, near.metres):
                continue
            nearest = min(along, key=along.__getitem__)
            at_vertex = streets.length(end, nearest) <= max(tolerance, near.metres * 1.001)
            if not streets.may_meet(end, near.segment, nearest if at_vertex else None):
                continue
            mark = drawing.mark(drawing.metres[end]) | {"metres": round(near.metres, 3)}
            if near.metres > tolerance:
                suspects[end] = mark
                break
            if not at_vertex:
                insertions.append((near.segment, near.share, end))
            pair = sorted((end, nearest), key=lambda vertex: degrees[vertex])
            if not at_vertex or merges.merge(*pair):
                joins.append(mark)
            joined |= {end, nearest} if at_vertex else {end}
            for vertex, metres in streets.around(along, reach).items():
                linked[vertex] = min(metres, linked.get(vertex, np.inf))
    wide = [mark for end, mark in suspects.items() if end not in joined]
    return drawing.joined(insertions, merges.renames()) if joins else drawing, joins, wide


def _candidates(drawing: Drawing, tolerance: float) -> Iterator[_Near]:
    """For each end in turn the segments near it, the nearest first."""
    segments, metres = drawing.segments, drawing.metres
    ends = np.unique(drawing.path[drawing.tips])
    ends = ends[~drawing.pinned[ends]]
    reach = np.where(drawing.degrees[ends] == 1, max(tolerance, SUSPECT), tolerance)
    boxes = shapely.box(*(metres[ends] - reach[:, None]).T, *(metres[ends] + reach[:, None]).T)
    for own, found in drawing.neighbours(boxes):
        other = (ends[own] != segments.starts[found]) & (ends[own] != segments.ends[found])
        own, found = own[other], found[other]
        start = metres[segments.starts[found]]
        run, offset = metres[segments.ends[found]] - start, metres[ends[own]] - start
        share = ((run * offset).sum(axis=1) / (run * run).sum(axis=1).clip(1e-18)).clip(0, 1)
        gap = np.hypot(*(offset - share[:, None] * run).T)
        order = np.lexsort((gap, own))
        order = order[gap[order] <= reach[own[order]]]
        columns = (ends[own[order]], gap[order], found[order], share[order])
        yield from map(_Near._make, zip(*(column.tolist() for column in columns), strict=True))


class _Streets:
    """What is joined to what, before any gap is closed."""

    def __init__(self, drawing: Drawing) -> None:
        self._drawing = drawing
        segments = drawing.segments
        order = np.argsort(np.concatenate([segments.starts, segments.ends]), kind="stable")
        self._others = np.concatenate([segments.ends, segments.starts])[order]
        self._levels = np.tile(segments.levels, 2)[order]
        self._first = np.concatenate([[0], np.cumsum(drawing.degrees)])

    def length(self, one: int, other: int) -> float:
        return float(np.hypot(*(self._drawing.metres[one] - self._drawing.metres[other])))

    def around(self, starts: dict[int, float], most: float) -> dict[int, float]:
        """How far each vertex is along the streets, for those within `most`."""
        reached: dict[int, float] = {}
        waiting = sorted((metres, vertex) for vertex, metres in starts.items())
        while waiting:
            metres, vertex = heapq.heappop(waiting)
            if metres <= most and vertex not in reached:
                reached[vertex] = metres
                for other in self._others[self._first[vertex] : self._first[vertex + 1]].tolist():
                    heapq.heappush(waiting, (metres + self.length(vertex, other), other))
        return reached

    def may_meet(self, end: int, segment: int, vertex: int | None) -> bool:
        """A bridge may land on the ground or run on into a road, but no road joins it midway."""
        drawing = self._drawing
        level = drawing.segments.levels[segment]
        if vertex is not None and drawing.pinned[vertex]:
            return False
        if level in self._levels[self._first[end] : self._first[end + 1]]:
            return True
        end_to_end = vertex is not None and drawing.degrees[vertex] == 1
        return bool(drawing.degrees[end] == 1 and (level == 0 or end_to_end))
