"""Marginals, samples and rosters as GeoJSON."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import Any

from equator.formats.export.streets import Entry, Line, StreetMap
from equator.formats.export.tables import numbered
from equator.model.errors import InvalidInput

Shapes = Mapping[str, Sequence[Sequence[float]]]


def mapped(game: Entry) -> StreetMap:
    """The game's map. Raises `InvalidInput` if it has none."""
    if game.get("kind") != "network":
        raise InvalidInput.at("", "only a network game has a map; ask for CSV or JSON")
    streets = StreetMap(game)
    if not streets.mapped:
        raise InvalidInput.at("", "the network has no coordinates to map; ask for CSV or JSON")
    return streets


def edge_shapes(game: Entry, ids: Collection[str] | None = None) -> dict[str, Line]:
    """The line that each edge of a game (as JSON) follows, in longitude and latitude if it can.

    An edge with neither a geometry nor two placed ends is left out.
    """
    streets, wanted = mapped(game), None if ids is None else set(ids)
    chosen = [street for street in streets.streets if wanted is None or street.id in wanted]
    lines = zip(chosen, streets.lines(chosen), strict=True)
    return {street.id: line for street, line in lines if line}


def item_shapes(game: Entry, entries: Iterable[Entry]) -> dict[str, Line]:
    """As `edge_shapes`, for any items: a piece has its own line, and a junction one point."""
    streets = mapped(game)
    distinct = {entry["id"]: entry for entry in entries}
    return {id_: shape for id_, entry in distinct.items() if (shape := streets.shape(entry))}


def marginals_geojson(marginals: Sequence[Entry], shapes: Shapes) -> dict[str, Any]:
    features = []
    for entry in marginals:
        geometry: dict[str, Any] | None = None
        if shape := shapes.get(entry["id"]):
            geometry = {"type": "LineString", "coordinates": shape}
            if len(shape) == 1:
                geometry = {"type": "Point", "coordinates": shape[0]}
        features.append({"type": "Feature", "properties": dict(entry), "geometry": geometry})
    return {"type": "FeatureCollection", "features": features}


def samples_geojson(samples: Sequence[Sequence[Entry]], shapes: Shapes) -> dict[str, Any]:
    return marginals_geojson(numbered(samples), shapes)
