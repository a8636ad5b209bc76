"""The reference cases, with default settings."""

import numpy as np
import pytest

import equator
from benchmarks.games import geometric
from tests import referee
from tests.reference import case, expected

EXACT = [
    *(f"small-network-{name}" for name in ("parallel", "grid", "mixed", "interception")),
    *("small-budget", "small-budget-floors", "more-network-limits", "more-impact"),
    *("more-budget-scenarios", "more-budget-polyhedron", "more-coverage", "more-coverage-limits"),
]
CAMPINAS = ["8-targets-k4", "20-targets-k10", "20-targets-k15", "50-targets-k25"]
NETWORKS = [f"geometric-{nodes}-{at}" for nodes in (200, 250, 500, 1000) for at in range(3)]
NETWORKS += [f"campinas-{name}" for name in CAMPINAS]
# Its value is 4% better than the best known, but the cuts' bound is loose.
OPEN_GAPS = {"campinas-20-targets-k15": 0.025}


@pytest.mark.parametrize("name", EXACT)
@pytest.mark.parametrize("method", ["auto", "equator"])
def test_the_optimum_lies_between_value_and_bound(name, method):
    game, optimum = case(name)["game"], expected(name)["optimum"]
    solution = equator.solve(game, method=method)
    low, high = sorted([solution.value, solution.bound])
    assert low - 1e-6 <= optimum <= high + 1e-6
    assert referee.optimum(game) == pytest.approx(optimum, abs=1e-6)
    if method == "auto":
        assert solution.value == pytest.approx(optimum, rel=0.001)
        assert solution.gap <= 0.001


@pytest.mark.parametrize("name", NETWORKS)
def test_auto_matches_the_best_known_network_strategy(name):
    solution, known = equator.solve(case(name)["game"]), expected(name)
    assert known["cut_bound"] - 1e-6 <= solution.bound <= solution.value
    assert solution.value <= 1.001 * known["best_known"]
    assert solution.gap <= OPEN_GAPS.get(name, 0.001)


def test_equator_averts_nearly_all_of_the_avertable_loss():
    averted = {}
    for name in NETWORKS:
        solution = equator.solve(case(name)["game"], method="equator")
        top = solution.baseline
        averted[name] = (top - solution.value) / (top - expected(name)["cut_bound"])
    assert min(averted.values()) >= 0.92, averted
    assert np.mean(list(averted.values())) >= 0.95


@pytest.mark.parametrize("seed", [14, 67, 169])
def test_equator_mends_a_point_that_is_far_from_the_bound_unless_its_steps_are_set(seed):
    game = geometric(200, seed)
    best, mended = equator.solve(game), equator.solve(game, method="equator")
    bare = equator.solve(game, method="equator", iterations=400)
    averted = [(best.baseline - s.value) / (best.baseline - best.value) for s in (bare, mended)]
    assert averted[0] < 0.92 <= averted[1] <= 1.001
    plan = referee.drawn_plan(mended.sample(4000, seed=0))
    assert referee.network_loss(game, plan) <= mended.value + 2 * best.baseline / 4000**0.5


@pytest.mark.parametrize(
    ("name", "method"),
    [
        ("geometric-200-0", "auto"),
        ("campinas-8-targets-k4", "auto"),
        ("geometric-200-0", "equator"),
    ],
)
def test_drawn_actions_secure_the_value_on_large_networks(name, method):
    game = case(name)["game"]
    solution = equator.solve(game, method=method)
    plan = referee.drawn_plan(solution.sample(4000, seed=0))
    assert max(len(action) for _, action in plan) <= game["resources"]
    noise = 4 * solution.baseline * 0.5 / 4000**0.5
    assert solution.bound - 1e-6 <= referee.network_loss(game, plan) <= solution.value + noise


@pytest.mark.parametrize("name", ["budget-100", "budget-500", "budget-1000", "budget-movies"])
def test_budget_methods_reach_the_best_known_value(name):
    game, known = case(name)["game"], expected(name)
    auto, single = equator.solve(game), equator.solve(game, method="equator")
    assert auto.value >= 0.995 * known["best_known"]
    assert auto.bound >= known["best_known"]
    assert auto.gap <= 0.04
    assert auto.value >= single.value >= 0.94 * known["best_known"]
    assert equator.solve(game, method="greedy").value == pytest.approx(known["greedy"], abs=1e-6)


def test_a_budget_strategy_secures_its_value_on_the_actions_drawn():
    game = case("budget-100")["game"]
    solution = equator.solve(game, method="equator")
    plan = referee.drawn_plan(solution.sample(4000, seed=0))
    assert all(referee.feasible(game, action) for _, action in plan[:100])
    assert 0.99 * solution.value <= referee.worst_case(game, plan) <= solution.bound


@pytest.mark.parametrize(
    ("objective", "solver", "published", "tolerance"),
    [
        ({}, {}, 16730.902669, 1e-3),
        ({}, {"max_actions": 1}, 28290, 1e-9),
        ({"objective": "mean"}, {}, 8655.806356, 1e-9),
        ({"objective": "cvar", "tail": 0.05}, {"max_actions": 1}, 26403.619, 1e-7),
    ],
)
def test_the_water_network_gives_the_published_figures(objective, solver, published, tolerance):
    solution = equator.solve(case("water-net3")["game"] | objective, **solver)
    assert solution.value == pytest.approx(published, rel=tolerance)
    assert solution.bound <= published + 0.001
    assert solution.gap <= 0.001
