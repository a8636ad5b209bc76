"""Games defined by Python functions, on any matroid."""

import random
import re
from collections import Counter
from itertools import combinations, permutations
from pathlib import Path

import networkx as nx
import numpy as np
import pytest

import equator
from equator.actions import independence
from equator.actions.mixture import Component, Mixture
from tests import referee

ITEMS = list("abcdefg")


def random_parts(seed):
    rng = random.Random(seed)

    def concave():
        weights = {item: rng.choice([0, 0, 1, 2, 5]) for item in ITEMS}
        return lambda chosen: sum(weights[item] for item in chosen) ** 0.5

    ends = {item: (rng.randrange(4), rng.randrange(4)) for item in ITEMS}
    slots = {item: rng.sample(range(3), rng.randint(0, 2)) for item in ITEMS}
    tests = [
        (None, lambda chosen: len(chosen) <= 2),
        (
            equator.graphic(ends),
            lambda chosen: not chosen or nx.is_forest(nx.MultiGraph([ends[i] for i in chosen])),
        ),
        (
            equator.transversal(slots),
            lambda chosen: any(
                all(slot in slots[item] for item, slot in zip(chosen, given, strict=True))
                for given in permutations(range(3), len(chosen))
            ),
        ),
    ]
    shipped, plain = tests[seed % 3]
    rules = {"resources": 2} if shipped is None else {"independent": shipped}
    sets = [frozenset(c) for size in range(5) for c in combinations(ITEMS, size) if plain(c)]
    return [concave() for _ in range(4)], rules, sets


def optimum(functions, sets):
    """As a game of listed scenarios, with a sensor for each set."""
    rows = [
        [f, str(sorted(s)), 9 - function(s)] for f, function in enumerate(functions) for s in sets
    ]
    game = {"kind": "impact", "impacts": rows, "resources": 1}
    return 9 - referee.optimum(game | {"scenarios": [[f, 9] for f in range(len(functions))]})


def served(solution):
    data = solution.strategy.to_json()
    return [
        (part["probability"], frozenset(data["items"][at]["id"] for at in part["items"]))
        for part in data["components"]
    ]


def worst_of(functions):
    return lambda plan: min(functions, key=lambda f: sum(p * f(chosen) for p, chosen in plan))


@pytest.mark.parametrize("seed", range(9))
@pytest.mark.parametrize("method", ["auto", "equator"])
@pytest.mark.parametrize("listed", [True, False])
def test_a_custom_game_is_solved_with_proofs(seed, method, listed):
    functions, rules, sets = random_parts(seed)
    adversary = {"objectives": functions} if listed else {"oracle": worst_of(functions)}
    solution = equator.solve(equator.CustomGame(ITEMS, **adversary, **rules), method=method)
    plan, best = served(solution), optimum(functions, sets)
    assert all(chosen in sets for _, chosen in plan)
    assert solution.value == pytest.approx(min(sum(p * f(c) for p, c in plan) for f in functions))
    assert solution.value - 1e-7 <= best <= solution.bound + 1e-7
    assert solution.gap <= 0.001 if method == "auto" else solution.value >= 0.8 * best
    assert not solution.estimated


@pytest.mark.parametrize("seed", range(3))
def test_custom_games_have_fixed_plans_and_large_sets_too(seed):
    functions, rules, sets = random_parts(seed)
    game = equator.CustomGame(ITEMS, objectives=functions, **rules)
    fixed = max(min(f(chosen) for f in functions) for chosen in sets)
    assert equator.solve(game, max_actions=1).value == pytest.approx(fixed)
    for method in "bicriteria", "saturate":
        solution = equator.solve(game, method=method)
        [(_, chosen)] = served(solution)
        assert solution.units == len(chosen)
        assert solution.value == min(f(chosen) for f in functions) >= 0.99 * fixed


def test_swap_rounding_on_a_graphic_matroid_keeps_trees_and_marginals():
    ends = dict(enumerate(combinations(range(4), 2)))
    matroid, rng = independence.Tested(6, equator.graphic(ends), 6), np.random.default_rng(0)
    bases = Mixture.of(map(Component.of, [[0, 1, 2], [2, 4, 5], [0, 3, 5]]), [0.5, 0.3, 0.2])
    drawn = [tuple(matroid.swap_round(bases, rng).items) for _ in range(2000)]
    assert all(nx.is_tree(nx.Graph([ends[at] for at in tree])) for tree in set(drawn))
    assert len(set(drawn)) > 3
    counts = Counter(item for tree in drawn for item in tree)
    assert [counts[at] / 2000 for at in range(6)] == pytest.approx(bases.marginals(6), abs=0.045)


def test_a_closed_form_gradient_is_used():
    asked = []

    class Holds:
        def __init__(self, item):
            self.item = item

        def __call__(self, chosen):
            return float(self.item in chosen)

        def gradient(self, marginals):
            asked.append(marginals)
            return {self.item: 1.0}

    game = equator.CustomGame("ab", objectives=[Holds("a"), Holds("b")], resources=1)
    assert equator.solve(game, method="equator").value > 0.4
    assert set(asked[0]) == {"a", "b"}


def test_an_approximate_oracle_marks_the_value():
    game = equator.CustomGame(ITEMS, oracle=lambda plan: len, resources=2, exact=False)
    solution = equator.solve(game)
    assert solution.estimated
    assert "estimate" in solution.warnings[0]


@pytest.mark.parametrize(
    ("parts", "words"),
    [
        ({"objectives": [lambda s: len(s) ** 2], "resources": 3}, "not submodular"),
        ({"objectives": [lambda s: -len(s)], "resources": 3}, "not monotone"),
        ({"objectives": [lambda s: float("nan")], "resources": 1}, "finite"),
        ({"resources": 1}, "objectives or an oracle"),
        ({"objectives": [len]}, "resources, an independence test"),
    ],
)
def test_a_broken_promise_is_an_error_rather_than_a_false_proof(parts, words):
    with pytest.raises(equator.InvalidInput, match=words):
        equator.solve(equator.CustomGame(ITEMS, **parts))


def test_the_examples_in_the_docs_print_what_they_say(capsys):
    page = (Path(__file__).parents[2] / "docs/python.md").read_text()
    examples = re.findall(r"```python\n(.*?)```\n\n```text\n(.*?)```", page, re.DOTALL)
    assert len(examples) >= 2
    for code, printed in examples:
        exec(code, {})
        assert capsys.readouterr().out == printed
