"""How many of something each key may have going at once, in this process."""

from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager

from equator_app.api.problems import Refusal
from equator_worker.settings import Settings


class Quota:
    def __init__(self, settings: Settings, limit: str, things: str) -> None:
        self._most: int = getattr(settings, limit)
        self._refusal = f"This key's {things} have reached {settings.limit(limit)}."
        self._open: Counter[str] = Counter()

    @contextmanager
    def held(self, owner: str) -> Iterator[None]:
        if self._open[owner] >= self._most:
            raise Refusal(429, self._refusal)
        self._open[owner] += 1
        try:
            yield
        finally:
            self._open[owner] -= 1
