"""GeoJSON, and the JSON of Esri's feature services."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
import shapely

from equator.formats.maps.attributes import LON_LAT, layer_table
from equator.formats.options import Reading, refusal
from equator.formats.tables.table import Table

_BROKEN = (TypeError, ValueError, LookupError, AttributeError, OverflowError)
_Feature = tuple[dict[str, Any], Any]


def read_geojson(name: str, document: Mapping[str, Any], reading: Reading) -> Table:
    features = document.get("features") if document["type"] == "FeatureCollection" else [document]
    table = _layer(name, document, features, _feature, reading)
    table.crs, table.format = _crs(document), "GeoJSON"
    return table


def read_esri_json(name: str, document: Mapping[str, Any], reading: Reading) -> Table:
    table = _layer(name, document, document["features"], _esri_feature, reading)
    geometry = document["features"][0].get("geometry") or {}
    system = document.get("spatialReference") or geometry.get("spatialReference")
    if isinstance(system, dict):
        code = system.get("latestWkid") or system.get("wkid")
        esri = isinstance(code, int) and code > 32767
        table.crs = f"{'ESRI' if esri else 'EPSG'}:{code}" if code else str(system.get("wkt", ""))
    table.format = "Esri JSON"
    return table


def _layer(
    name: str,
    document: Mapping[str, Any],
    features: Any,
    parse: Callable[[Any], _Feature],
    reading: Reading,
) -> Table:
    if not isinstance(features, list | tuple):
        raise refusal(name, 'a FeatureCollection needs a list of "features"')
    # ArcGIS serves a thousand or two at a time, and a map with streets missing proves too much.
    extras = document.get("properties")
    if any(isinstance(d, dict) and d.get("exceededTransferLimit") for d in (document, extras)):
        cause = (
            f"the server sent only the first {len(features):,} features; download the whole layer"
        )
        raise refusal(name, cause)
    records, shapes = [], []
    with np.errstate(invalid="ignore"):
        for number, feature in enumerate(features, 1):
            try:
                record, shape = parse(feature)
            except (*_BROKEN, shapely.errors.ShapelyError):
                cause = "this is not a feature with a geometry whose positions are [x, y] numbers"
                raise refusal(f"{name}, feature {number}", cause) from None
            records.append(record)
            shapes.append(shape)
    if all(shape is None for shape in shapes) and not any(records):
        raise refusal(name, "the layer holds no lines and no points")
    return layer_table(name, records, shapes, None, "", reading)


def _feature(feature: Any) -> _Feature:
    record = dict(feature.get("properties") or {})
    if feature.get("id") is not None:
        record.setdefault("id", feature["id"])
    return record, _shape(feature.get("geometry") if feature["type"] == "Feature" else feature)


def _shape(geometry: Any, nested: bool = False) -> Any:
    if geometry is None:
        return None
    kind = geometry["type"]
    if kind == "GeometryCollection" and not nested:
        members = [_shape(member, nested=True) for member in geometry["geometries"]]
        return shapely.geometrycollections(members) if any(members) else None
    single = kind.removeprefix("Multi")
    make, join = _MAKERS[single]
    members = [geometry["coordinates"]] if kind == single else geometry["coordinates"]
    parts = [part for member in members if member and (part := make(member)) is not None]
    return join(parts) if len(parts) > 1 else next(iter(parts), None)


def _positions(run: Any) -> Any:
    """Heights and measures are left out, also where only some positions have them."""
    if any(isinstance(position, str) for position in run):
        raise TypeError(run)
    return np.array([position[:2] for position in run], float).reshape(len(run), 2)


def _line(run: Any) -> Any:
    return shapely.linestrings(_positions(run)) if len(run) > 1 else None


def _polygon(rings: Any) -> Any:
    return shapely.Polygon(_positions(rings[0]), [_positions(ring) for ring in rings[1:]])


_MAKERS: dict[str, tuple[Callable[[Any], Any], Callable[[Any], Any]]] = {
    "Point": (lambda position: shapely.points(_positions([position])[0]), shapely.multipoints),
    "LineString": (_line, shapely.multilinestrings),
    "LinearRing": (_line, shapely.multilinestrings),
    "Polygon": (_polygon, shapely.multipolygons),
}


def _esri_feature(feature: Any) -> _Feature:
    record, geometry = dict(feature.get("attributes") or {}), feature.get("geometry") or {}
    if "rings" in geometry:
        # Outlines and holes are listed alike, so nesting tells them apart.
        rings = [shapely.linearrings(_positions(ring)) for ring in geometry["rings"]]
        return record, shapely.build_area(shapely.multilinestrings(rings)) if rings else None
    if geometry.keys() & {"curvePaths", "curveRings"}:
        raise ValueError(geometry)
    if "x" in geometry and geometry["x"] not in (None, "NaN"):
        return record, _shape({"type": "Point", "coordinates": [geometry["x"], geometry["y"]]})
    kind, member = (
        ("MultiPoint", "points") if "points" in geometry else ("MultiLineString", "paths")
    )
    return record, _shape({"type": kind, "coordinates": geometry.get(member, [])})


def _crs(document: Mapping[str, Any]) -> str:
    """The standard allows only WGS 84, but QGIS and GDAL still write the older `crs` member."""
    member = document.get("crs")
    properties = member.get("properties") if isinstance(member, dict) else None
    if not isinstance(properties, dict):
        return LON_LAT
    if "href" in properties:
        return "a link, which is never followed"
    return f"EPSG:{properties['code']}" if "code" in properties else str(properties.get("name"))
