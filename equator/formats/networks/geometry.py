"""Coordinate systems, and projections to longitude and latitude."""

import re
from collections.abc import Callable, Iterable, Sequence
from functools import lru_cache
from typing import Any

from equator.model.errors import InvalidInput

Point = tuple[float, float]
Projection = Callable[[Sequence[Point]], list[Point]]

METRES_PER_DEGREE = 111_195.0
# PROJ would open a grid or a definition that a file names by its path or address.
_OUTSIDE_FILE = re.compile(
    r"(grids|file|init|model)\s*=\s*\S*[/\\]|(PARAMETERFILE|_GRIDS)[^\]]{0,300}[/\\]", re.I
)


def as_point(position: Sequence[str | float]) -> Point:
    """The first two numbers of a position. Raises ValueError or TypeError if it has none."""
    if isinstance(position, str):
        raise TypeError(position)
    first, second, *_ = position
    x, y = float(first), float(second)
    if not (abs(x) < 1e15 and abs(y) < 1e15):
        raise ValueError(position)
    return x, y


def in_degrees(points: Iterable[Point]) -> bool:
    return all(abs(x) <= 180 and abs(y) <= 90 for x, y in points)


def is_wgs_84(crs: str) -> bool:
    return bool(re.search(r"(EPSG:+4326|CRS84)$", crs, re.I)) or crs == "4326"


@lru_cache(maxsize=16)
def system(crs: str) -> Any:
    """The `pyproj.CRS` of a code or a definition."""
    import pyproj

    known = re.sub(r"^\+init=(\w+:\w+).*", r"\1", crs)
    if known.startswith("{'"):  # The dict that early versions of OSMnx saved.
        settings = dict(re.findall(r"'(\w+)': '?([^',}]+)", known))
        known = settings.get("init") or " ".join(f"+{k}={v}" for k, v in settings.items())
    try:
        if not _OUTSIDE_FILE.search(known):
            found = pyproj.CRS.from_user_input(known)
            if found.is_geographic or found.is_projected:
                return found
    except (pyproj.exceptions.ProjError, ValueError):
        pass
    raise _unknown(crs)


def to_lon_lat(crs: str) -> Projection | None:
    """A function from `crs` to longitude and latitude, or None if `crs` is that already."""
    if is_wgs_84(crs):
        return None
    transformer = _transformer(crs)

    def project(points: Sequence[Point]) -> list[Point]:
        import numpy as np

        moved = np.array(transformer.transform(*np.array(points, float).reshape(-1, 2).T.tolist()))
        if not np.isfinite(moved).all():
            raise InvalidInput.at("", f'some coordinates lie outside "{crs[:80]}"; is it right?')
        # Seven decimals are a centimetre.
        return list(zip(*moved.round(7).tolist(), strict=True))

    return project


def lacks_datum_shift(crs: str) -> bool:
    """Whether PROJ knows no way from this system's datum to WGS 84, and so takes them for one."""
    return "ballpark" in _transformer(crs).description.lower()


@lru_cache(maxsize=16)
def _transformer(crs: str) -> Any:
    import pyproj

    try:
        return pyproj.Transformer.from_crs(system(crs), "EPSG:4326", always_xy=True)
    except pyproj.exceptions.ProjError:
        raise _unknown(crs) from None


def _unknown(crs: str) -> InvalidInput:
    remedy = "give one, as in option `crs=EPSG:32618`"
    return InvalidInput.at("", f'"{crs[:80]}" is no known coordinate system; {remedy}')
