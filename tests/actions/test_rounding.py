"""Swap rounding keeps limits and marginals, and never does worse than independent rounding."""

import json
from itertools import combinations, product

import numpy as np
import pytest

from equator import InvalidInput, Strategy

DRAWS = 4000
NOISE = 4.5 * 0.5 / DRAWS**0.5
GROUPS = [([0, 1, 2, 3, 4], 3), ([0, 1], 1), ([2, 3], 2), ([5, 6, 7], 2)]


def stored(marginals, budget, groups=()):
    return {
        "format": 1,
        "items": [{"id": str(at)} for at in range(len(marginals))],
        "budget": budget,
        "limits": [{"items": items, "max": most} for items, most in groups],
        "components": [
            {"probability": 1, "items": list(range(len(marginals))), "marginals": list(marginals)}
        ],
    }


def random_point(seed):
    """Scaled down group by group, so that several limits are met exactly."""
    rng = np.random.default_rng(seed)
    point, groups = rng.random(9) * rng.choice([1, 1, 2.5], 9), GROUPS if seed % 3 else []
    for items, most in [*groups[::-1], (list(range(9)), 5)]:
        point[items] *= min(1, most / point[items].sum())
    return point, groups


def draws(point, groups, seed):
    table = np.zeros((DRAWS, len(point)))
    strategy = Strategy.from_json(stored(point.tolist(), 5, groups))
    for row, action in zip(table, strategy.draw(DRAWS, seed), strict=True):
        row[action.items] = action.units
    return table


@pytest.mark.parametrize("seed", range(12))
def test_draws_keep_every_limit_and_match_the_marginals(seed):
    point, groups = random_point(seed)
    table = draws(point, groups, seed)
    assert np.abs(table.mean(axis=0) - point).max() < NOISE
    for items in [*(items for items, _ in groups), list(range(9)), *([at] for at in range(9))]:
        load, expected = table[:, items].sum(axis=1), point[items].sum()
        assert load.max() <= np.ceil(expected - 1e-9)


@pytest.mark.parametrize("seed", range(6))
def test_no_set_is_missed_more_often_than_by_independent_rounding(seed):
    point, groups = random_point(seed)
    unraised = draws(point, groups, seed) == np.floor(point)
    for items in map(list, [*combinations(range(9), 2), *combinations(range(9), 3)]):
        assert unraised[:, items].all(axis=1).mean() <= np.prod(1 - point[items] % 1) + NOISE


def test_draws_are_not_just_the_bases_of_a_decomposition():
    drawn = {tuple(a.items) for a in Strategy.from_json(stored([0.5] * 6, 3)).draw(500, seed=0)}
    assert len(drawn) >= 8


def test_only_a_seed_makes_draws_repeat():
    strategy = Strategy.from_json(stored([0.5] * 6, 3))
    assert strategy.sample(40, seed=2**100) == strategy.sample(40, seed=2**100)
    assert strategy.sample(40, seed=1) != strategy.sample(40, seed=2)
    assert strategy.sample(40) != strategy.sample(40)


def test_a_strategy_survives_being_stored():
    point, groups = random_point(1)
    strategy = Strategy.from_json(stored(point.tolist(), 5, groups))
    again = Strategy.from_json(json.loads(json.dumps(strategy.to_json())))
    assert again.sample(50, seed=3) == strategy.sample(50, seed=3)
    assert again.marginals() == strategy.marginals()


def test_thirds_that_do_not_add_up_in_floating_point_stay_within_the_budget():
    for size, budget in product([3, 7, 49, 300], [1, 2]):
        strategy = Strategy.from_json(stored([np.nextafter(budget / size, 1)] * size, budget))
        assert {sum(action.units) for action in strategy.draw(200, seed=0)} == {budget}


@pytest.mark.parametrize(
    ("change", "pointer"),
    [
        ({"format": 3}, "/format"),
        ({"budget": 0}, "/components/0"),
        ({"items": [{"id": "a"}]}, "/components/0/items"),
        ({"components": []}, "/components"),
        ({"limits": [{"items": [0, 1], "max": 1}, {"items": [1, 2], "max": 1}]}, "/limits"),
    ],
)
def test_a_damaged_strategy_is_refused(change, pointer):
    with pytest.raises(InvalidInput) as caught:
        Strategy.from_json(stored([0.5, 0.25, 0.25], 1) | change)
    assert caught.value.problems[0].pointer == pointer
