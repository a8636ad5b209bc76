"""Prices, required items, minimums, crossing groups and shortfall, against enumeration."""

import pytest

import equator
from tests import referee, ruled_games
from tests.reference import case, expected
from tests.ruled_games import ruled_game
from tests.solvers.test_small_games import assert_in_order, listed_plan

SEEDS = range(20)
GAMES = [(kind, seed) for kind in ("budget", "coverage", "impact") for seed in SEEDS]
CASES = [f"rules-budget-{name}" for name in ("costs", "both", "shortfall")]
CASES += ["rules-coverage-crossing", "rules-coverage-failures", "rules-impact-installed"]
CASES += ["rules-impact-costs", "water-installed", "water-costs"]


def assert_keeps_the_rules_and_secures_its_value(game, solution):
    stored = equator.Strategy.from_json(solution.strategy.to_json())
    plan, noise = listed_plan(solution), 0.0
    drawn = referee.drawn_plan(stored.sample(30 if plan else 2000, seed=1))
    if plan is None:
        plan, noise = drawn, 4 * 0.5 * max(solution.baseline, solution.bound) / 2000**0.5
    assert all(ruled_games.keeps(game, action) for _, action in plan + drawn)
    secured = ruled_games.worst_case(game, plan)
    assert_in_order(game, solution.value, secured + referee.sign(game) * noise)


@pytest.mark.parametrize(("kind", "seed"), GAMES)
def test_rules_hold_in_every_action_and_the_proofs_enclose_the_optimum(kind, seed):
    game = ruled_game(kind, seed)
    if not (actions := ruled_games.all_actions(game)):
        with pytest.raises(equator.InvalidInput, match="no action can keep"):
            equator.solve(game)
        return
    mixed, fixed = ruled_games.optima(game, actions)
    other = ["double_oracle", "greedy", "equator"][seed % 3]
    for options, best in ({}, mixed), ({"max_actions": 1}, fixed), ({"method": other}, mixed):
        try:
            solution = equator.solve(game, iterations=15, **options)
        except equator.InvalidInput as error:
            assert options == {"method": "equator"}, error  # noqa: PT017
            continue
        assert_in_order(game, solution.value, best, solution.bound)
        assert solution.gap <= 0.001 or options.get("method") in {"greedy", "equator"}
        assert_keeps_the_rules_and_secures_its_value(game, solution)
    plan = [(0.6, actions[seed % len(actions)]), (0.4, actions[-1])]
    scored = equator.solve(
        game, [{"probability": p, "items": list(a.elements())} for p, a in plan], gap=0.2
    )
    assert scored.value == pytest.approx(ruled_games.worst_case(game, plan), abs=1e-7)


@pytest.mark.parametrize("name", CASES)
def test_the_planning_cases_reach_their_optima(name):
    game, known = case(name)["game"], expected(name)
    mixed, fixed = equator.solve(game), equator.solve(game, max_actions=1)
    assert mixed.value == pytest.approx(known["optimum"], rel=0.001)
    assert mixed.gap <= 0.001
    # For the mean, randomizing gains nothing.
    assert fixed.value == pytest.approx(
        known.get("optimum_one_action", known["optimum"]), rel=0.001
    )
    for solution in mixed, fixed:
        assert all(ruled_games.keeps(game, a) for _, a in referee.drawn_plan(solution.sample(20)))


@pytest.mark.parametrize("seed", range(3, 100, 5))
@pytest.mark.parametrize("kind", ["budget", "coverage"])
def test_the_bound_on_fixed_plans_under_shortfall_holds(kind, seed, monkeypatch):
    """Games this small are otherwise proven by listing their actions."""
    monkeypatch.setattr("equator.solvers.shortfall.plans.all_bases", lambda *_: None)
    game = ruled_game(kind, seed)
    if actions := ruled_games.all_actions(game):
        solution = equator.solve(game, max_actions=1)
        assert_in_order(game, solution.value, ruled_games.optima(game, actions)[1], solution.bound)
