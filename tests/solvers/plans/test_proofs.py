"""The searches for a fixed plan against enumeration, on games too large for the solver to list."""

import random
from itertools import combinations

import numpy as np
import pytest

import equator
from equator.model.errors import InvalidInput
from equator.numerics.clock import Clock
from equator.solvers.plans import fixed, portfolio
from equator.solvers.plans.effort import PLANS
from equator.solvers.plans.local.annealing import Annealer, Found
from tests import referee, ruled_games

KINDS = ["mean", "worst", "cvar", "certain", "chances", "units", "d_norm"]
ITEMS, ROWS = 11, 24


def draw_game(kind, seed):
    """The game, and what each item gives each row: an impact, or a chance."""
    rng = np.random.default_rng([KINDS.index(kind), seed])
    joined = rng.random((ITEMS, ROWS)) < 0.35
    joined[np.arange(ROWS) % ITEMS, np.arange(ROWS)] = True
    pairs, count = np.argwhere(joined).tolist(), int(rng.integers(3, 6))
    if kind in {"mean", "worst", "cvar"}:
        numbers = rng.integers(0, 40, joined.shape) * rng.choice([1, 0.1, rng.random()])
        unseen = float(rng.choice([45, 100, 1e15]))
        game = {
            "kind": "impact",
            "impacts": [[row, f"i{item}", numbers[item, row]] for item, row in pairs],
            "scenarios": [[row, unseen] for row in range(ROWS)],
            "objective": kind,
            "resources": count,
        } | ({"tail": 0.25} if kind == "cvar" else {})
        return game, np.where(joined, numbers, unseen)
    chances = [1.0] if kind in {"certain", "d_norm"} else [0.05, 0.2, 0.5, 0.7, 0.9, 1.0]
    numbers = rng.choice(chances, joined.shape) * joined
    rows = [[f"i{item}", row, numbers[item, row]] for item, row in pairs]
    values = [[row, int(v), int(v) // 3] for row, v in enumerate(rng.integers(0, 9, ROWS))]
    if kind == "units":
        return {"kind": "budget", "reach": rows, "customers": values, "budget": count}, numbers
    game = {"kind": "coverage", "covers": rows, "items": values, "resources": count - 1}
    doubt = {"uncertainty": {"kind": "d_norm", "gamma": 3.5}} if kind == "d_norm" else {}
    return game | doubt, numbers


def with_rules(game, seed):
    rng, items = random.Random(seed), [f"i{at}" for at in range(ITEMS)]
    rules = {}
    if rng.random() < 0.6:
        rules |= {"costs": [[item, rng.choice([0, 0.7, 1, 1.3, 2.5])] for item in items]}
        rules |= {"max_cost": rng.choice([2, 3.3, 4.5])}
    if rng.random() < 0.4:
        rules["required"] = [rng.choice(items)]
    sides = [{"min": 1}, {"min": 1, "max": 1}, {"min": 2}, {"max": 1}, {"max": 2}, {"max": 0}]
    groups = [rng.sample(items, rng.randint(2, 5)) for _ in range(rng.randint(0, 3))]
    return game | rules | {"limits": [{"items": group, **rng.choice(sides)} for group in groups]}


def value_of(game, numbers, items):
    if game["kind"] == "impact":
        impacts = np.sort(numbers[items].min(0, initial=game["scenarios"][0][1]))[::-1]
        return impacts[: {"mean": ROWS, "worst": 1, "cvar": ROWS // 4}[game["objective"]]].mean()
    _, values, floors = np.array(game.get("items") or game["customers"]).T
    reached = 1 - (1 - numbers[items]).prod(0)
    stakes = np.sort((values - floors) * reached)[::-1] * ("uncertainty" in game)
    return values @ reached - stakes[:3].sum() - stakes[3] / 2


def optimum(game, numbers):
    repeats, count = game["kind"] == "budget", game.get("budget") or game["resources"]
    plans = [
        [item - repeats * at for at, item in enumerate(chosen)]
        for size in range(count + 1)
        for chosen in combinations(range(ITEMS + repeats * (size - 1)), size)
    ]
    scored = sorted(
        ((value_of(game, numbers, p), p) for p in plans), reverse=game["kind"] != "impact"
    )
    return next(v for v, p in scored if ruled_games.keeps(game, {f"i{i}": p.count(i) for i in p}))


@pytest.fixture(params=["whole search", "tree alone"])
def searching(request, monkeypatch):
    """Local search finds these optima at once, which would hide a tree that prunes too much."""
    monkeypatch.setattr(fixed, "PLANS", PLANS._replace(most_tried=0))

    class Idle(Annealer):
        def __call__(self, clock):
            start = self._start
            self.slice, self._moves = 0, 0
            return Found(super().__call__(Clock(np.inf)).worth, start)

    if request.param == "tree alone":
        monkeypatch.setattr(portfolio, "Annealer", Idle)
        monkeypatch.setattr(portfolio.Portfolio, "_may_cover_all", False)
        monkeypatch.setattr(portfolio.Portfolio, "_rounded", lambda self: self.best.units)


@pytest.mark.usefixtures("searching")
@pytest.mark.parametrize("kind", KINDS)
def test_a_fixed_plan_is_proven_at_the_optimum_under_any_rules(kind):
    solved = 0
    for seed in range(12):
        game, numbers = draw_game(kind, seed)
        game = with_rules(game, seed) if seed % 3 else game
        try:
            solution = equator.solve(game, max_actions=1, gap=0, threads=1)
        except InvalidInput:
            continue
        best, solved = optimum(game, numbers), solved + 1
        [(_, action)] = referee.drawn_plan(solution.sample(2))
        items = [int(item[1:]) for item, units in action.items() for _ in range(units)]
        assert ruled_games.keeps(game, action), seed
        assert value_of(game, numbers, items) == pytest.approx(best, rel=1e-8), seed
        assert (solution.value, solution.bound) == pytest.approx((best, best), rel=1e-8), seed
    assert solved >= 8
