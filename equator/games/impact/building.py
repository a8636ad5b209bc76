"""From the JSON of an impact game to its arrays, checked."""

import numpy as np

from equator.actions.building import rules_of
from equator.games.impact.detections import detections
from equator.games.impact.game import Placement, shares_of
from equator.model.errors import InvalidInput
from equator.model.impact import ImpactGame
from equator.model.validation import look_alikes
from equator.numerics.arrays import Floats, floats
from equator.numerics.indexing import Numbered, filled, index_ids, refuse_repeated_pairs


def build_impact(spec: ImpactGame) -> Placement:
    if (spec.objective == "cvar") != (spec.tail is not None):
        wanted = 'the "cvar" objective needs a tail, such as 0.05 for the worst 5%'
        unwanted = 'only the "cvar" objective has a tail; set that objective, or remove this'
        raise InvalidInput.at("/game/tail", wanted if spec.tail is None else unwanted)
    scenarios = index_ids([row.id for row in spec.scenarios], "/game/scenarios/{}/id")
    named = Numbered.of(spec.impacts, "scenario")
    rows = named.look_up(scenarios, "/game/impacts/{}/scenario", 'is not in "scenarios"')
    ids, sensors = Numbered.of(spec.impacts, "sensor")
    index = {name: at for at, name in enumerate(ids)}
    refuse_repeated_pairs(rows, sensors, "/game/impacts", "scenario and sensor")
    caps = np.ones(len(index), np.int64)
    actions = rules_of(spec, spec.resources, caps, index, "a sensor")

    impacts = filled(spec.impacts, "impact")
    undetected = floats([row.undetected_impact for row in spec.scenarios])
    warnings = look_alikes(index, "sensor")
    if len(late := np.flatnonzero(impacts > undetected[rows])):
        warnings.append(
            f"{len(late):,} impacts, the first in row {late[0]}, are above their scenario's "
            "undetected_impact and count as that, since a detection can do no harm"
        )
    chances = _probabilities(spec, warnings)
    return Placement(
        detections(rows, sensors, impacts, undetected, len(index)),
        actions,
        list(index),
        list(scenarios),
        shares_of(spec.objective, spec.tail, chances),
        chances,
        spec.objective,
        warnings,
    )


def _probabilities(spec: ImpactGame, warnings: list[str]) -> Floats:
    given = [row.probability for row in spec.scenarios]
    if all(chance is None for chance in given):
        return np.full(len(given), 1 / len(given))
    if None in given:
        detail = "other scenarios have a probability; give one to all of them, or to none"
        raise InvalidInput.at(f"/game/scenarios/{given.index(None)}/probability", detail)
    total = float(floats(given).sum())
    if total == 0:
        raise InvalidInput.at("/game/scenarios", "every probability is 0; one must be above it")
    if abs(total - 1) > 1e-6:
        warnings.append(f"the probabilities sum to {total:g}, and were scaled to sum to 1")
    return floats(given) / total
