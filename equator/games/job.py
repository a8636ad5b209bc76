"""A job: a game, and how to solve it or a plan to score in it."""

from functools import cached_property
from typing import Annotated, Any, NamedTuple

import numpy as np
from pydantic import BeforeValidator, Field, ValidationError, WithJsonSchema

from equator.arrays import floats
from equator.games.impact.spec import ImpactGame
from equator.games.network.spec import NetworkGame
from equator.games.reach.spec import BudgetGame, CoverageGame
from equator.matroids.laminar import Laminar
from equator.mixture import Component, Mixture
from equator.model.collector import collector_paused
from equator.model.errors import InvalidInput
from equator.model.fields import Id, PositiveCount, Probability, Spec, Text
from equator.model.options import SolverOptions
from equator.model.validation import explain, look_up, quoted
from equator.protocols import Game

GameSpec = Annotated[
    NetworkGame | BudgetGame | CoverageGame | ImpactGame, Field(discriminator="kind")
]


class Placed(NamedTuple):
    id: Id
    units: PositiveCount = 1


def _as_placed(item: Any) -> Any:
    """An id, or an entry of a sample as it was served."""
    if isinstance(item, dict):
        return {key: value for key, value in item.items() if key not in {"from", "to", "name"}}
    return (item,)


_PLACED = {"anyOf": [{"type": "string"}, {"type": "integer"}, {"type": "object"}]}


class PlannedAction(Spec):
    """An item that is listed twice gets two units. Without probabilities, all are as likely."""

    probability: Probability | None = None
    items: list[Annotated[Placed, BeforeValidator(_as_placed), WithJsonSchema(_PLACED)]] = Field(
        fail_fast=True
    )


class Task(Spec):
    """The part of a job that is the same for every game."""

    solver: SolverOptions = SolverOptions()
    plan: Annotated[list[PlannedAction], Field(min_length=1, fail_fast=True)] | None = None

    def check(self, game: Game) -> Mixture | None:
        """Refuse options that do not apply to the game. Returns the plan, if there is one."""
        method, given = self.solver.method, self.solver.model_dump(exclude_defaults=True)
        if method not in game.methods:
            detail = f'"{method}" does not apply to this game; use one of {", ".join(game.methods)}'
            raise InvalidInput.at("/solver/method", detail)
        if self.plan is None:
            return None
        for name in sorted({"method", "max_actions"} & set(given)):
            detail = 'a job with a "plan" scores that plan; remove this, or the plan'
            raise InvalidInput.at(f"/solver/{name}", detail)
        index = dict(zip(game.ids, range(len(game.ids)), strict=True))
        actions = [_action(a, f"/plan/{at}/items", game, index) for at, a in enumerate(self.plan)]
        shares = [action.probability for action in self.plan]
        if all(share is None for share in shares):
            return Mixture.of(actions)
        if None in shares:
            detail = "other actions have a probability; give one to all of them, or to none"
            raise InvalidInput.at(f"/plan/{shares.index(None)}/probability", detail)
        # Thirds written as 0.333 are let through.
        if abs(floats(shares).sum() - 1) > 0.002:
            detail = f"the probabilities sum to {floats(shares).sum():g}; they should sum to 1"
            raise InvalidInput.at("/plan", detail)
        return Mixture.of(actions, floats(shares))


def _action(planned: PlannedAction, pointer: str, game: Game, index: dict[str, int]) -> Component:
    names, matroid = [item.id for item in planned.items], game.matroid
    listed = look_up(names, index, pointer + "/{}", "is not an item of this game")
    items, places = np.unique(listed, return_inverse=True)
    action = Component(items, floats(np.bincount(places, [item.units for item in planned.items])))
    if matroid.allows(action):
        return action
    if not isinstance(matroid, Laminar):
        raise InvalidInput.at(pointer, "this action is not an independent set of the matroid")
    for at in np.flatnonzero(action.units > matroid.own_caps[items]):
        name, cap = game.ids[items[at]], matroid.own_caps[items[at]]
        detail = f"{quoted(name)} takes at most {cap}, and this gives it {action.units[at]:g}"
        raise InvalidInput.at(f"{pointer}/{names.index(name)}", detail)
    spare = matroid.spare(action)
    group = int(np.flatnonzero(spare < 0)[0])
    quota = matroid.tree.quota[group]
    detail = (
        f"this action uses {quota - spare[group]} units where {matroid.names[group]} allows {quota}"
    )
    raise InvalidInput.at(pointer, detail)


class Job(Task):
    """A game to solve, or with `plan`, a plan to score in it."""

    game: GameSpec
    name: Annotated[Text, Field(max_length=500)] | None = None

    @cached_property
    def _built(self) -> list[Game]:
        return []

    def take_game(self) -> Game:
        """A game that no solve has touched: the one built for checking, and after that new ones."""
        with collector_paused():
            return self._built.pop() if self._built else self.game.build()


def parse_job(data: Any) -> Job:
    """Check a job in full. Raises `InvalidInput`, whose problems point into `data`."""
    with collector_paused():
        try:
            job = Job.model_validate(data)
        except ValidationError as error:
            raise explain(error, Job) from None
        game = job.take_game()
        job.check(game)
    job._built.append(game)
    return job
