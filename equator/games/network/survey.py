"""A look at a map and its places before anything is solved."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from pydantic import ValidationError

from equator.games.network.map.faults import leading_sources, map_alerts
from equator.games.network.map.layout import Layout
from equator.games.network.map.place import Place
from equator.games.network.map.roads import Roads
from equator.model.collector import collector_paused
from equator.model.columns import BY_COLUMNS
from equator.model.errors import InvalidInput
from equator.model.network import StreetMap
from equator.model.validation import explain
from equator.numerics.graph import components


@collector_paused()
def survey(game: Mapping[str, Any]) -> dict[str, Any]:
    """The map's pieces, and where each place joins it. Only `edges` must be given."""
    try:
        spec = StreetMap.model_validate(
            {k: game[k] for k in StreetMap.model_fields if k in game}, context=BY_COLUMNS
        )
    except ValidationError as error:
        problems = explain(error, StreetMap).problems
        raise InvalidInput(p._replace(pointer=f"/game{p.pointer}") for p in problems) from None
    layout = Layout(spec)
    reachable: list[bool | None] = [None] * (len(layout.sources) + len(layout.targets))
    if layout.sources and layout.targets:
        reached = np.isfinite(layout.graph.depth[layout.goals])
        reachable = [*leading_sources(layout).tolist(), *reached.tolist()]
    remarks, places = layout.remarks.shortened(), [*layout.sources, *layout.targets]
    return _pieces(layout.roads) | {
        "places": [
            _place(place, layout) | {"reachable": known}
            for place, known in zip(places, reachable, strict=True)
        ],
        "alerts": remarks.alerts + map_alerts(layout),
        "warnings": remarks.doubts,
    }


def _pieces(roads: Roads) -> dict[str, Any]:
    first = np.flatnonzero(np.diff(roads.streets, prepend=-1))
    piece = components(roads.node_count, *roads.ends, "weak")[roads.tails[first]]
    sizes = np.bincount(piece)
    return {
        "nodes": int(np.count_nonzero(np.bincount(np.append(*roads.ends))))
        - len(roads.cuts.shares),
        "edges": len(first),
        "one_way": int(roads.one_way[first].sum()),
        "pieces": int(np.count_nonzero(sizes)),
        "stray_edges": list(map(roads.street_id, np.flatnonzero(piece != sizes.argmax()).tolist())),
    }


def _place(place: Place, layout: Layout) -> dict[str, Any]:
    roads, join, position = layout.roads, place.join, place.position
    first = int(place.nodes[0]) if len(place.nodes) else roads.node_count
    if place.row.x is not None and place.row.y is not None:
        position = place.row.x, place.row.y
    elif position is None and place.is_named and first < len(roads.spec.nodes):
        position = roads.spec.nodes[first][1:3]  # type: ignore[assignment]
    x, y = position or (None, None)
    street = join.street if join else None
    lone = len(place.nodes) == 1 and first < len(roads.node_index)
    return {
        "role": place.role,
        "index": place.index,
        "name": layout.name(place),
        "x": x,
        "y": y,
        "street": None if street is None else roads.street_name(street),
        "edge": None if street is None else roads.street_id(street),
        "node": roads.node_id(first) if lone else None,
        "nodes": len(place.nodes),
        "joined": list(join.point) if join else None,
        "metres": join.metres if join else None,
    }
