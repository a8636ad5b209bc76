"""Every sentence is true of the result, and of the actions that are really drawn."""

import random
from dataclasses import replace

import pytest

from equator_app.report import build
from tests import random_games
from tests.app.report.reports import answered, cells, headline, numbers, reported
from tests.formats.export.town import TOWN

# One sensor sees one spill, so only a coin can guard against both.
SPILLS = {
    "kind": "impact",
    "impacts": [["7", "7", 20], ["8", "8", 20]],
    "scenarios": [["7", 100], ["8", 100]],
    "resources": 1,
}
MEDIA = {
    "kind": "budget",
    "reach": [["tv", "old", 0.5], ["web", "young", 0.5], ["print", "old", 0.01]],
    "customers": [["old", 8], ["young", 6]],
}
RELEASED_FIELDS = (
    "sense value bound gap termination method seconds worst_case warnings baseline units "
    "over_budget estimated"
)
FIXED = {"max_actions": 1}


@pytest.mark.parametrize("kind", ["network", "budget", "coverage", "impact"])
def test_what_is_said_of_a_random_game_holds(kind):
    rng = random.Random(14)
    for _ in range(15):
        game, solver = getattr(random_games, kind)(rng), rng.choice([{}, FIXED])
        answer, solution = answered(game, solver=solver)
        old = replace(answer, result={key: answer.result[key] for key in RELEASED_FIELDS.split()})
        draws = solution.sample(30, seed=0)
        used = [sum(item["units"] for item in draw) for draw in draws]
        allowed = game.get("resources", game.get("budget"))
        sign, slack = (1 if solution.sense == "minimize" else -1), 1e-8 * (1 + solution.value)
        for report in map(build, (answer, old)):
            assert ("at most" if sign > 0 else "at least") in report["headline"]["before"]
            assert sign * (numbers(report["headline"]["value"])[0] - solution.value) >= -slack
            if claimed := numbers(report["proof"]):
                assert sign * (solution.bound - claimed[0]) >= -slack
                assert claimed[1] >= 100 * solution.gap - 1e-7
            else:
                assert solution.gap < 1e-6
            assert ("No fixed plan" if solver else "No strategy") in report["proof"]
            means = report["headline"]["before"].partition(" the ")[0]
            assert max(used) <= numbers(means)[0] == solution.units
            assert "up to" in means or set(used) == {solution.units}
            assert numbers(means)[-1] == allowed
            unused = [numbers(text)[0] for text in report["facts"] if " unused" in text]
            assert unused == [allowed - solution.units] * (solution.units < allowed)
            assert bool(report["instruction"]) == report["fixed"] >= bool(solver)
            assert not report["fixed"] or all(draw == draws[0] for draw in draws)


def test_a_fixed_plan_is_not_called_the_best_of_all_strategies():
    report = reported(SPILLS, solver=FIXED | {"gap": 0}, compare=["randomized"])
    assert report["proof"] == "No fixed plan can do better."
    assert (
        "Against the best fixed plan, randomizing lowers the expected impact of the worst scenario "
        "from 100 to 60, or by 40%."
    ) in report["facts"]


def test_a_fixed_plan_says_what_to_install_and_tells_a_sensor_from_a_scenario():
    report = reported(SPILLS | {"resources": 2, "required": ["8"]}, solver=FIXED)
    assert report["instruction"] == "Install at 7, as well as the required 8."
    assert report["worst_case"].startswith("The worst scenario is")
    firsts = [report["tables"][name]["columns"][0]["label"] for name in ("plan", "outcomes")]
    assert firsts == ["Sensor", "Scenario"]


@pytest.mark.parametrize(
    ("game", "means", "unused"),
    [
        (TOWN | {"resources": 6}, "1 of 6 checkpoints", "5 checkpoints unused: more would gain"),
        (
            MEDIA | {"budget": 100_000, "channels": [["tv", 2], ["web", 1], ["print", 0]]},
            "3 of 100,000 units",
            "99,997 units unused: the rules leave no room",
        ),
        (
            MEDIA | {"max_cost": 25, "costs": [["tv", 10], ["web", 10], ["print", 10]]},
            "2 units",
            "5 of the money unused: the money that is left buys nothing",
        ),
    ],
)
def test_what_is_unused_is_said_with_its_reason(game, means, unused):
    report = reported(game, solver=FIXED)
    assert headline(report).startswith(f"With {means} the ")
    assert any(unused in text for text in report["facts"]), report["facts"]


@pytest.mark.parametrize(
    ("floors", "words"),
    [
        ((0, 0), "falls to 0,"),
        ((4, 3), "falls to 50% of the estimate,"),
        ((4, 1), "falls to its minimum,"),
        ((4, 0), "falls to its minimum (0 for 1 of the 2),"),
    ],
)
def test_the_floor_of_the_values_is_stated(floors, words):
    customers = [[*row, floor] for row, floor in zip(MEDIA["customers"], floors, strict=True)]
    doubt = {"kind": "d_norm", "gamma": 1}
    report = reported(MEDIA | {"budget": 2, "customers": customers, "uncertainty": doubt})
    assert words in " ".join(report["facts"])


def test_a_shortfall_is_explained_and_its_channel_named():
    doubt = {"kind": "shortfall", "gamma": 1, "drop": 0.5}
    report = reported(MEDIA | {"budget": 2, "uncertainty": doubt}, solver=FIXED)
    assert "In the worst case up to 1 channel delivers 50% less than estimated." in report["facts"]
    assert report["worst_case"] == "A shortfall would hurt most at the channel tv."
    old = cells(report, "outcomes")["old"]
    assert (old["Reached if the estimates hold"], old["Reached at worst"]) == ("50%", "25%")


def test_an_action_over_the_budget_is_not_measured_against_the_bound():
    game = MEDIA | {"budget": 1, "uncertainty": {"kind": "d_norm", "gamma": 1}}
    answer, solution = answered(game, solver={"method": "bicriteria"})
    proof = build(answer)["proof"]
    assert "over the budget. Within it, no " in proof
    assert numbers(proof) == pytest.approx([solution.units - 1, solution.bound], rel=1e-3)


def test_a_target_that_nobody_can_reach_is_named_beside_the_answer():
    edges, targets = [*TOWN["edges"], ["y", "z"]], [*TOWN["targets"], {"node": "z", "name": "Fort"}]
    report = reported(TOWN | {"edges": edges, "targets": targets})
    assert any("Fort" in text for text in report["alerts"])
    assert not any("Fort" in text for text in report["warnings"])


def test_the_attackers_route_goes_by_names():
    report = reported(TOWN, plan=[{"items": ["cd"]}])
    assert headline(report) == "With your plan the expected loss is at most 987,654."
    assert report["worst_case"] == (
        "The attacker's best route runs from West gate by way of Main Street to Bank, and is never "
        "caught."
    )


def test_a_current_plan_that_wins_by_breaking_a_rule_is_said_to():
    report = reported(SPILLS, current=[{"items": ["7", "8"]}])
    assert "Your current plan does better, at 20, but it breaks a rule." in report["facts"]
    assert "Your current plan breaks a rule" in report["tables"]["comparison"]["notes"][0]


def test_a_plan_is_called_the_best_only_with_a_proof():
    answer, _ = answered(SPILLS, solver={"gap": 0}, compare=["fixed", "randomized"])
    labels = ["Best fixed plan", "Best randomized plan (this answer)"]
    assert list(cells(build(answer), "comparison")) == labels
    answer.result["comparison"][0]["bound"] = 60
    report = build(answer)
    assert "Best fixed plan found" in cells(report, "comparison")
    assert "Against the best fixed plan found, " in report["facts"][-1]
