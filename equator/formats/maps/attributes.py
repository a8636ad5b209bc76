"""Which of a map's many attributes are worth reading, and the table that they make."""

from collections.abc import Mapping, Sequence
from typing import Any

from equator.formats.options import Reading
from equator.formats.rules.terms import is_telling
from equator.formats.tables.columns import chosen_columns
from equator.formats.tables.frames import records_table
from equator.formats.tables.table import Table
from equator.formats.tables.vocabulary import is_direction, is_known, is_rank, key

# A file that states WGS 84 has this; one that is only taken to be in it has LON_LAT.
WGS_84 = "OGC:CRS84"
LON_LAT = "EPSG:4326"

# OpenStreetMap's tags, and the columns that stand for them in other layers.
STREET_TAGS = (
    *("highway", "junction", "service", "access", "vehicle", "motor_vehicle", "motorcar"),
    *("bicycle", "foot", "oneway", "oneway:bicycle", "oneway:foot", "cycleway"),
    *("bridge", "tunnel", "layer", "name", "ref"),
)
OTHER_LINES = (
    *("waterway", "barrier", "railway", "power", "boundary", "natural", "building", "aerialway"),
    "man_made",
)
# A city's own street layer may have columns like these too, and mean what lies beside the street.
OTHER_TAGS = (
    *(*OTHER_LINES, "admin_level", "landuse", "aeroway", "leisure", "amenity", "route", "water"),
    *("historic", "tourism", "public_transport", "piste:type", "building:part", "indoor", "place"),
    *("military", "sport", "golf", "area:highway"),
)
CLASSES = ("fclass", "class", "type", "kind", "feature", "featuretype", "ftype", "category")
HEIGHTS = (("fzlev", "tzlev"), ("felev", "telev"), ("fromlevel", "tolevel"))
_KEYS = {*map(key, STREET_TAGS + OTHER_TAGS), *CLASSES, "structure", "checkpoint"}
_KEYS |= {name for pair in HEIGHTS for name in pair}


def wanted(label: str, reading: Reading) -> bool:
    """Whether an attribute can play any part."""
    if is_known(label) or key(label) in _KEYS:
        return True
    chosen = key(label) in map(key, chosen_columns(reading).values())
    return chosen or is_direction(label) or is_telling(label) or is_rank(label)


def attribute_table(
    name: str, unit: str, records: Sequence[Mapping[Any, Any]], reading: Reading
) -> Table:
    labels = {label for record in records for label in record if isinstance(label, str)}
    useful = {label for label in labels if wanted(label, reading)}
    useful |= {
        label
        for record in records[:: len(records) // 2000 + 1]
        for label, value in record.items()
        if isinstance(value, str) and value in ("FT", "TF") and label in labels
    }
    # Of `@id` and `id`, or `NAME` and `name`, the plain one is read.
    kept = sorted({key(label): label for label in sorted(useful)}.values())
    table = records_table(name, records, reading, kept)
    table.unit, table.ignored = unit, sorted(labels.difference(kept))
    return table


def layer_table(
    name: str,
    records: Sequence[dict[str, Any]],
    shapes: list[Any],
    crs: str | None,
    format: str,
    reading: Reading,
) -> Table:
    for record in records:
        _unpack_tags(record)
    table = attribute_table(name, "feature", records, reading)
    table.shapes, table.crs, table.format = shapes, crs, format
    return table


def _unpack_tags(record: dict[str, Any]) -> None:
    """osmtogeojson nests the tags, and GDAL packs those that it has no column for in a string."""
    tags = record.get("tags")
    if isinstance(packed := record.get("other_tags"), str):
        tags = dict(tag.partition('"=>"')[::2] for tag in packed.strip('"').split('","'))
    if isinstance(tags, dict):
        record |= {label: tags[label] for label in tags if record.get(label) is None}
