"""Tiny games that between them run every compiled kernel."""

from collections.abc import Callable
from itertools import combinations
from typing import Any

_ROADS = [["s", "a"]] * 3 + [["a", "t"], ["a", "u"], ["a", "u"], ["u", "v"]]
_NETWORK = {
    "kind": "network",
    "edges": _ROADS,
    "sources": ["s"],
    "targets": [["t", 2], ["u", 1], ["v", 1]],
    "resources": 2,
}
# Prices call for whole turns, and misses for the attacker's other search.
_STREETS = _NETWORK | {"resources": None, "costs": [[0, 1.6]], "max_cost": 2.5, "detection": 0.8}
_REACH = [[a, b, 0.2 + 0.1 * ((a + 2 * b) % 5)] for a in range(5) for b in range(5) if (a + b) % 3]
_BUDGET = {
    "kind": "budget",
    "reach": _REACH,
    "budget": 3,
    "uncertainty": {"kind": "d_norm", "gamma": 2},
}
_SHORTFALL = _BUDGET | {"costs": [[0, 1.5]], "max_cost": 3, "limits": [{"items": [1], "min": 1}]}
_SHORTFALL["uncertainty"] = {"kind": "shortfall", "gamma": 2, "drop": 0.5}
_IMPACT = {
    "kind": "impact",
    "impacts": [[f"{a}{b}", end, 0] for a, b in combinations(range(4), 2) for end in (a, b)],
    "scenarios": [[f"{a}{b}", 1 + a / 10] for a, b in combinations(range(4), 2)],
    "resources": 2,
}
# Fixed plans are searched for only where there are too many to list.
_RING = [[(a + b * b) % 17, a, b] for a in range(17) for b in range(1, 5)]
_SITES: dict[str, Any] = {
    "kind": "impact",
    "impacts": _RING,
    "scenarios": [[a, 9] for a in range(17)],
}
_CHANCES = {"kind": "coverage", "covers": [[a, b, c / 4] for a, b, c in _RING]}


def exercise_kernels(solve: Callable[..., Any]) -> None:
    for game in _SITES, _SITES | {"objective": "mean"}, _CHANCES:
        solve(game | {"resources": 6}, max_actions=1, gap=0, time_limit=3600)
    solve(_SHORTFALL, max_actions=1, gap=0, time_limit=3600)
    for method in "double_oracle", "auto":
        solve(_STREETS, method=method, gap=0, time_limit=3600)
    solve(_SHORTFALL, gap=0, time_limit=3600)
    for game in _NETWORK, _BUDGET, _IMPACT:
        for method in "equator", "double_oracle", "auto":
            solve(game, method=method, gap=0, time_limit=3600, iterations=4).sample()
