"""From a user's own game to the engine's, checked."""

from functools import lru_cache
from numbers import Integral

from equator.actions.independence import Tested
from equator.games.custom.game import Functions
from equator.games.custom.objectives import Objectives
from equator.model.custom import CustomGame
from equator.model.errors import InvalidInput
from equator.numerics.indexing import index_ids


def build_custom(spec: CustomGame) -> Functions:
    items, test, most = list(spec.items), spec.independent, spec.resources
    if not items:
        raise InvalidInput.at("/items", "is empty; give at least one")
    ids = list(index_ids([str(item) for item in items], "/items/{}"))
    if bool(spec.objectives) == (spec.oracle is not None):
        raise InvalidInput.at("/objectives", "give either objectives or an oracle")
    if most is None and test is None:
        raise InvalidInput.at("/resources", "give resources, an independence test, or both")
    if most is not None and (not isinstance(most, Integral) or most < 0):
        raise InvalidInput.at("/resources", "should be a whole number, at least 0")

    @lru_cache(maxsize=100_000)
    def passes(chosen: frozenset[int]) -> bool:
        return test is None or bool(test(frozenset(items[at] for at in chosen)))

    matroid = Tested(len(items), passes, len(items) if most is None else most)
    return Functions(Objectives(items, spec.objectives, spec.oracle), matroid, ids, spec.exact)
