"""Coordinates: well-known text, and projections to longitude and latitude."""

import math
import re
from collections.abc import Callable, Iterable, Sequence

from equator.model.errors import InvalidInput

Point = tuple[float, float]
Projection = Callable[[Sequence[Point]], list[Point]]
LON_LAT = "EPSG:4326"

_WKT = re.compile(
    r"(?:SRID=\d+;)?\s*(?:MULTI)?(POINT|LINESTRING)\s*(?:ZM|Z|M)?\s*(\(.*\)|EMPTY)", re.I | re.S
)


def wkt_kind(text: str) -> str | None:
    """`POINT` or `LINESTRING`, for their MULTI forms too; None for any other text."""
    match = _WKT.fullmatch(text)
    return match[1].upper() if match else None


def wkt_parts(text: str) -> list[list[Point]]:
    """The runs of points in a WKT point or line. Raises ValueError for anything else."""
    match = _WKT.fullmatch(text.strip())
    if not match:
        raise ValueError(text)
    runs = re.findall(r"\(([^()]*)\)", match[2])
    return [[as_point(pair.split()) for pair in run.split(",")] for run in runs]


def as_point(position: Sequence[str | float]) -> Point:
    """The first two numbers of a position. Raises ValueError or TypeError if it has none."""
    if isinstance(position, str):
        raise TypeError(position)
    first, second, *_ = position
    x, y = float(first), float(second)
    if not (math.isfinite(x) and math.isfinite(y)):
        raise ValueError(position)
    return x, y


def in_degrees(points: Iterable[Point]) -> bool:
    return all(abs(x) <= 180 and abs(y) <= 90 for x, y in points)


def to_lon_lat(crs: str) -> Projection | None:
    """A function from `crs` to longitude and latitude, or None if `crs` is that already."""
    if re.search(r"(EPSG:+4326|CRS84)$", crs, re.I) or crs == "4326":
        return None
    import pyproj

    try:
        known = re.sub(r"^\+init=(\S+).*", r"\1", crs)
        transformer = pyproj.Transformer.from_crs(known, LON_LAT, always_xy=True)
    except pyproj.exceptions.ProjError:
        detail = (
            f'"{crs[:80]}" is no known coordinate system; give one, as in option `crs=EPSG:32618`'
        )
        raise InvalidInput.at("", detail) from None

    def project(points: Sequence[Point]) -> list[Point]:
        xs, ys = transformer.transform([x for x, _ in points], [y for _, y in points])
        if not all(map(math.isfinite, [*xs, *ys])):
            raise InvalidInput.at("", f'some coordinates lie outside "{crs[:80]}"; is it right?')
        # Seven decimals are a centimetre.
        return [(round(x, 7), round(y, 7)) for x, y in zip(xs, ys, strict=True)]

    return project
