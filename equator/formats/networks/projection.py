"""Bring a file's coordinates to longitude and latitude, wherever its system is known."""

from itertools import islice

from equator.formats.networks.geometry import LON_LAT, Point, in_degrees, to_lon_lat
from equator.formats.networks.roads import Network
from equator.formats.options import Reading, quoted
from equator.model.errors import InvalidInput


def in_lon_lat(
    points: list[Point], declared: str | None, where: str, reading: Reading
) -> list[Point] | None:
    """The points in longitude and latitude, or None if their system is not known."""
    crs = reading.options.crs or declared
    if crs is None:
        return None
    # No projected map lies wholly within 180 m of its origin, so these are degrees already.
    if in_degrees(points):
        return points
    try:
        project = to_lon_lat(crs)
        projected = project(points) if project else None
    except InvalidInput:
        if reading.options.crs:
            raise
        projected = None
    if projected is not None:
        reading.note(where, f"converted coordinates from {quoted(crs)} to longitude and latitude")
    return projected


def project_network(network: Network, reading: Reading) -> str | None:
    """Convert the nodes and the roads' lines. Returns the game's `crs`."""
    vertices = [point for road in network.roads for point in road.shape]
    nodes = list(network.points.values())
    if not nodes and not vertices:
        return None
    placed = in_lon_lat(nodes or vertices, network.crs, network.name, reading)
    if placed is None:
        if not in_degrees(nodes or vertices):
            reading.note(
                network.name,
                "the coordinates are in no known system and stay as they are; for a map in "
                "longitude and latitude name it, as in option `crs=EPSG:32618`",
            )
        return None
    network.points = dict(zip(network.points, placed, strict=False))
    traced = in_lon_lat(vertices, network.crs, network.name, reading)
    if traced is None:
        reading.note(network.name, "left out the roads' lines, whose coordinate system is unknown")
    remaining = iter(traced or ())
    for road in network.roads:
        road.shape = tuple(islice(remaining, len(road.shape)))
    return LON_LAT
