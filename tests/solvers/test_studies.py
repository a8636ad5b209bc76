"""Curves, comparisons and a result's accounts, against enumeration."""

from collections import Counter
from itertools import count, pairwise

import pytest

import equator
from equator.job import parse_job
from equator.solvers.effort import SEARCH
from equator.solvers.studies import series
from equator.solving import outcomes
from tests import referee, ruled_games
from tests.random_games import KINDS, random_game
from tests.ruled_games import ruled_game
from tests.solvers.test_small_games import assert_in_order, listed_plan

MEDIA = {
    "kind": "budget",
    "reach": [["tv", "old", 0.5], ["web", "young", 0.5], ["print", "old", 0.1]],
    "customers": [["old", 8], ["young", 4]],
    "costs": [["tv", 40], ["web", 15], ["print", 10]],
    "max_cost": 100,
}


def solvable(kind, seeds):
    games = (ruled_game(kind, seed) for seed in seeds)
    return next(game for game in games if ruled_games.all_actions(game))


def action_of(row):
    return Counter({entry["id"]: int(entry["marginal"]) for entry in row["marginals"]})


@pytest.mark.parametrize("max_actions", [None, 1])
@pytest.mark.parametrize("kind", KINDS)
def test_each_point_of_a_curve_is_proven_and_they_never_get_worse(kind, max_actions):
    game, over = random_game(kind, 7), "budget" if kind == "budget" else "resources"
    curve = {"over": over, "at": [4, 0, 1, 2, 3]}
    points = equator.solve(game | {over: 2}, curve=curve, max_actions=max_actions).curve
    assert [point["at"] for point in points] == [0, 1, 2, 3, 4]
    for point in points:
        best = (referee.best_fixed if max_actions else referee.optimum)(game | {over: point["at"]})
        assert_in_order(game, point["value"], best, point["bound"])
        assert point["gap"] <= 0.001
        assert sum(entry["marginal"] for entry in point["marginals"]) <= point["at"] + 1e-9
    assert_in_order(game, *(point["value"] for point in points))
    assert_in_order(game, *(point["bound"] for point in points))


def test_a_curve_of_money_says_where_the_rules_cannot_be_kept():
    game = MEDIA | {"required": ["tv"]}
    first, *rest = equator.solve(game, curve={"over": "max_cost", "at": [39, 40, 55.5, 80]}).curve
    assert '"tv" required, at a cost of 40; max_cost 39' in first["infeasible"]
    assert [(round(p["value"], 9), p["cost"]) for p in rest] == [(4, 40), (6, 55), (7.4, 80)]


def test_a_curve_that_runs_out_of_time_still_spends_each_sum(monkeypatch):
    monkeypatch.setattr(series, "SEARCH", SEARCH._replace(grace_seconds=60))
    curve = {"over": "max_cost", "at": [15, 55, 80]}
    points = equator.solve(MEDIA, curve=curve, max_actions=1, time_limit=1e-9).curve
    assert all(a["value"] < b["value"] <= b["bound"] for a, b in pairwise(points))


@pytest.mark.parametrize("polls", [3, 30, 100, 300])
def test_a_stopped_curve_keeps_its_proofs(polls):
    game, asked = random_game("impact", 4) | {"resources": 1}, count()
    curve = {"over": "resources", "at": [1, 2, 3]}
    points = equator.solve(game, curve=curve, should_stop=lambda: next(asked) >= polls).curve
    for point in points:
        best = referee.optimum(game | {"resources": point["at"]})
        assert_in_order(
            game, point["value"], best, best if point["bound"] is None else point["bound"]
        )
    assert all(a["value"] >= b["value"] for a, b in pairwise(points))


@pytest.mark.parametrize("seed", [0, 13, 24])
@pytest.mark.parametrize("kind", ["budget", "coverage", "impact"])
def test_compared_plans_are_each_the_best_of_their_kind(kind, seed):
    game = solvable(kind, count(seed))
    actions = ruled_games.all_actions(game)
    mixed, fixed = ruled_games.optima(game, actions)
    other = "mean" if kind == "impact" else "estimates"
    solution = equator.solve(
        game,
        current=[{"items": list(actions[0].elements())}],
        compare=["randomized", "fixed", other],
        max_actions=1,
    )
    rows = {row["plan"]: row for row in solution.comparison}
    assert list(rows) == ["yours", "randomized", "fixed", other]
    assert rows["randomized"]["value"] == pytest.approx(mixed, rel=0.001, abs=1e-7)
    assert rows["fixed"]["value"] == pytest.approx(fixed, rel=0.001, abs=1e-7)
    for name in "yours", other:
        truth = ruled_games.worst_case(game, [(1, action_of(rows[name]))])
        assert rows[name]["value"] == pytest.approx(truth, abs=1e-7)
    hopeful = {k: v for k, v in game.items() if k not in {"uncertainty", "tail"}} | {
        "objective": "mean"
    }
    best = ruled_games.optima(hopeful, actions)[1]
    assert rows[other]["objectives"][other] == pytest.approx(best, rel=0.001, abs=1e-7)


def test_a_current_plan_that_breaks_the_rules_is_compared_and_never_served():
    solution = equator.solve(MEDIA, current=[{"items": ["tv"] * 3 + ["web"] * 3}])
    [yours] = solution.comparison
    assert (yours["value"], yours["cost"]) == (10.5, 165)
    assert yours["breaks"] == "this action costs 165 where max_cost is 100"
    assert solution.cost <= 100


def test_an_answer_is_never_worse_than_the_current_plan():
    game = {"kind": "coverage", "resources": 2}
    game["covers"] = [[s, e] for s, es in {"a": "123", "b": "456", "c": "1245"}.items() for e in es]
    rushed = {"time_limit": 1e-9, "max_actions": 1}
    assert equator.solve(game, current=[{"items": ["a", "b"]}], **rushed).value == 6


@pytest.mark.parametrize("seed", range(0, 40, 4))
@pytest.mark.parametrize("kind", ["budget", "coverage", "impact"])
def test_contributions_and_costs_are_those_of_the_actions(kind, seed):
    game = solvable(kind, count(seed))
    solution = equator.solve(game, method="double_oracle")
    plan = listed_plan(solution)
    assert {row["id"] for row in solution.contributions} == {i for _, a in plan for i in a}
    for row in solution.contributions:
        less = [(p, {i: u for i, u in a.items() if i != row["id"]}) for p, a in plan]
        loss = referee.sign(game) * (solution.value - ruled_games.worst_case(game, less))
        assert row["loss"] == pytest.approx(loss, abs=1e-6)
        assert row["units"] == pytest.approx(sum(p * a.get(row["id"], 0) for p, a in plan))
    if "max_cost" in game:
        assert solution.cost == pytest.approx(
            float(max(ruled_games.cost(game, a) for _, a in plan))
        )
    # A polyhedron's worst values need not be unique.
    stored = outcomes(parse_job({"game": game}), solution.strategy)
    assert [row | {"worst_value": 0} for row in stored] == [
        row | {"worst_value": 0} for row in solution.outcomes()
    ]


def test_the_cost_of_a_rounded_strategy_is_that_of_its_dearest_draw():
    game = MEDIA | {"max_cost": None, "budget": 3, "uncertainty": {"kind": "d_norm", "gamma": 1}}
    solution = equator.solve(game, method="equator")
    assert listed_plan(solution) is None
    assert "the costs played no part" in solution.warnings[-1]
    drawn = referee.drawn_plan(solution.sample(3000, seed=0))
    assert solution.cost == max(ruled_games.cost(game, action) for _, action in drawn)


@pytest.mark.parametrize(
    ("change", "binding", "unused"),
    [
        ({}, {"max_cost"}, None),
        ({"max_cost": 104}, {"max_cost"}, {"cost": 4, "why": "too_dear"}),
        ({"budget": 1}, {"budget"}, {"cost": 60, "why": "rules"}),
        (
            {
                "budget": 9,
                "channels": [["web", 1]],
                "limits": [{"items": ["tv", "print"], "max": 1}],
            },
            {"limit", "max_units"},
            {"units": 7, "cost": 45, "why": "rules"},
        ),
        ({"limits": [{"items": ["print"], "min": 3}]}, {"limit", "max_cost"}, None),
    ],
)
def test_a_result_says_which_rules_bind_and_why_the_rest_is_unused(change, binding, unused):
    solution = equator.solve(MEDIA | change)
    assert {row["rule"] for row in solution.rules if row["binds"]} == binding
    assert solution.unused == unused
