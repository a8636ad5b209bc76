"""The shared street and rule cases, with default settings."""

import pytest

import equator
from tests.reference import case, expected

SMALL = [f"rules-network-{name}" for name in ("costs", "minimum", "required")]
SMALL += [f"streets-{name}" for name in ("area", "everything", "junctions", "junctions-only")]
SMALL += [f"streets-detection{name}" for name in ("", "-deep", "-each")]
CITIES = ["detection-k10", "detection-k30", "detection-deep", "junctions", "lanes"]


@pytest.mark.parametrize("name", SMALL)
@pytest.mark.parametrize(("most", "key"), [(None, "optimum"), (1, "optimum_one_action")])
def test_a_small_case_is_solved_and_proven(name, most, key):
    solution = equator.solve(case(name)["game"], max_actions=most)
    assert solution.value == pytest.approx(expected(name)[key], rel=0.001)
    assert solution.bound <= expected(name)[key] + 1e-6
    assert solution.gap <= 0.001


@pytest.mark.parametrize("name", CITIES)
def test_a_city_comes_within_a_hundredth_of_the_linear_bound(name):
    solution = equator.solve(case(f"city-{name}")["game"], gap=0.01, time_limit=120)
    assert solution.bound == pytest.approx(expected(f"city-{name}")["lp_bound"], rel=1e-4)
    assert solution.termination == "gap_reached"
