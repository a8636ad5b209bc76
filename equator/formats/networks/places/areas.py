"""Lines and polygons that stand for a place, or for the border of a city."""

from typing import Any

from equator.formats.maps.shapes import simple_parts
from equator.formats.networks.places.locating import located
from equator.formats.networks.roads import Network
from equator.formats.tables.table import Table


def shapes_on(table: Table, network: Network | None) -> list[Any]:
    """A table's shapes in the network's coordinates."""
    import numpy as np
    import shapely

    coordinates, rows = shapely.get_coordinates(table.shapes, return_index=True)
    points = located(list(zip(*coordinates.T.tolist(), strict=True)), rows.tolist(), table, network)
    return list(shapely.transform(table.shapes, lambda _: np.array(points).reshape(-1, 2)))


def as_places(shape: Any) -> list[dict[str, Any]]:
    """A place for each kind of part. Gates of one value are as good as one target with them all."""
    import shapely

    parts, _ = simple_parts([shape])
    kinds = shapely.get_dimensions(parts)
    # Beside a line or a polygon, a point is where its label goes.
    if not kinds.any():
        return [{"x": part.x, "y": part.y} for part in parts]
    joiners = {1: shapely.multilinestrings, 2: shapely.multipolygons}
    groups = [(parts[kinds == kind], join) for kind, join in joiners.items()]
    return [{"area": as_geojson(join(g) if len(g) > 1 else g[0])} for g, join in groups if len(g)]


def as_geojson(shape: Any) -> dict[str, Any]:
    import orjson
    import shapely

    geometry: dict[str, Any] = orjson.loads(shapely.to_geojson(shapely.force_2d(shape)))
    return geometry


def polygon_of(table: Table, network: Network | None) -> Any:
    """All that a layer's polygons cover, or that its lines close round."""
    import shapely

    parts, _ = simple_parts(shapes_on(table, network) if table.shapes else [None])
    kinds = shapely.get_dimensions(parts)
    try:
        polygons = parts[kinds == 2]
        if not len(polygons):
            polygons = [shapely.build_area(shapely.union_all(parts[kinds == 1]))]
        parts, _ = simple_parts(shapely.make_valid(polygons))
        whole = shapely.union_all(parts[shapely.get_dimensions(parts) == 2])
    except shapely.errors.ShapelyError:
        whole = None
    if whole is None or not whole.area:
        raise table.refuse(f"the {table.role} needs a polygon, or a line that closes on itself")
    return whole
