"""GeoJSON: lines are streets, and points are a table of places."""

from collections import Counter
from collections.abc import Iterator, Mapping
from typing import Any

from equator.formats.networks.geometry import LON_LAT, Point, as_point
from equator.formats.networks.graphs import wanted
from equator.formats.networks.lines import Lines
from equator.formats.options import Reading, count, refusal
from equator.formats.tables.frames import records_table
from equator.formats.tables.table import Table
from equator.formats.tables.vocabulary import key

TYPES = (
    *("FeatureCollection", "Feature", "GeometryCollection"),
    *("LineString", "MultiLineString", "Point", "MultiPoint", "Polygon", "MultiPolygon"),
)
_TAGS = ("junction", "highway")
_POSITION = ("x", "y", "lon", "lat", "lng", "long", "longitude", "latitude")


def read_geojson(name: str, document: Mapping[str, Any], reading: Reading) -> list[Lines | Table]:
    features = document.get("features") if document["type"] == "FeatureCollection" else [document]
    if not isinstance(features, list):
        raise refusal(name, 'a FeatureCollection needs a list of "features"')
    runs: list[list[list[Point]]] = []
    streets: dict[int, dict[str, Any]] = {}
    spots: list[tuple[int, dict[str, Any]]] = []
    areas: list[tuple[int, dict[str, Any]]] = []
    empty = 0
    for number, feature in enumerate(features, 1):
        try:
            geometry = feature.get("geometry") if feature["type"] == "Feature" else feature
            parts = list(_parts(geometry))
            properties = _properties(feature)
        except (TypeError, ValueError, KeyError, AttributeError, IndexError, OverflowError):
            cause = "this is not a feature with a geometry whose positions are [x, y] numbers"
            raise refusal(f"{name}, feature {number}", cause) from None
        if lines := [run for kind, run in parts if kind == "LineString" and len(run) > 1]:
            runs.append(lines)
            streets[number] = properties
        for kind, run in parts:
            if kind != "LineString":
                x, y = _middle(run)
                place = {k: v for k, v in properties.items() if key(k) not in _POSITION}
                (spots if kind == "Point" else areas).append((number, {**place, "x": x, "y": y}))
        empty += not lines and all(kind == "LineString" for kind, _ in parts)
    skipped = Counter({"empty feature": empty, "polygon": len(areas) if streets else 0})
    if +skipped:
        reading.note(name, "skipped " + " and ".join(count(n, k) for k, n in (+skipped).items()))
    if areas and not streets:
        reading.note(name, f"took the middle of {count(len(areas), 'polygon')} as a point")
        spots = sorted(spots + areas, key=lambda spot: spot[0])
    crs = _crs(document)
    found: list[Lines | Table] = []
    if streets:
        found.append(Lines(_table(name, list(streets.items()), crs, reading), runs, "GeoJSON"))
    if spots:
        found.append(table := _table(name, spots, crs, reading))
        table.among_lines = bool(streets)
    if not found:
        raise refusal(name, "the GeoJSON holds no lines and no points")
    return found


def _properties(feature: Mapping[str, Any]) -> dict[str, Any]:
    properties = dict(feature.get("properties") or {})
    # osmtogeojson nests the tags, and GDAL packs those that it has no column for into one string.
    if isinstance(tags := properties.get("tags"), dict):
        properties = tags | properties
    if isinstance(packed := properties.get("other_tags"), str):
        for tag in packed.strip('"').split('","'):
            label, _, value = tag.partition('"=>"')
            properties.setdefault(label, value)
    if feature.get("id") is not None:
        properties.setdefault("id", feature["id"])
    return properties


def _parts(geometry: Any) -> Iterator[tuple[str, list[Point]]]:
    if geometry is None:
        return
    kind = geometry["type"]
    if kind == "GeometryCollection":
        for member in geometry["geometries"]:
            if member["type"] == kind:
                raise ValueError(kind)
            yield from _parts(member)
        return
    if kind not in TYPES:
        raise ValueError(kind)
    single = kind.removeprefix("Multi")
    members = [geometry["coordinates"]] if kind == single else geometry["coordinates"]
    for member in filter(None, members[:1] if single == "Polygon" else members):
        run = [member] if single == "Point" else member[0] if single == "Polygon" else member
        if run:
            yield single, [as_point(position) for position in run]


def _middle(run: list[Point]) -> Point:
    xs, ys = zip(*run, strict=True)
    return (min(xs) + max(xs)) / 2, (min(ys) + max(ys)) / 2


def _table(
    name: str, features: list[tuple[int, dict[str, Any]]], crs: str, reading: Reading
) -> Table:
    labels = {label for _, properties in features for label in properties}
    useful = sorted(label for label in labels if label in _TAGS or wanted(label, reading))
    # Of `@id` and `id`, or `NAME` and `name`, the plain one is read.
    kept = set({key(label): label for label in useful}.values())
    records = [{k: v for k, v in properties.items() if k in kept} for _, properties in features]
    table = records_table(name, records, reading)
    table.unit, table.lines, table.crs = "feature", [number for number, _ in features], crs
    table.ignored = sorted(labels - kept)
    return table


def _crs(document: Mapping[str, Any]) -> str:
    """The standard allows only WGS 84, but QGIS and GDAL still write the older `crs` member."""
    member = document.get("crs")
    properties = member.get("properties") if isinstance(member, dict) else None
    if not isinstance(properties, dict):
        return LON_LAT
    return f"EPSG:{properties['code']}" if "code" in properties else str(properties.get("name"))
