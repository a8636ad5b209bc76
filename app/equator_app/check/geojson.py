"""The import report as GeoJSON, to lay over a map in QGIS. Every feature has a `kind`."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

from equator.formats.options import refusal

if TYPE_CHECKING:
    from equator.formats import Imported

_PLACE = ("name", "street", "edge", "node", "metres", "reachable", "text")


def report_geojson(imported: "Imported", report: dict[str, Any]) -> dict[str, Any]:
    game = imported.game
    features = list(_streets(game, set(report["stray_edges"])))
    if not features:
        raise refusal("", "the network has no coordinates, so its report cannot be a map")
    for kind, marks in (("join", report["joins"]), ("crossing", report["crossings"])):
        features += [
            _feature(kind, "Point", [mark["x"], mark["y"]], metres=mark.get("metres"))
            for mark in marks
        ]
    for place in report["places"]:
        features += _place(place, game[f"{place['role']}s"][place["index"]])
    collection: dict[str, Any] = {"type": "FeatureCollection", "features": features}
    if game.get("crs") not in (None, "EPSG:4326"):
        collection["crs"] = {"type": "name", "properties": {"name": game["crs"]}}
    return collection


def _streets(game: dict[str, Any], strays: set[str]) -> Iterator[dict[str, Any]]:
    from equator.formats.networks.games import rows_of

    nodes = {str(row["id"]): [row.get("x"), row.get("y")] for row in rows_of(game, "nodes")}
    for at, edge in enumerate(rows_of(game, "edges")):
        line = edge.get("geometry") or [nodes.get(str(edge[end]), [None]) for end in ("from", "to")]
        if len(line) > 1 and None not in (*line[0], *line[-1]):
            own = str(at if edge.get("id") is None else edge["id"])
            directed = game.get("directed") if edge.get("directed") is None else edge["directed"]
            said = {"id": own, "name": edge.get("name"), "one_way": bool(directed)}
            yield _feature(
                "street", "LineString", line, **said, piece="stray" if own in strays else "main"
            )


def _place(place: dict[str, Any], given: Any) -> Iterator[dict[str, Any]]:
    said = {name: place[name] for name in _PLACE}
    area = (given.get("area") or given.get("outside")) if isinstance(given, dict) else None
    position = [place["x"], place["y"]]
    if area:
        shape = area.get("geometry", area)
        yield _feature(place["role"], shape["type"], shape["coordinates"], **said)
    elif None not in position:
        yield _feature(place["role"], "Point", position, **said)
    if place["joined"] and None not in position:
        yield _feature("link", "LineString", [position, place["joined"]], **said)


def _feature(kind: str, shape: str, coordinates: Any, **properties: Any) -> dict[str, Any]:
    geometry = {"type": shape, "coordinates": coordinates}
    return {"type": "Feature", "properties": {"kind": kind, **properties}, "geometry": geometry}
