"""A bad job is refused with the place and the cause, and an odd one is solved with a warning."""

import jsonschema_rs
import numpy as np
import pytest

import equator
from equator.job import Job, parse_job
from tests.random_games import KINDS, random_game

NETWORK = {
    "kind": "network",
    "edges": [["gate", "square"], ["square", "bank"], ["gate", "bank"]],
    "sources": ["gate"],
    "targets": [{"node": "bank", "value": 10}],
    "resources": 1,
}
BUDGET = {"kind": "budget", "reach": [["tv", "ann", 0.5], ["web", "bob", 0.5]], "budget": 2}
IMPACT = {
    "kind": "impact",
    "impacts": [["leak", "a", 1]],
    "scenarios": [["leak", 9]],
    "resources": 1,
}


def polyhedron(*constraints):
    return BUDGET | {"uncertainty": {"kind": "polyhedron", "constraints": list(constraints)}}


def refusal(job):
    with pytest.raises(equator.InvalidInput) as caught:
        parse_job(job)
    return caught.value.problems[0]


BOTH = {"ann": 1, "bob": 1}
BAD_GAMES = [
    (NETWORK | {"targets": [["Bank", 1]]}, "targets/0/node", 'in no edge; did you mean "bank"?'),
    (NETWORK | {"sources": ["gate", 7]}, "sources/1", '"7" is in no edge'),
    (NETWORK | {"sources": [{"x": 1, "y": 2}]}, "sources/0", "no node has coordinates"),
    (NETWORK | {"targets": []}, "targets", "give at least one"),
    (NETWORK | {"targets": [["bank", float("nan")]]}, "targets/0/1", "finite"),
    (NETWORK | {"targets": [{"node": "bank", "value": -1}]}, "targets/0/value", "not -1"),
    (NETWORK | {"targets": [{"node": "bank", "valeu": 1}]}, "targets/0/valeu", 'mean "value"'),
    (NETWORK | {"edges": [["gate", "bank", 1], ["a", "b"]]}, "edges/1/id", "used at position 0"),
    (NETWORK | {"edges": [{"form": "a", "to": "b"}]}, "edges/0/form", 'mean "from"'),
    (NETWORK | {"edges": [["a"]]}, "edges/0", '"to" is required'),
    (NETWORK | {"edges": [["a", 1.5]]}, "edges/0/1", "an id is an integer"),
    (NETWORK | {"edges": [["a", True]]}, "edges/0/1", "an id is an integer"),
    (NETWORK | {"edges": ["ab"]}, "edges/0", "an array or an object"),
    (NETWORK | {"resorces": 2}, "resorces", 'did you mean "resources"?'),
    (NETWORK | {"resources": 1.5}, "resources", "integer"),
    (NETWORK | {"resources": True}, "resources", "whole number"),
    (NETWORK | {"kind": "netwrk"}, "kind", 'did you mean "network"?'),
    ({"edges": []}, "kind", "is required"),
    (NETWORK | {"limits": [{"items": [9], "max": 1}]}, "limits/0/items/0", "not an edge's id"),
    (BUDGET | {"reach": [["tv", "ann", 1.2]]}, "reach/0/2", "at most 1, not 1.2"),
    (BUDGET | {"reach": [["tv", 7, 0.2], ["tv", "7", 0.3]]}, "reach/1", "already in row 0"),
    (BUDGET | {"customers": [["ann"]]}, "reach/1/customer", '"bob" is not in "customers"'),
    (BUDGET | {"customers": [["ann"], ["ann"]]}, "customers/1/id", "already used"),
    (BUDGET | {"customers": [["ann", 1, 2], ["bob"]]}, "customers/0/min_value", "above the value"),
    (BUDGET | {"uncertainty": {"kind": "d_norm", "gama": 1}}, "uncertainty/gama", 'mean "gamma"'),
    (
        BUDGET | {"uncertainty": {"kind": "scenarios", "values": [{"a/n": 1}]}},
        "uncertainty/values/0/a~1n",
        'is not a customer; did you mean "ann"?',
    ),
    (polyhedron({"weights": BOTH, "min": 3}), "uncertainty/constraints/0", "polyhedron is empty"),
    (polyhedron({"weights": BOTH}), "uncertainty/constraints/0", '"min", "max" or both'),
    (
        polyhedron({"weights": BOTH, "min": 1.5}, {"weights": {"ann": 1}, "max": 0.2}),
        "uncertainty/constraints",
        "polyhedron is empty",
    ),
    (IMPACT | {"objective": "cvar"}, "tail", "needs a tail"),
    (IMPACT | {"tail": 0.1}, "tail", 'only the "cvar"'),
    (IMPACT | {"scenarios": [["Leak", 9]]}, "impacts/0/scenario", 'did you mean "Leak"?'),
    (IMPACT | {"scenarios": [["leak", 9, 1], ["b", 9]]}, "scenarios/1/probability", "all of them"),
]


@pytest.mark.parametrize(("game", "pointer", "words"), BAD_GAMES)
def test_a_bad_game_is_refused_where_it_is_wrong(game, pointer, words):
    problem = refusal({"game": game})
    assert problem.pointer == f"/game/{pointer}"
    assert words in problem.detail


@pytest.mark.parametrize(
    ("job", "pointer", "words"),
    [
        ({"solver": {"timelimit": 1}}, "/solver/timelimit", 'mean "time_limit"'),
        ({"solver": {"method": "saturate"}}, "/solver/method", "use one of auto, equator,"),
        ({"plan": [{"items": [0, 1]}]}, "/plan/0/items", "uses 2 units where the budget allows 1"),
        ({"plan": [{"items": [0, 0]}]}, "/plan/0/items/0", "takes at most 1"),
        ({"plan": [{"items": ["x"]}]}, "/plan/0/items/0", "not an item"),
        ({"plan": [{"probability": 0.6, "items": [0]}]}, "/plan", "sum to 0.6"),
        ({"plan": [{"items": []}], "solver": {"max_actions": 1}}, "/solver/max_actions", "plan"),
    ],
)
def test_bad_options_and_plans_are_refused(job, pointer, words):
    problem = refusal({"game": NETWORK, **job})
    assert problem.pointer == pointer
    assert words in problem.detail


@pytest.mark.parametrize(
    ("change", "value", "words"),
    [
        ({"nodes": [["isle"]], "targets": [["isle", 99], ["bank", 10]]}, 5, "no path leads"),
        ({"targets": [["gate", 7], ["bank", 10]]}, 7, 'starts at node "gate"'),
        ({"edges": [["gate", "bank", "x", False, False]]}, 10, "no protectable edge"),
        ({"targets": [["bank", 4], ["bank", 10]]}, 5, "several targets"),
        ({"edges": [["gate", "bank"], ["Gate ", "bank"]]}, 0, "look alike"),
    ],
)
def test_an_odd_network_is_solved_with_a_warning(change, value, words):
    solution = equator.solve(NETWORK | change)
    assert (solution.value, solution.gap) == (pytest.approx(value), 0)
    assert [words in warning for warning in solution.warnings] == [True]


def test_a_place_snaps_to_the_nearest_node_and_says_how_far():
    nodes = [["gate", 10.0, 60.0], ["square", 10.002, 60.0], ["bank", 10.0, 60.0015]]
    # At this latitude a degree east is half a degree north, so the bank is the nearest.
    solution = equator.solve(NETWORK | {"nodes": nodes, "targets": [{"x": 10.0018, "y": 60.0013}]})
    assert solution.worst_case["target"] == "bank"
    assert solution.warnings == ['targets/0 was snapped to node "bank", 103 m away']


def test_numpy_numbers_and_models_are_games_too():
    edges = [tuple(row) for row in np.array([[1, 2], [1, 2]])]
    game = equator.NetworkGame(edges=edges, sources=[1], targets=[("2", 4)], resources=np.int64(1))
    assert equator.solve(game).value == 2


def test_a_sample_can_be_scored_as_a_plan():
    roster = equator.solve(NETWORK).sample(40, seed=1)
    assert 5 <= equator.solve(NETWORK, [{"items": day} for day in roster]).value < 7


@pytest.mark.parametrize("kind", KINDS)
def test_the_published_schema_takes_rows_in_both_forms(kind):
    schema = Job.model_json_schema()
    for game in NETWORK, BUDGET, IMPACT, random_game(kind, 1):
        assert jsonschema_rs.is_valid(schema, {"game": game})
    assert not jsonschema_rs.is_valid(schema, {"game": BUDGET | {"reach": [["tv", "ann", 2]]}})
