"""A user's own plan, checked against the game."""

from collections.abc import Sequence

import numpy as np

from equator.actions.laminar import Laminar
from equator.actions.mixture import Component, Mixture
from equator.games.protocols import Game
from equator.model.errors import InvalidInput
from equator.model.job import PlannedAction
from equator.model.validation import quoted
from equator.numerics.arrays import floats
from equator.numerics.indexing import look_up


def plan_mixture(plan: Sequence[PlannedAction], game: Game) -> Mixture:
    index = dict(zip(game.ids, range(len(game.ids)), strict=True))
    actions = [_action(a, f"/plan/{at}/items", game, index) for at, a in enumerate(plan)]
    shares = [action.probability for action in plan]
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
    names, matroid = [item.id for item in planned.items], game.actions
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
