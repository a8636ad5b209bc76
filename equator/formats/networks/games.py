"""A game that came as JSON, so that the tables beside it can be matched to its streets."""

from collections.abc import Mapping
from typing import Any

from equator.formats.networks.geometry import as_point
from equator.formats.networks.roads import Flow, Network, Road

_FIELDS = {
    "edges": ("from", "to", "id", "directed", "protectable", "name", "geometry", "detection"),
    "nodes": ("id", "x", "y", "name", "through"),
    "junctions": ("node", "id", "detection"),
}


def rows_of(game: Mapping[str, Any], name: str) -> list[dict[str, Any]]:
    """A list's rows as objects. Raises TypeError if it is not a list."""
    return [
        dict(row)
        if isinstance(row, Mapping)
        else dict(zip(_FIELDS[name], row if isinstance(row, list | tuple) else [row], strict=False))
        for row in game.get(name) or ()
    ]


def network_in(name: str, game: Mapping[str, Any]) -> Network | None:
    """None if the game has no edges, or wrong ones, which checking the job will point out."""
    network = Network(name, "a game", [])
    try:
        for at, row in enumerate(rows_of(game, "edges")):
            road = Road(str(row["from"]), str(row["to"]), Flow.TWO_WAY, str(at))
            road.id = road.id if row.get("id") is None else str(row["id"])
            road.name = str(row.get("name") or "") or None
            own = row.get("protectable")
            road.protectable = bool(game.get("protectable", True) if own is None else own)
            network.roads.append(road)
            if line := row.get("geometry"):
                network.points.setdefault(road.start, as_point(line[0]))
        for row in rows_of(game, "nodes"):
            if row.get("x") is not None:
                network.points[str(row["id"])] = as_point((row["x"], row["y"]))
            if row.get("name"):
                network.names[str(row["id"])] = str(row["name"])
        for row in rows_of(game, "junctions"):
            network.junctions[str(row["node"])] = str(row.get("id") or f"node:{row['node']}")
    except (TypeError, ValueError, LookupError, OverflowError):
        return None
    network.crs = str(game["crs"]) if game.get("crs") else None
    return network if network.roads else None


def merged_fields(
    game: Mapping[str, Any], network: Network, fields: dict[str, Any]
) -> dict[str, Any]:
    """The game's own edges and junctions, with what the tables add to them."""
    merged: dict[str, Any] = {}
    if any(road.terms for road in network.roads):
        merged["edges"] = [
            row | ({"detection": road.terms.said["detection"]} if road.terms else {})
            for row, road in zip(rows_of(game, "edges"), network.roads, strict=True)
        ]
    if "junctions" in fields:
        rows = {str(row["node"]): row for row in rows_of(game, "junctions")}
        rows |= {row["node"]: rows.get(row["node"], {}) | row for row in fields["junctions"]}
        merged["junctions"] = list(rows.values())
    places = [*fields.get("sources", ()), *fields.get("targets", ())]
    if "snap" not in game and any(isinstance(p, dict) and "node" not in p for p in places):
        merged["snap"] = "street"
    return fields | merged
