"""Detection, junctions, areas and rules together, against enumeration."""

from collections import Counter

import numpy as np
import pytest

import equator
from tests.solvers.network import streets

SEEDS = range(72)


def solved(seed, **options):
    """The game, its actions' payoffs, and the solution; or None if the rules rightly clash."""
    game = streets.street_game(seed)
    if not (actions := streets.all_actions(game)):
        with pytest.raises(equator.InvalidInput):
            equator.solve(game)
        return None
    return game, streets.payoffs(game, actions), equator.solve(game, time_limit=5, **options)


def payoff(solution, figure):
    return -figure if solution.sense == "minimize" else figure


def played(solution):
    """Each action with its probability, and by how much a payoff made of them may err."""
    stored = solution.strategy.to_json()
    if all(set(part["marginals"]) <= {1} for part in stored["components"]):
        ids = [item["id"] for item in stored["items"]]
        plan = [({ids[at] for at in c["items"]}, c["probability"]) for c in stored["components"]]
        return *zip(*plan, strict=True), 1e-9
    draws = Counter(frozenset(item["id"] for item in draw) for draw in solution.sample(1500, 0))
    return list(draws), [count / 1500 for count in draws.values()], 0.45


def check(game, best, solution):
    value, bound = payoff(solution, solution.value), payoff(solution, solution.bound)
    assert value - 1e-7 <= best <= bound + 1e-7
    actions, shares, error = played(solution)
    assert all(streets.keeps(game, set(action)) for action in actions)
    secured = (np.array(shares) @ streets.payoffs(game, actions)).min()
    assert value <= secured + error
    # Only a component that is still to be rounded may secure more than is claimed.
    assert value >= secured - error or error > 1e-9


@pytest.mark.parametrize("seed", SEEDS)
def test_auto_closes_the_gap_around_the_optimum(seed):
    if found := solved(seed):
        game, table, solution = found
        check(game, streets.optimum(table), solution)
        assert solution.gap <= 0.001


@pytest.mark.parametrize("seed", SEEDS[::3])
def test_a_fixed_plan_is_the_best_single_action(seed):
    if found := solved(seed, max_actions=1):
        game, table, solution = found
        check(game, table.min(axis=1).max(), solution)
        assert solution.gap <= 0.001


@pytest.mark.parametrize("seed", SEEDS[1::6])
def test_double_oracle_closes_the_gap_too(seed):
    if found := solved(seed, method="double_oracle"):
        check(found[0], streets.optimum(found[1]), found[2])
        assert found[2].gap <= 0.001


@pytest.mark.parametrize("seed", SEEDS[2::6])
def test_frank_wolfe_keeps_the_rules_or_is_refused(seed):
    game = streets.street_game(seed) | {"max_cost": 99, "costs": [], "resources": 3}
    game["limits"] = game["limits"][:1]
    if actions := streets.all_actions(game):
        best = streets.optimum(streets.payoffs(game, actions))
        check(game, best, equator.solve(game, method="equator", iterations=20))


@pytest.mark.parametrize("seed", SEEDS[4::12])
def test_a_plan_of_two_actions_is_no_worse_than_one(seed):
    if found := solved(seed, max_actions=2):
        _, table, solution = found
        assert len(played(solution)[0]) <= 2
        best = table.min(axis=1).max()
        assert payoff(solution, solution.value) >= best - 0.001 * abs(best) - 1e-9


@pytest.mark.parametrize("seed", SEEDS[::2])
def test_a_plan_is_scored_exactly_and_so_is_each_items_part_in_it(seed):
    game, rng = streets.street_game(seed), np.random.default_rng(seed)
    if not (actions := streets.all_actions(game)):
        return
    plan, shares = (
        [actions[at] for at in rng.integers(len(actions), size=5)],
        rng.dirichlet([1] * 5),
    )
    given = [{"items": sorted(a), "probability": p} for a, p in zip(plan, shares, strict=True)]
    solution = equator.solve(game, given, gap=1)
    secured = shares @ streets.payoffs(game, plan)
    assert payoff(solution, solution.value) == pytest.approx(secured.min(), abs=1e-9)
    for row in solution.contributions:
        left = shares @ streets.payoffs(game, [action - {row["id"]} for action in plan])
        assert row["loss"] == pytest.approx(secured.min() - left.min(), abs=1e-9)
    targets = np.array([at for at, _ in streets.attacks(game)])
    for at, row in enumerate(solution.worst_case["targets"] if len(targets) else []):
        kept = row["value"] * (game["payoff"] == "interception")
        assert row["risk"] == pytest.approx(
            (kept - secured[targets == at]).max(initial=0), abs=1e-9
        )
