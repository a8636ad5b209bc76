"""Rules that clash, money at its edges, and the strategies that are stored."""

import pytest

import equator
from tests import referee

SITES = {"kind": "coverage", "covers": [[site, site] for site in "abcdef"]}
MEDIA = {"kind": "budget", "reach": [["tv", "ann", 0.5], ["web", "bob", 0.5]]}


def limit(items, **sides):
    return {"items": list(items), "name": items, **sides}


@pytest.mark.parametrize(
    ("game", "named", "innocent"),
    [
        (
            SITES | {"resources": 2, "required": list("abc"), "limits": [limit("ef", max=1)]},
            ['items "a", "b", "c" required', "resources 2"],
            ["ef"],
        ),
        (
            SITES
            | {"max_cost": 5, "costs": [["a", 4], ["b", 2], ["c", 0]], "required": list("abc")},
            ['"a", "b" required (2 units), at a cost of 6', "max_cost 5"],
            ['"c"'],
        ),
        (
            SITES
            | {
                "resources": 6,
                "limits": [
                    limit("ab", min=2),
                    limit("ef", min=1),
                    limit("cd", min=2),
                    limit("bc", max=1),
                ],
            },
            ['at least 2 in "ab"', 'at least 2 in "cd"', 'at most 1 in "bc"'],
            ["ef", "resources"],
        ),
        (
            SITES | {"resources": 3, "required": ["a", "a"]},
            ["can be used only once"],
            ["resources"],
        ),
        (
            SITES | {"resources": 3, "limits": [limit("ab", min=2, max=1)]},
            ["at least 2", "at most 1"],
            [],
        ),
        (
            MEDIA | {"budget": 9, "channels": [["tv", 1]], "required": ["tv"] * 2},
            ['max_units 1 for "tv"'],
            ["budget"],
        ),
        (MEDIA | {"max_cost": 9, "costs": [["web", 0]]}, ['"web" is free', "max_units"], []),
        (MEDIA | {"max_cost": 1e9, "costs": [["web", 1e-3]]}, ['units of "web"'], []),
        (MEDIA, ['"budget" is required, or "max_cost"'], []),
        (MEDIA | {"budget": 1, "costs": [["TV", 2]]}, ['did you mean "tv"'], []),
        (MEDIA | {"budget": 1, "costs": [["tv", 2], ["tv", 3]]}, ["already used"], []),
        (MEDIA | {"budget": 1, "limits": [{"items": ["tv"]}]}, ['"min", "max" or both'], []),
    ],
)
def test_a_refusal_names_the_rules_at_fault_and_no_others(game, named, innocent):
    with pytest.raises(equator.InvalidInput) as caught:
        equator.solve(game)
    detail = caught.value.problems[0].detail
    assert all(words in detail for words in named), detail
    assert not any(words in detail for words in innocent), detail


@pytest.mark.parametrize(
    ("prices", "max_cost", "bought"),
    [
        ([0.1, 0.2, 9, 9, 9, 9], 0.3, 2),
        ([0.1] * 6, 0.6, 6),
        ([0.1, 0.2, 9, 9, 9, 9], 0.2999999999, 1),
        ([1e9, 1e-3, 1e-3, 2e9, 2e9, 2e9], 1e9 + 1e-3, 2),
        ([1e9, 1e-3, 1e-3, 2e9, 2e9, 2e9], 1e9 + 2e-3, 3),
        ([0, 0, 1, 1, 1, 1e-30], 0, 2),
    ],
)
@pytest.mark.parametrize("max_actions", [None, 1])
def test_money_is_met_exactly_and_never_exceeded(prices, max_cost, bought, max_actions):
    game = SITES | {"costs": list(zip("abcdef", prices, strict=True)), "max_cost": max_cost}
    solution = equator.solve(game, max_actions=max_actions)
    assert (solution.value, solution.bound) == pytest.approx((bought, bought), rel=0.001)


def test_rules_that_leave_one_action_give_it():
    limits = [limit("ab", min=1), limit("bc", min=1), limit("de", min=2), limit("af", max=1)]
    solution = equator.solve(SITES | {"resources": 3, "limits": limits})
    assert [entry["id"] for entry in solution.sample()[0]] == ["b", "d", "e"]
    assert solution.fixed


@pytest.mark.parametrize("method", ["equator", "equator_mixture", "bicriteria"])
def test_a_method_that_cannot_keep_the_rules_lists_those_that_can(method):
    with pytest.raises(
        equator.InvalidInput, match=r"its rules; use one of auto, double_oracle, greedy$"
    ):
        equator.solve(MEDIA | {"costs": [["tv", 2]], "max_cost": 3}, method=method)


@pytest.mark.parametrize(
    ("items", "words"),
    [
        (["web"], 'leaves out "tv", which is required'),
        (["tv"], '"online" needs 1'),
        (["tv", "web", "web"], "costs 4 where"),
    ],
)
def test_a_scored_plan_must_keep_the_rules(items, words):
    game = MEDIA | {"costs": [["tv", 2]], "max_cost": 3, "required": ["tv"]}
    game["limits"] = [{"items": ["web"], "min": 1, "name": "online"}]
    with pytest.raises(equator.InvalidInput, match=words):
        equator.solve(game, [{"items": items}])


@pytest.mark.parametrize(
    ("rules", "version"),
    [({}, 1), ({"required": ["a"]}, 1), ({"limits": [limit("abc", min=2)]}, 2)],
)
def test_only_rounding_within_a_minimum_needs_format_2(rules, version):
    game = SITES | {"resources": 3, "uncertainty": {"kind": "d_norm", "gamma": 3}} | rules
    solution = equator.solve(game, method="equator")
    stored = solution.strategy.to_json()
    assert (stored["format"], solution.fixed) == (version, False)
    assert equator.Strategy.from_json(stored).sample(50, seed=3) == solution.sample(50, seed=3)


def test_a_minimum_is_kept_where_floating_point_falls_short_of_it():
    part = {
        "probability": 1,
        "items": [0, 1, 2, 3],
        "marginals": [1 / 3, 1 / 3, 1 / 3 - 1e-10, 0.5],
    }
    stored = {"format": 2, "items": [{"id": name} for name in "abcd"], "budget": 2}
    stored |= {"limits": [{"items": [0, 1, 2], "min": 1, "max": 2}], "components": [part]}
    drawn = referee.drawn_plan(equator.Strategy.from_json(stored).sample(500, seed=0))
    assert all(action.keys() & set("abc") for _, action in drawn)
    part["marginals"][0] = 0.1
    with pytest.raises(equator.InvalidInput, match="breaks the budget or a limit"):
        equator.Strategy.from_json(stored)
