"""Lines as runs of numbered vertices, and the segments between them."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import shapely
from numpy.typing import NDArray

from equator.formats.options import refusal

Ints = NDArray[np.int64]
Floats = NDArray[np.float64]
Insertion = tuple[int, float, int]  # A segment, a share of its length, and a vertex to put there.

# A street has a handful of neighbours. Far more is a tangle whose pairs would fill the memory.
_PAIRS_PER_SEGMENT = 200


@dataclass(frozen=True)
class Segments:
    """Each pair of vertices that follow one another, once however often it is drawn."""

    starts: Ints
    ends: Ints
    levels: Ints
    positions: Ints  # In the path, of every step along a line,
    steps: Ints  # and the segment that it takes.


@dataclass(frozen=True)
class Drawing:
    name: str
    points: Floats  # Of each vertex, in the file's coordinates.
    scale: Floats  # Metres in a unit of x and of y.
    pinned: NDArray[np.bool_]  # Vertices that the file puts above or below another.
    path: Ints  # The vertices of all the lines, one line after another.
    line: Ints  # The line of each entry of the path.
    levels: Ints  # Of each line.

    @cached_property
    def metres(self) -> Floats:
        return self.points * self.scale

    @cached_property
    def segments(self) -> Segments:
        at = np.flatnonzero(self.line[1:] == self.line[:-1])
        pairs = np.sort([self.path[at], self.path[at + 1]], axis=0)
        codes = pairs[0] * len(self.points) + pairs[1]
        _, first, steps = np.unique(codes, return_index=True, return_inverse=True)
        starts, ends = pairs[:, first]
        return Segments(starts, ends, self.levels[self.line[at[first]]], at, steps)

    @cached_property
    def degrees(self) -> Ints:
        both = np.concatenate([self.segments.starts, self.segments.ends])
        return np.bincount(both, minlength=len(self.points))

    @cached_property
    def tips(self) -> Ints:
        """The positions in the path at which a line starts or ends."""
        breaks = np.flatnonzero(np.diff(self.line, prepend=-1))
        return np.union1d(breaks, np.append(breaks[1:], len(self.line)) - 1)

    @cached_property
    def tree(self) -> Any:
        ends = np.column_stack([self.segments.starts, self.segments.ends])
        return shapely.STRtree(shapely.linestrings(self.metres[ends]))

    def neighbours(self, shapes: Any) -> Iterator[tuple[Ints, Ints]]:
        """In batches, the pairs of a shape and a segment whose boxes meet."""
        size = len(self.segments.starts)
        allowance = _PAIRS_PER_SEGMENT * size + 1_000_000
        batch = max(256, 4_000_000 // size)
        for start in range(0, len(shapes), batch):
            own, found = self.tree.query(shapes[start : start + batch])
            if (allowance := allowance - len(own)) < 0:
                raise refusal(
                    self.name,
                    "too many lines lie over one another to see which meet; to join them only at "
                    "shared vertices, set option `tolerance=0` and option `join_crossings=false`",
                )
            yield own + start, found

    def joined(
        self, insertions: list[Insertion], merged: dict[int, int], added: Floats | None = None
    ) -> "Drawing":
        """With vertices put into segments, and others replaced. `added` are new vertices."""
        points = self.points if added is None else np.concatenate([self.points, added])
        pinned = np.pad(self.pinned, (0, len(points) - len(self.points)))
        inside: dict[int, list[int]] = {}
        for segment, _, vertex in sorted(insertions):
            inside.setdefault(segment, []).append(vertex)
        segments = self.segments
        hit = np.isin(segments.steps, list(inside))
        places: list[int] = []
        vertices: list[int] = []
        for at, step in zip(segments.positions[hit], segments.steps[hit], strict=True):
            run = inside[int(step)]
            vertices += run if self.path[at] == segments.starts[step] else run[::-1]
            places += [int(at) + 1] * len(run)
        before = np.array(places, np.int64)
        renamed = np.arange(len(points))
        renamed[list(merged)] = list(merged.values())
        path = renamed[np.insert(self.path, before, vertices)]
        line = np.insert(self.line, before, self.line[before])
        return replace(self, points=points, pinned=pinned, path=path, line=line).tidied()

    def tidied(self) -> "Drawing":
        """With no vertex twice in a row, and no line that is only a point."""
        moves = (np.diff(self.path, prepend=-1) != 0) | (np.diff(self.line, prepend=-1) != 0)
        path, line = self.path[moves], self.line[moves]
        long = np.bincount(line, minlength=1)[line] > 1
        return replace(self, path=path[long], line=line[long])

    def mark(self, metres: Floats) -> dict[str, float]:
        x, y = (metres / self.scale).tolist()
        return {"x": x, "y": y}


def number_vertices(keys: Floats) -> tuple[Ints, Ints]:
    """A number for each distinct row, in the order of their first appearance; and those firsts."""
    order = np.lexsort(keys.T)
    fresh = np.concatenate([[True], (keys[order[1:]] != keys[order[:-1]]).any(axis=1)])
    firsts = order[fresh]
    rank = np.empty(len(firsts), np.int64)
    rank[np.argsort(firsts)] = np.arange(len(firsts))
    numbers = np.empty(len(keys), np.int64)
    numbers[order] = rank[np.cumsum(fresh) - 1]
    return numbers, np.sort(firsts)


class Merges:
    """Vertices that have been made one."""

    def __init__(self) -> None:
        self._into: dict[int, int] = {}

    def root(self, vertex: int) -> int:
        while vertex in self._into:
            vertex = self._into[vertex]
        return vertex

    def merge(self, gone: int, kept: int) -> bool:
        """False if they were one already."""
        gone, kept = self.root(gone), self.root(kept)
        if gone != kept:
            self._into[gone] = kept
        return gone != kept

    def renames(self) -> dict[int, int]:
        return {vertex: self.root(vertex) for vertex in self._into}
