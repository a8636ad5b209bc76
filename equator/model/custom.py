"""How a user describes a game of their own."""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Any

Objective = Callable[[frozenset[Any]], float]
Oracle = Callable[[list[tuple[float, frozenset[Any]]]], Objective]


@dataclass(frozen=True)
class CustomGame:
    """Pick a set of `items` to maximize the worst of some monotone submodular functions.

    Give either `objectives`, the functions, or `oracle`, which takes a list of
    (probability, set) and returns the function whose expected value on them is least. A function
    takes a frozenset of items. It may have a method `gradient(marginals)`, from and to a mapping
    of items to numbers, for its multilinear extension; without one, gradients are sampled.

    Feasible sets have at most `resources` items and pass the matroid's `independent` test.
    Pass `exact=False` if the oracle may miss the worst function, or if the functions are
    themselves estimates: the result is then marked `estimated`.
    """

    items: Sequence[Hashable]
    _: KW_ONLY
    objectives: Sequence[Objective] = ()
    oracle: Oracle | None = None
    resources: int | None = None
    independent: Callable[[frozenset[Any]], bool] | None = None
    exact: bool = True
