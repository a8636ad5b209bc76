"""The errors that callers are expected to catch."""

from collections.abc import Iterable
from typing import NamedTuple, Self


class Problem(NamedTuple):
    """One thing wrong with an input: where it is, as a JSON pointer, and what to change."""

    pointer: str
    detail: str

    def __str__(self) -> str:
        return f"{self.pointer.lstrip('/')}: {self.detail}" if self.pointer else self.detail


class InvalidInput(ValueError):
    """A job, game or file that cannot be used as it is."""

    def __init__(self, problems: Iterable[Problem]) -> None:
        self.problems = list(problems)
        super().__init__(self.problems)

    @classmethod
    def at(cls, pointer: str, detail: str) -> Self:
        return cls([Problem(pointer, detail)])

    def __str__(self) -> str:
        return "\n".join(map(str, self.problems))


class Stopped(Exception):
    """The solve was stopped before it had any strategy."""
