"""The best fixed plan under shortfall."""

import numpy as np

from equator.actions.listing import all_bases
from equator.actions.mixture import Component, Mixture
from equator.games.effort import REPLIES
from equator.games.shortfall.game import Sabotage
from equator.numerics.arrays import ints
from equator.solvers.effort import LEARNING
from equator.solvers.plans.effort import PLANS
from equator.solvers.search import Search
from equator.solvers.shortfall.saddle import relaxed_point


def shortfall_plans(search: Search[Sabotage], count: int, pool: Mixture) -> None:
    if count > 1:
        return
    game, clock = search.game, search.clock
    search.begin("local search")
    _spread(search)
    if (bases := all_bases(game.actions, PLANS.most_listed)) is not None:
        search.begin("proving the plan")
        # A plan secures no more than it does against any hits already met, which is quick to see.
        hits = [ints([])]
        for base in bases:
            search.check()
            if all(game.estimates @ game.reached(base, hit) > search.value for hit in hits[::-1]):
                harm = game.worst(Mixture.pure(base), clock, np.inf)
                search.offer(Mixture.pure(base), game.verdict(harm))
                hits.append(harm.hit)
        search.check()
        search.prove(search.value)
        return
    draws = game.actions.as_actions(relaxed_point(search)).components[: LEARNING.most_replies]
    starts = [game.nominal.greedy(game.estimates, clock, draw) for draw in draws]
    starts.sort(key=lambda start: -game.worst(Mixture.pure(start), clock, 0).payoff)
    search.begin("local search")
    until = clock.work + 3 * search.patience
    for start in [search.mixture.components[0], *starts[: PLANS.restarts]]:
        if clock.work < until:
            _descend(search, start)


def _spread(search: Search[Sabotage]) -> None:
    """Reply to an adversary who has hit each item as often as it hurt the replies so far."""
    game, often = search.game, np.zeros(search.game.actions.size)
    until = search.clock.work + search.patience
    for turn in range(LEARNING.most_replies // 2):
        plan = Mixture.pure(game.weakened(often / (turn or 1)).reply(game.estimates, search.clock))
        harm = game.worst(plan, search.clock, 0)
        often[harm.hit] += 1
        if harm.payoff > search.value:
            search.offer(plan)
        search.check()
        if search.clock.work > until:
            return


def _descend(search: Search[Sabotage], action: Component) -> None:
    """Move one unit at a time, while that raises the worst case."""
    game, rules, clock = search.game, search.game.actions, search.clock
    harm = game.worst(Mixture.pure(action), clock, REPLIES.shortfall_work)
    search.offer(Mixture.pure(action), game.verdict(harm))
    hits, until, moved = [harm.hit], clock.work + search.patience, True
    while moved and clock.work < until:
        moved = False
        for lifted in action.items:
            search.check()
            units = action.dense(rules.size)
            units[lifted] -= 1
            if units[lifted] < rules.required[lifted] or clock.work > until:
                continue
            residuals = game.estimates * (1 - game.reached(Component.at(units), harm.hit))
            gains = game.reach @ residuals
            gains[harm.hit] *= game.kept
            fits = np.minimum(rules.room_left(rules.spare(Component.at(units))), rules.caps - units)
            fits[lifted] = 0
            best_first = np.argsort(-gains * (fits > 0), kind="stable")[: 2 * PLANS.candidates]
            for item in best_first[fits[best_first] > 0]:
                trial = Component.at(units + (np.arange(rules.size) == item))
                if rules.is_priced and rules.allows(trial) and rules.has_room(trial):
                    trial = game.nominal.greedy(game.estimates, clock, trial)
                clock.spend(5e5 + 5 * len(residuals))
                enough = harm.payoff + game.resolution
                if not rules.allows(trial) or any(
                    game.estimates @ game.reached(trial, hit) <= enough for hit in hits[:-9:-1]
                ):
                    continue
                after = game.worst(Mixture.pure(trial), clock, REPLIES.shortfall_work)
                hits.append(after.hit)
                if after.payoff > enough:
                    action, harm, moved = trial, after, True
                    search.offer(Mixture.pure(action), game.verdict(harm))
                    break
