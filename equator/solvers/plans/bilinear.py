"""Plans of few actions against any adversary: local search, and exact answers where they fit."""

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy import sparse

from equator.actions.listing import all_bases
from equator.actions.mixture import Component, Mixture
from equator.games.bilinear.adversary import Adversary, Shares
from equator.games.bilinear.game import BilinearGame, Linear
from equator.numerics.arrays import Floats, floats, ints
from equator.numerics.clock import Clock
from equator.numerics.linear import Program, Region
from equator.solvers.effort import LEARNING
from equator.solvers.plans.effort import PLANS
from equator.solvers.plans.listed import try_all
from equator.solvers.search import Search


def solve_exactly(search: Search[Any], count: int) -> None:
    """By listing the actions or by an integer program, if the game allows either."""
    game: BilinearGame = search.game
    search.begin("proving the plan")
    most = PLANS.most_listed if isinstance(game.adversary, Shares) else PLANS.most_listed_slowly
    most = most if count == 1 else PLANS.most_chosen_among
    bases = all_bases(game.actions, min(most, LEARNING.most_entries // len(game.estimates)))
    if bases is not None and count == 1:
        try_all(search, bases)
    elif bases is not None:
        x = _maximin(_choice(game, bases, count), game.adversary, game.scale, search)
        if x is not None:
            search.offer(Mixture.of(bases, np.rint(x[: len(bases)]) * x[len(bases) :].clip(0)))
    elif count == 1 and (linear := game.linear()) is not None:
        x = _maximin(linear, game.adversary, game.scale, search)
        if x is not None:
            search.offer(Mixture.pure(Component.at(np.rint(x[: linear.whole]))))


def shake(search: Search[Any], count: int, pool: Mixture, enough: Callable[[int], bool]) -> None:
    """Iterated local search, until there have been `enough` rounds.

    It descends from the best plan, and then in turn from a draw and from the best plan disturbed.
    """
    search.begin("local search")
    game, clock, rng, plan, rounds = search.game, search.clock, search.rng, search.mixture, 0
    while not enough(rounds):
        actions, shares, rounds = list(plan.components), plan.probabilities, rounds + 1
        outcomes, moved, until = game.expected(plan), True, clock.work + search.patience
        while moved and clock.work < until and not clock.expired():
            moved = False
            for at, share in enumerate(shares):
                others = outcomes - share * game.outcomes(actions[at])
                better = _move_units(game, actions[at], share, others, clock, until)
                moved |= better is not actions[at]
                actions[at], outcomes = better, others + share * game.outcomes(better)
        search.offer(Mixture.of(actions, shares))
        search.check()
        clock.spend(3e5)
        if rounds % 2 and (rounds < 2 * len(pool.components) or count > 1):
            draws = rng.choice(len(pool.components), min(count, 200), p=pool.probabilities)
            plan = Mixture.of(pool.components[at] for at in draws)
        else:
            best = search.mixture
            plan = Mixture.of([_disturbed(search, a) for a in best.components], best.probabilities)


def _disturbed(search: Search[Any], action: Component) -> Component:
    """With some units taken out, and greedy's answer to a noisy worst case put in."""
    game, rng = search.game, search.rng
    units = rng.binomial(ints(action.units), rng.uniform(0.5, 0.95))
    kept = Component(action.items[units > 0], floats(units[units > 0]))
    attack = game.adversary.reply(game.outcomes(kept), search.clock)[0]
    weights = game.adversary.weights(attack) + rng.random() * game.estimates
    refilled: Component = game.greedy(
        weights * rng.exponential(size=len(weights)), search.clock, kept
    )
    return refilled


def _move_units(
    game: BilinearGame,
    action: Component,
    share: float,
    others: Floats,
    clock: Clock,
    until: float,
) -> Component:
    """Lift each unit, and try it where the adversary's reply to its absence makes it worth most."""

    def judge(units: Floats) -> tuple[float, Floats]:
        outcomes = others + share * game.outcomes(Component.at(units))
        attack, payoff = game.adversary.reply(outcomes, clock)
        clock.spend(4e4 + 5 * len(outcomes))
        # A worst case is often flat, and the estimates then say which way is up.
        return payoff + 1e-7 * float(game.estimates @ outcomes), game.adversary.weights(attack)

    units = action.dense(game.actions.size)
    best = judge(units)[0]
    for lifted in action.items:
        if clock.work >= until or clock.expired():
            break
        units[lifted] -= 1
        weights = judge(units)[1] + 1e-3 * game.estimates
        gains = game.gradient(units, weights, clock)[0] * (units < game.actions.caps)
        place = lifted
        for item in np.argsort(-gains, kind="stable")[: PLANS.candidates]:
            units[item] += 1
            if item != lifted and game.actions.allows(trial := Component.at(units)):
                payoff = judge(units)[0]
                if payoff > best + 1e-13 * game.scale:
                    best, place, action = payoff, item, trial
            units[item] -= 1
        units[place] += 1
    return action


def _choice(game: BilinearGame, actions: list[Component], count: int) -> Linear:
    """At most `count` of the actions: whether each is chosen, then its probability."""
    size, outcomes = len(actions), floats([game.outcomes(action) for action in actions]).T
    one, ones = sparse.eye_array(size), sparse.csr_array(np.ones((1, size)))
    region = Region(
        np.zeros(2 * size),
        np.ones(2 * size),
        sparse.block_array([[-one, one], [ones, None], [None, ones]]),
        np.append(np.full(size + 1, -np.inf), 1.0),
        np.append(np.zeros(size), [count, 1.0]),
    )
    return Linear(region, size, np.zeros(len(outcomes)), np.hstack([0 * outcomes, outcomes]))


def _maximin(
    linear: Linear, adversary: Adversary, scale: float, search: Search[Any]
) -> Floats | None:
    """Maximize the worst case in one integer program, the adversary's LP replaced by its dual.

    The dual has a price for each side of each of the adversary's rows, and for each share's cap.
    """
    own, theirs, scale = linear.region, adversary.region, scale / 1e3
    above, below = np.isfinite(theirs.least), np.isfinite(theirs.most)
    rows = sparse.csr_array(theirs.rows)
    prices = sparse.vstack([rows[above], -rows[below], -sparse.eye_array(len(theirs.upper))]).T
    outcomes, constant = sparse.csr_array(linear.outcomes) / scale, linear.constant / scale
    gains = [adversary.base @ outcomes, theirs.least[above], -theirs.most[below], -theirs.upper]
    region = Region(
        np.append(own.lower, np.zeros(prices.shape[1])),
        np.append(own.upper, np.full(prices.shape[1], np.inf)),
        sparse.block_array([[own.rows, None], [-adversary.shifts @ outcomes, prices]]),
        np.append(own.least, np.full(len(theirs.upper), -np.inf)),
        np.append(own.most, adversary.shifts @ constant),
    )
    program = Program(-np.concatenate(gains), region)
    slack = 0.5 * search.options.gap * abs(search.value) / scale
    work = PLANS.program_patience * search.patience
    x, lowest = program.solve_whole(linear.whole, search.clock, work, slack)
    search.prove(scale * (float(adversary.base @ constant) - lowest))
    return None if x is None else x[: len(own.lower)]
