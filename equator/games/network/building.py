"""From the JSON of a network game to its arrays, checked."""

from typing import cast

import numpy as np

from equator.actions.building import rules_of
from equator.actions.laminar import Laminar
from equator.games.network.game import Interdiction
from equator.games.network.map.layout import Layout
from equator.games.network.map.roads import filled
from equator.model.errors import InvalidInput
from equator.model.network import NetworkGame
from equator.model.rules import Ruled
from equator.model.validation import quoted
from equator.numerics.arrays import floats, ints


def build_network(spec: NetworkGame) -> Interdiction:
    layout = Layout(spec, spec.junctions)
    streets, junctions = layout.roads.streets, np.ones(len(spec.junctions))
    caps = ints(np.append(filled(spec.edges, "protectable", spec.protectable)[streets], junctions))
    detection = np.append(
        filled(spec.edges, "detection", spec.detection)[streets],
        filled(spec.junctions, "detection", spec.detection),
    )
    index = _index(layout) if spec.limits or spec.junctions else {}
    actions = cast(
        Laminar,
        rules_of(
            Ruled(limits=spec.limits),
            spec.resources,
            caps,
            index,
            "an edge's id",
            layout.roads.pieces,
        ),
    )
    if detection.min() < 1:
        raise InvalidInput.at("/game/detection", "checkpoints that miss are not solved yet")
    values = floats([target.value for target in spec.targets])
    return Interdiction(layout, values, spec.payoff == "loss", actions, detection)


def _index(layout: Layout) -> dict[str, int]:
    roads = layout.roads
    index = dict(zip(roads.ids, range(len(roads.ids)), strict=True))
    for at, name in enumerate(layout.junction_ids):
        if name in index or name in roads.pieces:
            detail = f"the id {quoted(name)} is already an edge's or a junction's; ids must differ"
            raise InvalidInput.at(f"/game/junctions/{at}/id", detail)
        index[name] = len(index)
    return index
