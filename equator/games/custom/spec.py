"""How a user describes a game of their own."""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import KW_ONLY, dataclass
from functools import lru_cache
from numbers import Integral
from typing import Any

from equator.games.custom.game import Functions
from equator.games.custom.objectives import Objective, Objectives, Oracle
from equator.matroids.independence import Tested
from equator.model.errors import InvalidInput
from equator.model.validation import index_ids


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

    def build(self) -> Functions:
        items, test, most = list(self.items), self.independent, self.resources
        if not items:
            raise InvalidInput.at("/items", "is empty; give at least one")
        ids = list(index_ids([str(item) for item in items], "/items/{}"))
        if bool(self.objectives) == (self.oracle is not None):
            raise InvalidInput.at("/objectives", "give either objectives or an oracle")
        if most is None and test is None:
            raise InvalidInput.at("/resources", "give resources, an independence test, or both")
        if most is not None and (not isinstance(most, Integral) or most < 0):
            raise InvalidInput.at("/resources", "should be a whole number, at least 0")

        @lru_cache(maxsize=100_000)
        def passes(chosen: frozenset[int]) -> bool:
            return test is None or bool(test(frozenset(items[at] for at in chosen)))

        matroid = Tested(len(items), passes, len(items) if most is None else most)
        return Functions(Objectives(items, self.objectives, self.oracle), matroid, ids, self.exact)
