"""Metres, whatever the map's own coordinates are."""

from typing import Any

import numpy as np

from equator.model.errors import InvalidInput
from equator.model.validation import quoted
from equator.numerics.arrays import Floats, floats

EARTH_RADIUS = 6_371_009.0
METRES_A_DEGREE = EARTH_RADIUS * np.pi / 180


class Plane:
    """The map, shifted and stretched so that a unit is a metre at its middle.

    That keeps straight lines straight, so a border drawn along a street stays on it. Away from
    the middle, `stretch` says what a unit is worth.
    """

    def __init__(self, points: Floats, crs: str | None) -> None:
        self._system = None if crs is None else _system(crs)
        if self._system is None:
            self.in_degrees = bool(np.all(np.abs(points) <= (180, 90)))
        else:
            self.in_degrees = bool(self._system.is_geographic)
        # A map across the 180th meridian has nothing near the prime one.
        east = points[:, 0]
        self._wraps = self.in_degrees and np.ptp(east) > 180 and np.abs(east).min() > 90
        points = self._unwrapped(points)
        self._middle = (points.min(axis=0) + points.max(axis=0)) / 2
        self._scale = self._metres_a_unit(self._middle[None])[0]

    def _unwrapped(self, points: Floats) -> Floats:
        return np.column_stack([points[:, 0] % 360, points[:, 1]]) if self._wraps else points

    def _metres_a_unit(self, points: Floats) -> Floats:
        if self.in_degrees:
            east = np.cos(np.radians(points[:, 1].clip(-89.9, 89.9)))
            return floats(METRES_A_DEGREE * np.column_stack([east, np.ones(len(points))]))
        if self._system is None:
            return np.ones(points.shape)
        nominal = self._system.axis_info[0].unit_conversion_factor
        if self._system.geodetic_crs is None:
            return np.full(points.shape, nominal)
        import pyproj

        # Measured on the ground, since a "metre" of Web Mercator is half of one in Helsinki.
        to = pyproj.Transformer.from_crs(self._system, self._system.geodetic_crs, always_xy=True)
        here, ground = to.transform(*points.T), self._system.get_geod()
        steps = [ground.inv(*here, *to.transform(*(points + step).T))[2] for step in np.eye(2)]
        return floats(np.nan_to_num(np.column_stack(steps), nan=nominal, posinf=nominal))

    def flat(self, points: Floats) -> Floats:
        return floats((self._unwrapped(points) - self._middle) * self._scale)

    def on_map(self, points: Floats) -> Floats:
        points = points / self._scale + self._middle
        if self._wraps:
            points[:, 0] -= 360 * (points[:, 0] > 180)
        return floats(points)

    def stretch(self, points: Floats) -> Floats:
        """Metres a unit, along x and y, at points of the plane."""
        return floats(self._metres_a_unit(self.on_map(points)) / self._scale)

    def metres(self, starts: Floats, ends: Floats) -> Floats:
        return floats(np.hypot(*((ends - starts) * self.stretch((starts + ends) / 2)).T))

    def far(self, metres: float) -> str:
        known = self.in_degrees or self._system is not None
        return f"{metres:,.0f} m" if known else f"{metres:,.1f} map units"


def _system(crs: str) -> Any:
    import pyproj  # Slow to import, and seldom needed.

    try:
        return pyproj.CRS.from_user_input(crs)
    except pyproj.exceptions.CRSError:
        detail = f'{quoted(crs)} is not a known system; give one like "EPSG:32618"'
        raise InvalidInput.at("/game/crs", detail) from None
