"""Lines on the ground that cross with no vertex in common."""

from typing import NamedTuple

import numpy as np

from equator.formats.networks.lines.drawing import Drawing, Floats, Insertion, Ints, Merges

# In metres: crossings nearer to one another than this are one.
_SAME = 0.001


class Crossings(NamedTuple):
    segments: Ints  # Two for each crossing,
    shares: Floats  # and how far along each of them it is.
    metres: Floats


def find_crossings(drawing: Drawing) -> Crossings:
    segments, metres = drawing.segments, drawing.metres
    ground = np.flatnonzero(segments.levels == 0)
    pairs, shares = [np.empty((0, 2), np.int64)], [np.empty((0, 2))]
    for own, other in drawing.neighbours(drawing.tree.geometries[ground]):
        own = ground[own]
        a, b = segments.starts[own], segments.ends[own]
        c, d = segments.starts[other], segments.ends[other]
        apart = (own < other) & (segments.levels[other] == 0)
        apart &= (a != c) & (a != d) & (b != c) & (b != d)
        a, b, c, d = (metres[vertices[apart]] for vertices in (a, b, c, d))
        with np.errstate(divide="ignore", invalid="ignore"):
            along = np.column_stack([_cross(c - a, d - c), _cross(c - a, b - a)])
            along /= _cross(b - a, d - c)[:, None]
            meet = (np.abs(along - 0.5) <= 0.5 + 1e-9).all(axis=1)
        pairs.append(np.column_stack([own[apart], other[apart]])[meet])
        shares.append(along[meet].clip(0, 1))
    found, share = np.concatenate(pairs), np.concatenate(shares)
    start, end = metres[segments.starts[found[:, 0]]], metres[segments.ends[found[:, 0]]]
    return Crossings(found, share, start + share[:, :1] * (end - start))


def marks_of(crossings: Crossings, drawing: Drawing) -> list[dict[str, float]]:
    _, firsts = np.unique((crossings.metres / _SAME).round(), axis=0, return_index=True)
    return [drawing.mark(point) for point in crossings.metres[np.sort(firsts)]]


def join_crossings(crossings: Crossings, drawing: Drawing) -> Drawing:
    """Put a vertex at each crossing, unless one of its lines has one there."""
    segments = drawing.segments
    merges = Merges()
    insertions: list[Insertion] = []
    spots: dict[tuple[float, ...], int] = {}
    added: list[Floats] = []
    for pair, shares, point in zip(*crossings, strict=True):
        vertex = spots.setdefault(tuple((point / _SAME).round()), len(drawing.points) + len(added))
        if vertex == len(drawing.points) + len(added):
            added.append(point / drawing.scale)
        for segment, share in zip(pair.tolist(), shares.tolist(), strict=True):
            near = int((segments.starts if share < 0.5 else segments.ends)[segment])
            if np.hypot(*(drawing.metres[near] - point)) <= _SAME:
                merges.merge(vertex, near)
            else:
                insertions.append((segment, share, vertex))
    return drawing.joined(insertions, merges.renames(), np.array(added).reshape(-1, 2))


def _cross(one: Floats, other: Floats) -> Floats:
    return one[:, 0] * other[:, 1] - one[:, 1] * other[:, 0]
