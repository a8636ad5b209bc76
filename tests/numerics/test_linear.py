"""HiGHS beside a user's own models, its failures, and payoffs of very different sizes."""

import math
import subprocess
import sys

import numpy as np
import pytest

import equator
from equator.numerics.clock import Clock
from equator.numerics.linear import Program, Region
from equator.numerics.minimax import simplex

BOTH = """
import sys, highspy, equator

def theirs():
    model = highspy.Highs()
    model.silent()
    model.setOptionValue("threads", 2)
    x = model.addIntegral(0, 9)
    model.addConstr(2 * x <= 7)
    model.maximize(x)
    print(model.getObjectiveValue())

def ours():
    objectives = [lambda s: "a" in s, lambda s: "b" in s]
    game = equator.CustomGame("ab", objectives=objectives, resources=1)
    print(equator.solve(game, method="double_oracle").value)

for name in sys.argv[1:]:
    globals()[name]()
"""


@pytest.mark.parametrize("order", [("ours", "theirs", "ours"), ("theirs", "ours", "theirs")])
def test_a_users_own_highs_model_and_ours_both_solve(order):
    done = subprocess.run([sys.executable, "-c", BOTH, *order], capture_output=True, text=True)
    assert done.stdout.split() == [{"ours": "0.5", "theirs": "3.0"}[n] for n in order], done.stderr


@pytest.mark.parametrize("whole", [False, True])
def test_a_number_that_highs_refuses_proves_nothing(whole):
    program, clock = Program(np.ones(2), simplex(2)), Clock(math.inf)
    program.add_rows(np.array([[1e16, 1.0]]), np.full(1, 2.0), np.full(1, np.inf))
    x, *_, bound = program.solve_whole(2, clock, 1) if whole else program.solve(clock)
    assert (x, bound, clock.troubled) == (None, -math.inf, True)


def test_an_unbounded_program_is_not_taken_for_an_empty_one():
    free = Region(np.zeros(1), np.full(1, np.inf), np.ones((1, 1)), np.zeros(1), np.full(1, np.inf))
    assert Program(-np.ones(1), free).solve(Clock(math.inf)).bound == -math.inf


def test_a_solve_that_highs_fails_in_says_so_and_keeps_its_proofs(monkeypatch):
    monkeypatch.setattr("equator.numerics.minimax.WIDEST", 1e30)
    solution = equator.solve(lopsided(1e16))
    assert solution.value <= 0.5 <= solution.bound
    assert any("numerical reasons" in warning for warning in solution.warnings)


def lopsided(size):
    objectives = [lambda s: "a" in s, lambda s: "b" in s, lambda s: size * ("c" in s)]
    return equator.CustomGame("abc", objectives=objectives, resources=1)


@pytest.mark.parametrize("size", [1e6, 1e9, 1e12, 1e15])
@pytest.mark.parametrize("method", ["auto", "double_oracle"])
def test_one_vast_payoff_does_not_hide_the_others(size, method):
    impact = {
        "kind": "impact",
        "impacts": [["x", "a", 0], ["y", "b", 0], ["z", "c", 0]],
        "scenarios": [["x", 4], ["y", 4], ["z", size]],
        "resources": 2,
    }
    roads = [["s", "a"], ["s", "b"], ["s", "c"]]
    network = {"kind": "network", "edges": roads, "sources": ["s"], "resources": 1}
    network |= {"targets": [["a", 1], ["b", 1], ["c", size]], "payoff": "interception"}
    for game, optimum in (lopsided(size), 0.5), (impact, 2), (network, 0.5):
        solution = equator.solve(game, method=method)
        assert solution.value == pytest.approx(optimum, rel=0.001), game
        assert solution.bound == pytest.approx(optimum, rel=0.001), game
