"""A job as it is put together, which remembers the flag or the files that each part came from."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from equator.formats import Imported
from equator.formats.export.posts import with_posts
from equator.formats.export.streets import Entry, StreetMap
from equator.formats.options import quoted, refusal
from equator.model.errors import InvalidInput, Problem
from equator_app.cli.flags import spelled
from equator_app.cli.inputs.items import Items
from equator_app.report.answer import WORDS

# As a clash of rules lists them.
_COUNTS = re.compile(r"(?<=[:;] )(resources|budget|max_cost)(?= \d)")
_ABOUT_ITEMS = re.compile(r"/(plan|current|game/(required|limits|resources|max_cost))|/game$")


@dataclass
class Draft:
    body: dict[str, Any]
    imported: Imported
    files: Sequence[str]
    origins: dict[str, str] = field(default_factory=dict)

    @property
    def game(self) -> dict[str, Any]:
        game: dict[str, Any] = self.body["game"]
        return game

    @property
    def notes(self) -> list[str]:
        return self.imported.notes

    @cached_property
    def items(self) -> Items:
        if self.game.get("kind") not in list(WORDS):
            raise refusal(self._files, f'the game needs a "kind": {", ".join(WORDS)}')
        return Items(self.game, self.imported.groups)

    def put(self, pointer: str, value: Any, origin: str) -> None:
        """Set a field, such as /game/tail."""
        *path, name = pointer.split("/")[1:]
        self._part(path)[name] = value
        self.origins[pointer] = origin

    def add(self, name: str, rows: Sequence[Any], origin: str) -> None:
        """Lengthen one of the game's lists."""
        before = self.game.get(name) or []
        if not isinstance(before, list):
            raise refusal(self._files, f'"{name}" should be a list')
        self.game[name] = [*before, *rows]
        added = [f"/game/{name}/{at}" for at in range(len(before), len(self.game[name]))]
        self.origins |= dict.fromkeys(added if before else [f"/game/{name}", *added], origin)

    def _part(self, path: list[str]) -> dict[str, Any]:
        part = self.body
        for name in path:
            part[name] = part.get(name) or {}
            part = part[name]
            if not isinstance(part, dict):
                raise refusal(self._files, f'"{name}" should be a JSON object')
        return part

    @property
    def _files(self) -> str:
        return ", ".join("stdin" if file == "-" else file for file in self.files)

    @contextmanager
    def blamed(self) -> Iterator[None]:
        """Turn the pointers of an error, ours or a service's, into flags and files."""
        try:
            yield
        except Exception as error:
            if not (problems := getattr(error, "problems", None)):
                raise
            raise InvalidInput(map(self._blame, problems)) from None

    def _blame(self, problem: Problem) -> Problem:
        pointer, detail = problem
        if not pointer:
            return problem
        parts = pointer.split("/")
        if self.game.get("kind") == "network" and _ABOUT_ITEMS.match(pointer):
            # The edges themselves may be among what is wrong.
            with suppress(AttributeError, LookupError, TypeError, InvalidInput):
                detail = with_posts(detail, StreetMap(self.game))
        detail = _COUNTS.sub(lambda match: spelled(match[1]), detail)
        starts = ("/".join(parts[:length]) for length in range(len(parts), 1, -1))
        origin = next((self.origins[start] for start in starts if start in self.origins), None)
        if origin and origin.startswith("--"):
            return Problem("", f"{origin}: {detail}")
        return Problem(
            "", f"{', '.join([origin or self._files, *self._trail(parts[1:])])}: {detail}"
        )

    def _trail(self, parts: list[str]) -> list[str]:
        """A pointer in words. A row goes by its name, as its number need not be the file's."""
        words: list[str] = []
        here: Any = self.body
        for part in (part.replace("~1", "/").replace("~0", "~") for part in parts):
            if isinstance(here, list) and part.isdecimal() and int(part) < len(here):
                here = here[int(part)]
                words.append(f"entry {int(part) + 1}{_known_as(here)}")
            else:
                here = here.get(part) if isinstance(here, dict) else None
                words += [] if part == "game" and len(parts) > 1 and not words else [part]
        return [re.sub(r", (entry \d)", r" \1", ", ".join(words))]


def _known_as(row: Entry | Sequence[Any] | Any) -> str:
    if isinstance(row, dict):
        keys = ("name", "id", "node", "from", "to", "channel", "customer", "action", "item")
        row = [row[key] for key in (*keys, "scenario", "sensor") if key in row]
    names = [name for name in row[:2] if isinstance(name, str)] if isinstance(row, list) else []
    return f" ({', '.join(map(quoted, names))})" if names else ""
