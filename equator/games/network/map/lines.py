"""The streets as lines in the plane: which is nearest, and where each meets a shape."""

from collections.abc import Sequence
from functools import cached_property
from itertools import chain, compress
from typing import Any, NamedTuple

import numpy as np
import shapely
from numpy.typing import NDArray

from equator.games.network.map.plane import Plane
from equator.games.network.map.roads import Cuts, Roads
from equator.model.columns import column
from equator.model.errors import InvalidInput
from equator.numerics.arrays import Flags, Floats, Ints, floats, ints
from equator.numerics.indexing import filled

Shapes = NDArray[Any]
# Points of a street this near are one point: half a metre, or a hundredth of a short street.
SAME_METRES, SAME_SHARE = 0.5, 0.01


class Spots(NamedTuple):
    """Points of streets, each of which belongs to one of several shapes."""

    owners: Ints
    streets: Ints
    shares: Floats

    def only(self, keep: Flags | Ints) -> "Spots":
        return Spots(self.owners[keep], self.streets[keep], self.shares[keep])


def joined(*parts: Spots) -> Spots:
    none = Spots(ints([]), ints([]), floats([]))
    return Spots(*map(np.concatenate, zip(none, *parts, strict=True)))


class Lines:
    """`points` are the nodes', and `shapes` the streets'. Unknown ones are NaN, and None."""

    def __init__(self, roads: Roads, pointer: str) -> None:
        self.roads, spec = roads, roads.spec
        self.given = np.full((roads.node_count, 2), np.nan)
        self.given[: len(spec.nodes)] = np.transpose([filled(spec.nodes, c) for c in "xy"])
        self.given[np.isnan(self.given).any(axis=1)] = np.nan
        self._drawn, self._sizes, vertices = _vertices(column(spec.edges, "geometry") or [])
        used = np.bincount(np.append(roads.tails, roads.heads), minlength=roads.node_count) > 0
        self.placed = np.flatnonzero(used & ~np.isnan(self.given[:, 0]))
        known = self.given[self.placed] if len(self.placed) else vertices
        if not len(known):
            detail = 'no node has coordinates to snap to; give "nodes" their x and y, or name one'
            raise InvalidInput.at(pointer, detail)
        self.plane = Plane(known, spec.crs)
        self.points, self._vertices = self.plane.flat(self.given), self.plane.flat(vertices)
        self._orient()

    def _orient(self) -> None:
        """A geometry may run from either end, and places the nodes that have no position."""
        last = np.cumsum(self._sizes) - 1
        first, points, vertices = last + 1 - self._sizes, self.points, self._vertices
        tails, heads = self.roads.tails[self._drawn], self.roads.heads[self._drawn]
        away = [np.hypot(*(vertices[end] - points[tails]).T) for end in (first, last)]
        if (backward := np.repeat(away[1] < away[0], self._sizes)).any():
            at = np.arange(len(vertices))
            vertices[:] = vertices[np.where(backward, (first + last).repeat(self._sizes) - at, at)]
        for nodes, ends in (tails, first), (heads, last):
            unknown = np.isnan(points[nodes, 0])
            points[nodes[unknown]] = vertices[ends[unknown]]

    @cached_property
    def shapes(self) -> Shapes:
        ends = np.stack([self.points[self.roads.tails], self.points[self.roads.heads]], axis=1)
        straight, shapes = ~np.isnan(ends[:, 0, 0] + ends[:, 1, 0]), np.full(len(ends), None)
        straight[self._drawn] = False
        shapes[straight] = shapely.linestrings(ends[straight])
        shapely.linestrings(self._vertices, indices=self._drawn.repeat(self._sizes), out=shapes)
        return shapes

    @cached_property
    def lengths(self) -> Floats:
        return floats(np.nan_to_num(shapely.length(self.shapes)))

    @cached_property
    def tree(self) -> Any:
        return shapely.STRtree(self.shapes)

    def at(self, streets: Ints, shares: Floats) -> Floats:
        points = shapely.line_interpolate_point(self.shapes[streets], shares, normalized=True)
        return floats(shapely.get_coordinates(points))

    def _shares(self, streets: Ints, points: Floats) -> Floats:
        along = shapely.line_locate_point(self.shapes[streets], shapely.points(points))
        return floats(along / self.lengths[streets].clip(1e-300)).clip(0, 1)

    def nearest(self, shapes: Shapes, usable: Flags | None = None) -> Spots:
        """For each shape, the nearest point of any street, or of a `usable` one if there is any."""
        if usable is None:
            tree = self.tree
        else:
            tree = shapely.STRtree(np.where(usable, self.shapes, np.full(1, None)))
        owners, streets = tree.query_nearest(shapes, all_matches=False)
        links = shapely.shortest_line(self.shapes[streets], shapes[owners])
        return Spots(owners, streets, self._shares(streets, shapely.get_coordinates(links)[::2]))

    def with_twins(self, spots: Spots) -> Spots:
        """And the same points on edges that share the line, as a two-way street's often do."""
        points, roads = self.at(spots.streets, spots.shares), self.roads
        at, twins = self.tree.query(shapely.points(points), "dwithin", SAME_METRES)
        own = spots.streets[at]
        ends = [
            np.sort([roads.tails[streets], roads.heads[streets]], 0) for streets in (own, twins)
        ]
        same = (ends[0] == ends[1]).all(axis=0) & (own != twins)
        at, twins = at[same], twins[same]
        return joined(spots, Spots(spots.owners[at], twins, self._shares(twins, points[at])))

    def crossings(self, areas: Shapes) -> Spots:
        """Where streets cross the areas' borders."""
        borders = shapely.boundary(areas)
        owners, streets = self.tree.query(borders, "intersects")
        met = shapely.intersection(self.shapes[streets], borders[owners])
        points, pairs = shapely.get_coordinates(met, return_index=True)
        return Spots(owners[pairs], streets[pairs], self._shares(streets[pairs], points))

    def nodes_in(self, areas: Shapes) -> tuple[Ints, Ints]:
        """Pairs of an area and a node in it, or on its border."""
        owners, streets = self.tree.query(areas)
        owners = np.tile(owners, 2)
        nodes = np.append(self.roads.tails[streets], self.roads.heads[streets])
        shapely.prepare(areas)
        inside = shapely.intersects_xy(areas[owners], *self.points[nodes].T)
        return owners[inside], nodes[inside]

    def cut_at(self, spots: Spots) -> tuple[Cuts, Ints]:
        """The cuts that make every spot a node, and those nodes."""
        order = np.lexsort((spots.shares, spots.streets))
        streets, shares, roads = spots.streets[order], spots.shares[order], self.roads
        same = np.minimum(SAME_SHARE, SAME_METRES / self.lengths[streets].clip(1e-9))
        inner = (shares > same) & (shares < 1 - same)
        repeats = np.append(False, (np.diff(streets) == 0) & (np.diff(shares) <= same[1:]))
        new = inner & ~(repeats[: len(inner)] & np.roll(inner, 1))
        ends, nodes = np.where(shares < 0.5, roads.tails[streets], roads.heads[streets]), 0 * order
        nodes[order] = np.where(inner, roads.node_count + np.cumsum(new) - 1, ends)
        return Cuts(streets[new], shares[new]), nodes


def _vertices(geometries: Sequence[Any]) -> tuple[Ints, Ints, Floats]:
    """The streets that have a line of their own, how many points each has, and the points."""
    sizes = ints([len(line) if line else 0 for line in geometries])
    points = list(chain.from_iterable(compress(geometries, (sizes > 1).tolist())))
    flat = np.fromiter(chain.from_iterable(points), float)
    if len(flat) > 2 * len(points):
        flat = floats([point[:2] for point in points])
    return np.flatnonzero(sizes > 1), sizes[sizes > 1], flat.reshape(-1, 2)
