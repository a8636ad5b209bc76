"""Every method on small random games, against enumeration and a separate adversary."""

from itertools import combinations, pairwise

import pytest

import equator
from tests import referee
from tests.random_games import KINDS, random_game

TINY = 1e-7


def games(count):
    return pytest.mark.parametrize(("kind", "seed"), [(k, s) for k in KINDS for s in range(count)])


def assert_in_order(game, *figures):
    """Each figure is no better for the defender than the next."""
    signed = [referee.sign(game) * figure for figure in figures]
    assert all(a <= b + TINY for a, b in pairwise(signed)), figures


def listed_plan(solution):
    """The strategy's actions with their exact probabilities, if it is a list of actions."""
    data = solution.strategy.to_json()
    plan = [
        (
            c["probability"],
            {data["items"][i]["id"]: u for i, u in zip(c["items"], c["marginals"], strict=True)},
        )
        for c in data["components"]
    ]
    whole = all(units == int(units) for _, action in plan for units in action.values())
    return plan if whole else None


def assert_secures_its_value(game, solution):
    plan, noise = listed_plan(solution), 0.0
    if plan is None:
        plan = referee.drawn_plan(solution.sample(3000, seed=1))
        # Four standard errors of an outcome that swings across its whole range.
        noise = 4 * 0.5 * max(abs(solution.baseline), abs(solution.bound)) / 3000**0.5
    else:
        drawn = referee.drawn_plan(solution.sample(50))
        assert all(action in [listed for _, listed in plan] for _, action in drawn)
    assert all(referee.feasible(game, action) for _, action in plan)
    assert_in_order(
        game, solution.value, referee.worst_case(game, plan) + referee.sign(game) * noise
    )


@games(40)
def test_auto_closes_the_gap_at_the_true_optimum(kind, seed):
    game = random_game(kind, seed)
    solution, best = equator.solve(game), referee.optimum(game)
    assert_in_order(game, solution.value, best, solution.bound)
    assert solution.gap <= 0.001
    assert solution.termination == "gap_reached"
    assert solution.baseline == pytest.approx(referee.worst_case(game, [(1, {})]), abs=TINY)
    assert_secures_its_value(game, solution)


@games(14)
@pytest.mark.parametrize("method", ["equator", "equator_mixture", "double_oracle", "greedy"])
def test_every_method_proves_its_value_and_bound(kind, seed, method):
    game = random_game(kind, 100 + seed)
    if kind == "network" and method in {"equator_mixture", "greedy"}:
        with pytest.raises(equator.InvalidInput, match="use one of auto, equator, bicriteria"):
            equator.solve(game, method=method)
        return
    solution = equator.solve(game, method=method, iterations=30)
    assert_in_order(game, solution.value, referee.optimum(game), solution.bound)
    assert_secures_its_value(game, solution)
    assert method != "double_oracle" or solution.gap <= 0.001


@games(16)
def test_one_action_is_the_best_fixed_plan(kind, seed):
    game = random_game(kind, 200 + seed)
    solution, best = equator.solve(game, max_actions=1), referee.best_fixed(game)
    assert len(plan := listed_plan(solution)) == 1
    assert referee.feasible(game, plan[0][1])
    assert solution.value == pytest.approx(referee.worst_case(game, plan), abs=TINY)
    assert_in_order(game, solution.value, best, solution.bound)
    assert solution.gap <= 0.001


@games(6)
def test_two_actions_are_bounded_by_the_best_pair(kind, seed):
    game = random_game(kind, 300 + seed)
    game["budget" if kind == "budget" else "resources"] = 1 if kind == "network" else 2
    solution, actions = equator.solve(game, max_actions=2), referee.all_actions(game)
    actions = [a for a in actions if not any(a < other for other in actions)]
    pairs = [referee.optimum(game, list(pair)) for pair in combinations(actions + actions[:1], 2)]
    best = max(pairs, key=lambda value: referee.sign(game) * value)
    assert len(plan := listed_plan(solution)) <= 2
    assert solution.value == pytest.approx(referee.worst_case(game, plan), abs=TINY)
    assert_in_order(game, solution.value, best, solution.bound)
    assert solution.value == pytest.approx(best, rel=0.001, abs=TINY)


@games(12)
def test_a_plan_is_scored_exactly_beside_the_games_bound(kind, seed):
    game = random_game(kind, 400 + seed)
    actions = referee.all_actions(game)
    plan = [
        (share, actions[(7 * at + seed) % len(actions)]) for at, share in enumerate([0.5, 0.3, 0.2])
    ]
    solution = equator.solve(
        game, [{"probability": p, "items": list(a.elements())} for p, a in plan]
    )
    assert solution.method == "plan"
    assert solution.value == pytest.approx(referee.worst_case(game, plan), abs=TINY)
    assert_in_order(game, referee.optimum(game), solution.bound)
    assert solution.bound == pytest.approx(referee.optimum(game), rel=0.0011, abs=TINY)


@games(10)
@pytest.mark.parametrize("method", ["bicriteria", "saturate"])
def test_one_large_set_says_how_far_it_exceeds_the_budget(kind, seed, method):
    game = random_game(kind, 500 + seed)
    listed = game.get("uncertainty", {}).get("kind") == "scenarios" or (
        kind == "impact" and "objective" not in game
    )
    if method == "saturate" and not listed:
        with pytest.raises(equator.InvalidInput, match="does not apply"):
            equator.solve(game, method=method)
        return
    solution = equator.solve(game, method=method, iterations=30)
    [(_, action)] = plan = listed_plan(solution)
    assert solution.units == sum(action.values()) <= 3 * referee.budget(game)
    assert solution.over_budget == max(0, solution.units - referee.budget(game))
    assert solution.value == pytest.approx(referee.worst_case(game, plan), abs=TINY)
    assert_in_order(game, referee.optimum(game), solution.bound)
    if referee.sign(game) * (solution.value - solution.bound) > TINY:
        assert solution.gap == 0
        assert any("beyond the budget" in warning for warning in solution.warnings)
    if method == "saturate":
        assert_in_order(
            game,
            referee.best_fixed(game) - referee.sign(game) * 0.002 * abs(solution.value),
            solution.value,
        )


@pytest.mark.parametrize("seed", range(40))
def test_the_worst_case_is_a_real_path_that_does_that_harm(seed):
    game = random_game("network", 600 + seed)
    solution = equator.solve(game)
    worst, graph = solution.worst_case, referee.street_graph(game)
    if not referee.attacks(game):
        assert "edges" not in worst
        return
    nodes = worst["nodes"]
    assert int(nodes[0]) in game["sources"]
    assert all(map(graph.has_edge, nodes[:-1], nodes[1:], worst["edges"]))
    value = next(t["value"] for t in game["targets"] if str(t["node"]) == worst["target"])
    share = worst["caught"] if game["payoff"] == "interception" else 1 - worst["caught"]
    assert value * share == pytest.approx(solution.value, rel=0.001, abs=TINY)


@pytest.mark.parametrize("seed", range(10))
def test_spare_checkpoints_never_make_an_answer_worse(seed):
    game = random_game("network", 700 + seed)
    values = [
        equator.solve(game | {"resources": k}, gap=0).value for k in [0, 1, 2, 3, 5, 20, 10**6]
    ]
    assert_in_order(game, *values)
