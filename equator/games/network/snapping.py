"""Finding the node nearest to a source or target that is given by its position."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np
from scipy.spatial import KDTree

from equator.model.errors import InvalidInput
from equator.model.validation import quoted
from equator.numerics.arrays import Floats, floats

EARTH_RADIUS = 6_371_009.0


class Snapper:
    """Snaps to the nodes that have coordinates, and notes how far each place moved."""

    def __init__(
        self, nodes: Sequence[tuple[str, float | None, float | None]], crs: str | None
    ) -> None:
        self._all = nodes
        self._crs = crs
        self.notes: list[str] = []

    @cached_property
    def _nodes(self) -> tuple[list[str], Floats]:
        placed = [node for node in self._all if None not in node]
        return [node[0] for node in placed], floats([node[1:] for node in placed])

    @cached_property
    def _in_degrees(self) -> bool:
        if self._crs is None:
            return bool(np.all(np.abs(self._nodes[1]) <= (180, 90)))
        import pyproj  # Slow to import, and seldom needed.

        try:
            return bool(pyproj.CRS.from_user_input(self._crs).is_geographic)
        except pyproj.exceptions.CRSError:
            detail = f'{quoted(self._crs)} is not a known system; give one like "EPSG:32618"'
            raise InvalidInput.at("/game/crs", detail) from None

    @cached_property
    def _tree(self) -> KDTree:
        return KDTree(self._in_space(self._nodes[1]))

    def _in_space(self, points: Floats) -> Floats:
        if not self._in_degrees:
            return points
        lon, lat = np.radians(points).T
        unit = np.column_stack([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)])
        return floats(EARTH_RADIUS * unit)

    def snap(self, x: float, y: float, pointer: str, name: str | None) -> str:
        ids, points = self._nodes
        if not ids:
            detail = 'no node has coordinates to snap to; give "nodes" their x and y, or name one'
            raise InvalidInput.at(pointer, detail)
        distance, at = self._tree.query(self._in_space(floats([[x, y]]))[0])
        if self._in_degrees:
            arc = 2 * EARTH_RADIUS * np.arcsin(min(1, distance / (2 * EARTH_RADIUS)))
            far = f"{arc:,.0f} m"
        else:
            far = f"{distance:,.1f} map units"
        place = pointer.removeprefix("/game/") + (f" ({quoted(name)})" if name else "")
        note = f"{place} was snapped to node {quoted(ids[at])}, {far} away"
        if np.hypot(*(points[at] - (x, y))) > np.hypot(*np.ptp(points, axis=0)):
            note += "; that is far outside the network, so check that x and y are not swapped"
        self.notes.append(note)
        return ids[int(at)]
