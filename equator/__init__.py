"""Robust randomized strategies, with proof of how good they are."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from equator.model.errors import InvalidInput, Stopped

if TYPE_CHECKING:
    from equator.actions.independence import graphic, transversal
    from equator.model.custom import CustomGame
    from equator.model.impact import ImpactGame
    from equator.model.network import NetworkGame
    from equator.model.reach import BudgetGame, CoverageGame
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
    "BudgetGame": "model.reach",
    "CoverageGame": "model.reach",
    "CustomGame": "model.custom",
    "ImpactGame": "model.impact",
    "NetworkGame": "model.network",
    "Progress": "model.result",
    "Solution": "solving",
    "Strategy": "strategy",
    "graphic": "actions.independence",
    "solve": "solving",
    "transversal": "actions.independence",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'equator' has no attribute {name!r}")
    return getattr(import_module(f"equator.{_HOMES[name]}"), name)
