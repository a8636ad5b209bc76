"""Progress, stopping, repeating, and games of awkward sizes."""

import subprocess
import sys
import tracemalloc
from itertools import count, pairwise

import pytest

import equator
from benchmarks.games import bipartite, geometric, streets
from tests import referee
from tests.random_games import KINDS, random_game

# The rings of this game do not fit in turn, so every stage of `auto` runs.
TIGHT = {
    "kind": "network",
    "edges": [["s", "a"]] * 3 + [["a", "t"], ["a", "u"], ["a", "u"]],
    "sources": ["s"],
    "targets": [["t", 2], ["u", 1]],
    "resources": 2,
}
GAMES = {"network": TIGHT, "budget": bipartite(40, 0), "impact": random_game("impact", 0)}
OPTIONS = [{}, {"method": "equator"}, {"method": "double_oracle"}, {"max_actions": 2}]


@pytest.mark.parametrize("options", OPTIONS)
@pytest.mark.parametrize("kind", GAMES)
def test_progress_only_improves_and_ends_at_the_result(kind, options):
    seen, sign = [], referee.sign(GAMES[kind])
    solution = equator.solve(GAMES[kind], on_progress=seen.append, **options)
    values = [sign * step.value for step in seen if step.value is not None]
    bounds = [sign * step.bound for step in seen if step.bound is not None]
    assert all(a <= b for a, b in pairwise(values))
    assert all(a >= b for a, b in pairwise(bounds))
    assert (seen[-1].value, seen[-1].bound) == pytest.approx((solution.value, solution.bound))


@pytest.mark.parametrize("options", OPTIONS)
@pytest.mark.parametrize("kind", KINDS)
def test_a_stop_at_any_moment_leaves_a_proven_answer(kind, options):
    game = TIGHT if kind == "network" else random_game(kind, 3)
    sign = referee.sign(game)
    best = sign * referee.optimum(game)
    for polls in [1, 2, 3, 4, 6, 9, 14, 22, 35, 60, 110, 200, 400, 900]:
        asked = count()
        solution = equator.solve(game, should_stop=lambda a=asked, n=polls: next(a) >= n, **options)
        assert sign * solution.value <= best + 1e-7
        assert "max_actions" in options or best <= sign * solution.bound + 1e-7
        assert all(referee.feasible(game, a) for _, a in referee.drawn_plan(solution.sample(20)))
        assert solution.termination != "converged" or next(asked) <= polls


def test_a_stop_before_any_strategy_raises():
    with pytest.raises(equator.Stopped):
        equator.solve(TIGHT, should_stop=lambda: True)


@pytest.mark.parametrize("game", [bipartite(200, 0), geometric(500, 0, ends=10)])
def test_a_time_limit_that_has_passed_still_gives_a_strategy(game):
    rushed, calm = equator.solve(game, time_limit=1e-9), equator.solve(game, gap=0.05)
    sign = referee.sign(game)
    assert rushed.termination == "time_limit"
    assert sign * rushed.value <= sign * calm.bound
    assert sign * calm.value <= sign * rushed.bound
    assert len(rushed.sample()) == 1


def test_a_stalled_solve_converges_and_repeats_exactly():
    first, second = (equator.solve(bipartite(300, 1)) for _ in range(2))
    assert first.termination == "converged"
    assert (first.value, first.bound) == (second.value, second.bound)
    assert first.strategy.to_json() == second.strategy.to_json()


@pytest.mark.parametrize("seed", range(4))
def test_auto_is_never_worse_than_equator(seed):
    for game in streets(300, seed, 3, 6, 3 + seed), bipartite(30, seed):
        sign, plain = referee.sign(game), equator.solve(game, method="equator").value
        assert sign * equator.solve(game).value >= sign * plain - 0.001 * plain


def test_a_budget_of_ten_thousand_units_does_not_list_them():
    reach = [
        [c, (c * 7 + at) % 400, 0.0005 * (1 + (c + at) % 3)] for c in range(400) for at in range(5)
    ]
    game = {"kind": "budget", "reach": reach, "budget": 10_000}
    game["uncertainty"] = {"kind": "d_norm", "gamma": 100}
    equator.solve(game, method="equator", iterations=1)
    tracemalloc.start()
    solution = equator.solve(game, gap=0.01)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert solution.gap <= 0.01
    assert sum(entry["units"] for entry in solution.sample()[0]) == 10_000
    assert peak < 400 * 10_000 * 4


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("factor", [1e-12, 1e15])
def test_the_unit_of_the_values_does_not_matter(kind, factor):
    def scaled(part, key=None):
        if isinstance(part, dict):
            return {name: scaled(inner, name) for name, inner in part.items()}
        if key == "impacts":
            return [[scenario, sensor, impact * factor] for scenario, sensor, impact in part]
        if isinstance(part, list):
            return [scaled(inner) for inner in part]
        return part * factor if key in {"value", "min_value", "undetected_impact"} else part

    for seed in range(6):
        game = random_game(kind, seed)
        if "uncertainty" in game:
            game["uncertainty"] = {"kind": "d_norm", "gamma": 1.5}
        solution = equator.solve(scaled(game))
        assert solution.value / factor == pytest.approx(referee.optimum(game), rel=0.0011, abs=1e-7)
        assert solution.gap <= 0.001


def test_warming_up_leaves_nothing_to_compile():
    script = """
from numba.core import event
import equator
from equator.solving import warm_up
from tests.random_games import KINDS, random_game
from tests.ruled_games import all_actions, ruled_game
warm_up()
with event.install_recorder("numba:compiler_lock") as recorder:
    for kind in KINDS:
        for seed in range(6):
            for options in {}, {"method": "equator", "iterations": 5}, {"max_actions": 1}:
                equator.solve(random_game(kind, seed), **options).sample()
        ruled = [ruled_game(kind, seed) for seed in range(5) if kind != "network"]
        for game in filter(all_actions, ruled):
            equator.solve(game, compare=["fixed"], gap=0.05).sample()
    ways = {"kind": "network", "edges": [[0, 1]] * 4, "sources": [0], "targets": [1]}
    equator.solve(ways | {"costs": [[0, 2], [1, 3]], "max_cost": 3})
print(len(recorder.buffer))
"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert done.stdout.strip() == "0", done.stderr
