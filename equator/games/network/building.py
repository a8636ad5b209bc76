"""From the JSON of a network game to its arrays, checked."""

import numpy as np

from equator.actions.building import rules_of
from equator.games.network.game import Interdiction
from equator.games.network.map.layout import Layout
from equator.model.errors import InvalidInput
from equator.model.network import NetworkGame
from equator.model.validation import quoted
from equator.numerics.arrays import floats, ints
from equator.numerics.indexing import filled


def build_network(spec: NetworkGame) -> Interdiction:
    layout = Layout(spec, spec.junctions)
    streets, junctions = layout.roads.streets, np.ones(len(spec.junctions))
    caps = ints(np.append(filled(spec.edges, "protectable", spec.protectable)[streets], junctions))
    detection = np.append(
        filled(spec.edges, "detection", spec.detection)[streets],
        filled(spec.junctions, "detection", spec.detection),
    )
    named = spec.limits or spec.costs or spec.required or spec.junctions
    noun = "an edge's or a junction's id" if spec.junctions else "an edge's id"
    actions = rules_of(
        spec, spec.resources, caps, _index(layout) if named else {}, noun, layout.roads.pieces
    )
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
