"""Where users' rows become arrays, and their ids indices."""

from collections.abc import Mapping, Sequence
from itertools import count
from typing import Any, NamedTuple

import numpy as np

from equator.model.columns import column
from equator.model.errors import InvalidInput
from equator.model.validation import quoted, suggestion
from equator.numerics.arrays import Floats, Ints, floats, ints


def filled(rows: Sequence[Any], name: str, default: float = np.nan) -> Floats:
    """A field of every row as a number, with the default where a row leaves it out."""
    cells = column(rows, name)
    if cells is None:
        return np.full(len(rows), float(default))
    numbers = floats(cells)
    return np.where(np.isnan(numbers), float(default), numbers)


class Numbered(NamedTuple):
    """A column of ids: each once, in order of first appearance, and each row's place in those."""

    ids: list[str]
    codes: Ints

    @classmethod
    def of(cls, rows: Sequence[Any], name: str) -> "Numbered":
        cells, firsts = column(rows, name) or (), dict[Any, int]()
        first = np.fromiter(map(firsts.setdefault, cells, count()), np.int64, len(cells))
        return cls(list(map(str, firsts)), (np.cumsum(first == np.arange(len(cells))) - 1)[first])

    def look_up(self, index: Mapping[str, int], pointer: str, missing: str) -> Ints:
        """Each row's position in `index`. An error points to the first row of an unknown id."""
        for code, name in enumerate(self.ids):
            if name not in index:
                pointer = pointer.replace("{}", str(np.argmax(self.codes == code)))
                break
        return look_up(self.ids, index, pointer, missing)[self.codes]


def index_ids(ids: Sequence[str], pointer: str) -> dict[str, int]:
    """Each id's position. `pointer` holds {} where the position of a repeated one goes."""
    index = dict(zip(ids, range(len(ids)), strict=True))
    if len(index) < len(ids):
        first: dict[str, int] = {}
        for position, name in enumerate(ids):
            if first.setdefault(name, position) != position:
                detail = f"the id {quoted(name)} is already used at position {first[name]}"
                raise InvalidInput.at(pointer.format(position), f"{detail}; ids must differ")
    return index


def look_up(ids: Sequence[str], index: Mapping[str, int], pointer: str, missing: str) -> Ints:
    """The positions of known ids. `missing` says what an unknown one is: "is in no edge"."""
    try:
        return ints([index[name] for name in ids])
    except KeyError as error:
        name = error.args[0]
        detail = f"{quoted(name)} {missing}{suggestion(name, index)}"
        raise InvalidInput.at(pointer.replace("{}", str(ids.index(name))), detail) from None


def refuse_repeated_pairs(first: Ints, second: Ints, pointer: str, pair: str) -> None:
    keys = first * (int(second.max(initial=0)) + 1) + second
    order = np.argsort(keys, kind="stable")
    repeats = np.flatnonzero(np.diff(keys[order]) == 0)
    if len(repeats):
        earlier, later = order[repeats[0]], order[repeats[0] + 1]
        detail = f"this {pair} are already in row {earlier}; keep one row for the pair"
        raise InvalidInput.at(f"{pointer}/{later}", detail)
