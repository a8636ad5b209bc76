"""A user's own plan, checked against the game."""

from collections.abc import Sequence

import numpy as np

from equator.actions.mixture import Component, Mixture
from equator.actions.rules import Rules
from equator.games.protocols import Game
from equator.model.errors import InvalidInput
from equator.model.job import PlannedAction
from equator.model.validation import quoted
from equator.numerics.arrays import floats
from equator.numerics.indexing import look_up


def plan_mixture(plan: Sequence[PlannedAction], game: Game, field: str = "plan") -> Mixture:
    """A `plan` must keep the rules. The `current` one, which is only compared, need not."""
    index = dict(zip(game.ids, range(len(game.ids)), strict=True))
    # A street that was cut stands for one of its pieces.
    index |= getattr(game, "stand_ins", {})
    actions = [
        _action(a, f"/{field}/{at}/items", game, index, field == "plan")
        for at, a in enumerate(plan)
    ]
    shares = [action.probability for action in plan]
    if all(share is None for share in shares):
        return Mixture.of(actions)
    if None in shares:
        detail = "other actions have a probability; give one to all of them, or to none"
        raise InvalidInput.at(f"/{field}/{shares.index(None)}/probability", detail)
    # Thirds written as 0.333 are let through.
    if abs(floats(shares).sum() - 1) > 0.002:
        detail = f"the probabilities sum to {floats(shares).sum():g}; they should sum to 1"
        raise InvalidInput.at(f"/{field}", detail)
    return Mixture.of(actions, floats(shares))


def _action(
    planned: PlannedAction, pointer: str, game: Game, index: dict[str, int], strict: bool
) -> Component:
    names = [item.id for item in planned.items]
    listed = look_up(names, index, pointer + "/{}", "is not an item of this game")
    items, places = np.unique(listed, return_inverse=True)
    action = Component(items, floats(np.bincount(places, [item.units for item in planned.items])))
    if strict and not game.actions.allows(action):
        item, detail = breach(action, game)
        place = f"/{listed.tolist().index(item)}" if item in items else ""
        raise InvalidInput.at(pointer + place, detail)
    return action


def breach(action: Component, game: Game) -> tuple[int, str]:
    """The first rule that an action breaks, and the item at fault or else -1."""
    rules = game.actions
    if not isinstance(rules, Rules) or (stated := rules.stated) is None:
        return -1, "this action is not an independent set of the matroid"
    units = action.dense(rules.size)
    for item in np.flatnonzero(units > stated.caps).tolist():
        name, cap = quoted(game.ids[item]), stated.caps[item]
        return item, f"{name} takes at most {cap:,}, and this gives it {units[item]:,.0f}"
    for item in np.flatnonzero(units < stated.required).tolist():
        name, least = quoted(game.ids[item]), stated.required[item]
        if not units[item]:
            return item, f"this action leaves out {name}, which is required"
        return item, f"this gives {name} {units[item]:,.0f}, and the game requires {least:,}"
    if stated.count is not None and units.sum() > stated.count:
        return (
            -1,
            f"this action uses {units.sum():,.0f} units where the budget allows {stated.count:,}",
        )
    for limit in stated.limits:
        used = (
            f"this action uses {(load := units[limit.items].sum()):,.0f} units where {limit.label}"
        )
        if limit.most is not None and load > limit.most:
            return -1, f"{used} allows {limit.most:,}"
        if load < limit.least:
            return -1, f"{used} needs {limit.least:,}"
    return (
        -1,
        f"this action costs {rules.cost(action):,.15g} where max_cost is {rules.max_cost:,.15g}",
    )
