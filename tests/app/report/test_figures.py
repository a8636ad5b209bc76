import math
import random

import pytest

from equator_app.report.figures import figure, gap_percent, how_often, money, percent, series


def number(text):
    return float(text.replace(",", "").rstrip("%"))


def test_a_proven_figure_is_never_rounded_into_a_stronger_claim():
    rng = random.Random(0)
    for _ in range(2000):
        value = rng.random() * 10.0 ** rng.randint(-20, 20)
        low, high = number(figure(value, math.floor)), number(figure(value, math.ceil))
        assert low <= value * (1 + 1e-9)
        assert high >= value * (1 - 1e-9)
        assert high - low <= 1.01e-3 * value


@pytest.mark.parametrize(
    ("shown", "text"),
    [
        (figure(0.1 + 0.2, math.ceil), "0.3"),
        (figure(3 - 1e-12, math.floor), "3"),
        (figure(3484764.3, math.ceil), "3,484,765"),
        (figure(-0.0), "0"),
        (money(99599.5), "99,599.50"),
        (money(0.001), "0.001"),
        (percent(0.99999), "over 99.9%"),
        (percent(0.99999, math.floor), "99.9%"),
        (percent(1e-5), "under 0.1%"),
        (money(0.1 + 0.2), "0.30"),
        (gap_percent(2e-6), "under 0.01%"),
        (gap_percent(0.03201), "3.3%"),
        (how_often(0.4, "shift"), "4 shifts in 10"),
        (how_often(0.998, "shift"), "over 99 shifts in 100"),
        (how_often(0.002, "shift"), "under 1 shift in 100"),
        (series(["a", "b", "c"], 2), "a, b and 1 more"),
        (series(["Quay, north", "b"], 5), "Quay, north; and b"),
    ],
)
def test_a_figure_reads_as_it_should(shown, text):
    assert shown == text
