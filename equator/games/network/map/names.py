"""Users' ids for a map's nodes and edges, made into text only when they are asked for."""

import re
import unicodedata
from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import chain, count
from typing import Any

import numpy as np

from equator.model.validation import look_alikes
from equator.numerics.arrays import Ints

_WHOLE = re.compile(r"0|-?[1-9][0-9]{0,4000}")


class Names(Sequence[str]):
    def __init__(
        self, size: int, name: Callable[[int], str], every: Callable[[], list[str]]
    ) -> None:
        self._size, self._name, self._every = size, name, every

    def __len__(self) -> int:
        return self._size

    def __getitem__(self, at: Any) -> Any:
        return self._every()[at] if isinstance(at, slice) else self._name(range(self._size)[at])

    def __iter__(self) -> Iterator[str]:
        return iter(self._every())


class Coded(Sequence[Any]):
    """A column of ids that have been numbered already."""

    def __init__(self, ids: list[Any], codes: Ints) -> None:
        self.ids, self.codes = ids, codes

    def __len__(self) -> int:
        return len(self.codes)

    def __getitem__(self, at: Any) -> Any:
        return self.ids[self.codes[at]]


class Numbering(Mapping[str, int]):
    """Numbers a map's nodes in order of first appearance. `columns` are the three, numbered."""

    def __init__(self, listed: Sequence[Any], tails: Sequence[Any], heads: Sequence[Any]) -> None:
        """Each column is all integers, or all text."""
        self._firsts: dict[Any, int] = {}
        if isinstance(tails, Coded) and isinstance(heads, Coded):
            self._firsts.update(zip(tails.ids, count()))
            self._numbers = np.arange(len(tails.ids))
            self.columns: list[Ints] = [np.arange(len(listed)), tails.codes, heads.codes]
        else:
            columns = [listed, tails, heads]
            if len({type(ids[0]) for ids in columns if ids}) > 1:
                columns = [list(map(str, ids)) for ids in columns]
            # One pass over the ids, which gives each the position where it first came.
            firsts = np.fromiter(map(self._firsts.setdefault, chain(*columns), count()), np.int64)
            self._numbers = np.cumsum(firsts == np.arange(len(firsts))) - 1
            self.columns = np.split(self._numbers[firsts], [len(listed), len(listed) + len(tails)])
        self.ids = list(self._firsts)
        self._whole = type(self.ids[0]) is int

    def __len__(self) -> int:
        return len(self.ids)

    def __iter__(self) -> Iterator[str]:
        return map(str, self.ids)

    def __getitem__(self, name: str) -> int:
        first = self._firsts.get(int(name) if self._whole and _WHOLE.fullmatch(name) else name)
        if first is None:
            raise KeyError(name)
        return int(self._numbers[first])

    def name(self, number: int) -> str:
        return str(self.ids[number])

    def look_alikes(self, noun: str) -> list[str]:
        """Folding all of the ids as one text rules most maps out many times as quickly."""
        if self._whole:
            return []
        text = "\0".join(self.ids)
        folded = "".join(unicodedata.normalize("NFKC", text).casefold().split())
        distinct = (
            folded == text or len(set(folded.split("\0"))) == len(self) == text.count("\0") + 1
        )
        return [] if distinct else look_alikes(self.ids, noun)
