"""Bring the positions of places into the network's own coordinates."""

from equator.formats.maps.attributes import LON_LAT
from equator.formats.networks import geometry
from equator.formats.networks.geometry import Point, in_degrees, is_wgs_84
from equator.formats.networks.projection import in_lon_lat
from equator.formats.networks.roads import Network
from equator.formats.tables.table import Table
from equator.model.errors import InvalidInput


def located(
    given: list[Point], rows: list[int], table: Table, network: Network | None
) -> list[Point]:
    """`rows` has the row of each position, for errors to name."""
    if not given:
        return given
    points = (
        in_lon_lat(given, _system_of(table, given, network), table.name, table.reading) or given
    )
    if network is None:
        return points
    if not network.points:
        cause = "the network has no coordinates, so give this place by its node"
        raise table.refuse(cause, rows[0])
    degrees = in_degrees(network.points.values())
    if not degrees and not in_degrees(given):
        points = given
    if degrees != in_degrees(points) and (network.crs if degrees else table.crs):
        raise table.refuse(
            "only one of this position and the network is in longitude and latitude; "
            "name the other's coordinate system, as in option `crs=EPSG:32618`",
            rows[0],
        )
    xs, ys = [x for x, _ in network.points.values()], [y for _, y in network.points.values()]
    left, right, bottom, top = min(xs), max(xs), min(ys), max(ys)
    margin = max(right - left, top - bottom)

    def near(x: float, y: float) -> bool:
        return left - margin <= x <= right + margin and bottom - margin <= y <= top + margin

    swapped = [not near(x, y) and near(y, x) for x, y in points]
    if all(swapped) and "coordinates" in table.used.values():
        table.warn("only the other order of its two coordinates is on the map, so that was taken")
        return [(y, x) for x, y in points]
    if any(swapped):
        x, y = points[at := swapped.index(True)]
        cause = f"({x}, {y}) is far from the network, but ({y}, {x}) is on it"
        raise table.refuse(f"{cause}; x is the longitude and y the latitude", rows[at])
    return points


def _system_of(table: Table, points: list[Point], network: Network | None) -> str | None:
    """The table's own, if it states one; else the option's; else, for x and y, the network's."""
    option, mapped = table.reading.options.crs, network.crs if network else None
    if table.crs not in (None, LON_LAT):
        return table.crs if network else option or table.crs
    if option or not (table.crs and in_degrees(points)):
        return option or mapped
    if mapped and not is_wgs_84(mapped) and table.shapes is None and _is_other_datum(mapped):
        table.note(
            "took the longitudes and latitudes as WGS 84's, which the map's are not; if they are "
            "in the map's system, name the columns x and y"
        )
    return LON_LAT


def _is_other_datum(crs: str) -> bool:
    try:
        system = geometry.system(crs)
    except InvalidInput:
        return False
    return bool(system.is_geographic and "84" not in system.name)
