"""The JSON of an impact game, and its checking."""

from typing import Annotated, Literal, NamedTuple

import numpy as np
from pydantic import Field
from scipy import sparse

from equator.arrays import Floats, floats, ints
from equator.games.impact.detections import detections
from equator.games.impact.game import Placement
from equator.games.weighted.adversary import Shares
from equator.matroids.laminar import Laminar
from equator.model.errors import InvalidInput
from equator.model.fields import Amount, Count, Id, Limit, Probability, Rows, Spec
from equator.model.validation import index_ids, look_alikes, look_up, refuse_repeated_pairs


class Impact(NamedTuple):
    scenario: Id
    sensor: Id
    impact: Amount


class Scenario(NamedTuple):
    id: Id
    undetected_impact: Amount
    probability: Probability | None = None


class ImpactGame(Spec):
    """Place sensors; a scenario costs the least impact among the placed sensors that see it."""

    kind: Literal["impact"] = "impact"
    impacts: Annotated[Rows[Impact], Field(min_length=1)]
    scenarios: Annotated[Rows[Scenario], Field(min_length=1)]
    resources: Count
    objective: Literal["worst", "mean", "cvar"] = "worst"
    tail: Annotated[Probability, Field(gt=0)] | None = Field(
        None, description="For cvar: the share of the worst scenarios that is averaged."
    )
    limits: list[Limit] = []

    def build(self) -> Placement:
        if (self.objective == "cvar") != (self.tail is not None):
            wanted = 'the "cvar" objective needs a tail, such as 0.05 for the worst 5%'
            unwanted = 'only the "cvar" objective has a tail; set that objective, or remove this'
            raise InvalidInput.at("/game/tail", wanted if self.tail is None else unwanted)
        scenarios = index_ids([row.id for row in self.scenarios], "/game/scenarios/{}/id")
        names = [row.scenario for row in self.impacts]
        rows = look_up(names, scenarios, "/game/impacts/{}/scenario", 'is not in "scenarios"')
        index: dict[str, int] = {}
        sensors = ints([index.setdefault(row.sensor, len(index)) for row in self.impacts])
        refuse_repeated_pairs(rows, sensors, "/game/impacts", "scenario and sensor")
        caps = np.ones(len(index), np.int64)
        matroid = Laminar.from_limits(caps, self.resources, self.limits, index, "a sensor")

        impacts = floats([row.impact for row in self.impacts])
        undetected = floats([row.undetected_impact for row in self.scenarios])
        warnings = look_alikes(index, "sensor")
        if len(late := np.flatnonzero(impacts > undetected[rows])):
            warnings.append(
                f"{len(late):,} impacts, the first in row {late[0]}, are above their scenario's "
                "undetected_impact and count as that, since a detection can do no harm"
            )
        chances = self._probabilities(warnings)
        shares = np.ones(len(chances))
        if self.objective != "worst":
            shares = (chances / (self.tail or 1.0)).clip(max=1)
        return Placement(
            detections(rows, sensors, impacts, undetected, len(index)),
            matroid,
            list(index),
            list(scenarios),
            Shares(0 * chances, sparse.eye_array(len(chances)), shares, 1.0),
            chances,
            self.objective,
            warnings,
        )

    def _probabilities(self, warnings: list[str]) -> Floats:
        given = [row.probability for row in self.scenarios]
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
