"""Robust randomized strategies, with proof of how good they are."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from equator.model.errors import InvalidInput, Stopped

if TYPE_CHECKING:
    from equator.games.custom.spec import CustomGame
    from equator.games.impact.spec import ImpactGame
    from equator.games.network.spec import NetworkGame
    from equator.games.reach.spec import BudgetGame, CoverageGame
    from equator.matroids.independence import graphic, transversal
    from equator.model.result import Progress
    from equator.solving import Solution, solve
    from equator.strategy import Strategy

__all__ = [
    "BudgetGame",
    "CoverageGame",
    "CustomGame",
    "ImpactGame",
    "InvalidInput",
    "NetworkGame",
    "Progress",
    "Solution",
    "Stopped",
    "Strategy",
    "graphic",
    "solve",
    "transversal",
]

# The engine takes a second to import, which the client and `--help` should not pay.
_HOMES = {
    "BudgetGame": "games.reach.spec",
    "CoverageGame": "games.reach.spec",
    "CustomGame": "games.custom.spec",
    "ImpactGame": "games.impact.spec",
    "NetworkGame": "games.network.spec",
    "Progress": "model.result",
    "Solution": "solving",
    "Strategy": "strategy",
    "graphic": "matroids.independence",
    "solve": "solving",
    "transversal": "matroids.independence",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'equator' has no attribute {name!r}")
    return getattr(import_module(f"equator.{_HOMES[name]}"), name)
