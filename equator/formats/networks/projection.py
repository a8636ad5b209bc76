"""Bring a file's coordinates to longitude and latitude, wherever its system is known."""

import math
from collections.abc import Sequence
from itertools import islice
from typing import Any

from equator.formats.networks import geometry
from equator.formats.networks.geometry import METRES_PER_DEGREE, Point, in_degrees, is_wgs_84
from equator.formats.networks.roads import Network
from equator.formats.options import Reading, quoted, refusal
from equator.model.errors import InvalidInput


def in_lon_lat(
    points: list[Point], crs: str | None, where: str, reading: Reading
) -> list[Point] | None:
    """The points in longitude and latitude, or None if their system is not known."""
    if not crs:
        return None
    degrees = in_degrees(points)
    if is_wgs_84(crs):
        return points if degrees else None
    try:
        system = geometry.system(crs)
        # No projected map lies wholly within 180 m of its origin, so these are degrees already.
        if degrees and not system.is_geographic:
            return points
        project = geometry.to_lon_lat(crs)
        assert project is not None
        moved = project(points)
    except InvalidInput as error:
        if crs == reading.options.crs:
            raise refusal(where, str(error)) from None
        if degrees:
            reading.warn(where, f"took the degrees for WGS 84's, though {error}")
        return points if degrees else None
    if not in_degrees(moved):
        return None
    if moved != points and system.name not in ("WGS 84", "GCS_WGS_1984"):
        name = quoted(crs if len(crs) < 40 or system.name == "unknown" else system.name)
        reading.note(where, f"converted coordinates from {name} to longitude and latitude (WGS 84)")
        if geometry.lacks_datum_shift(crs) and "WGS" not in system.ellipsoid.name:
            text = f"no shift from the datum of {name} to WGS 84 is known"
            reading.warn(where, f"{text}, so places from other files may be some way off")
    return moved


def shapes_in_lon_lat(shapes: Any, crs: str | None, where: str, reading: Reading) -> Any:
    """The same for Shapely's geometries."""
    import numpy as np
    import shapely

    points = list(zip(*shapely.get_coordinates(shapes).T.tolist(), strict=True))
    moved = in_lon_lat(points, crs, where, reading) if points else None
    return None if moved is None else shapely.transform(shapes, lambda _: np.array(moved))


def metres_per_unit(points: Sequence[Point], crs: str | None) -> Point:
    """Along x and along y, at these points. Unknown units that are not degrees count as metres."""
    x, y = points[len(points) // 2]
    if in_degrees(points):
        return METRES_PER_DEGREE * max(math.cos(math.radians(y)), 0.01), METRES_PER_DEGREE
    try:
        project = geometry.to_lon_lat(crs) if crs else None
        corners = project([(x, y), (x + 100, y), (x, y + 100)]) if project else []
    except InvalidInput:
        corners = []
    if not corners or not in_degrees(corners):
        return 1.0, 1.0
    across, up = metres_per_unit(corners, None)
    origin, *ends = [(lon * across, lat * up) for lon, lat in corners]
    return math.dist(origin, ends[0]) / 100 or 1.0, math.dist(origin, ends[1]) / 100 or 1.0


def project_network(network: Network, reading: Reading) -> None:
    """Convert the nodes and the roads' lines, if their system is known."""
    vertices = [point for road in network.roads for point in road.shape]
    nodes = list(network.points.values())
    if network.converted or not (nodes or vertices):
        return
    crs, name = reading.options.crs or network.crs, network.name
    placed = in_lon_lat(nodes or vertices, crs, name, reading)
    if placed is None:
        if not in_degrees(nodes or vertices):
            reading.note(
                name,
                "the coordinates are in no known system and stay as they are; for a map in "
                "longitude and latitude name it, as in option `crs=EPSG:32618`",
            )
        return
    network.converted = True
    network.points = dict(zip(network.points, placed, strict=False))
    for marks in (network.joins, network.crossings):
        spots = in_lon_lat([(mark["x"], mark["y"]) for mark in marks], crs, name, reading)
        for mark, (x, y) in zip(marks, spots or (), strict=False):
            mark |= {"x": x, "y": y}
    traced = in_lon_lat(vertices, crs, name, reading)
    if traced is None:
        reading.note(name, "left out the roads' lines, whose coordinate system is unknown")
    if traced is not vertices:
        remaining = iter(traced or ())
        for road in network.roads:
            road.shape = tuple(islice(remaining, len(road.shape)))
