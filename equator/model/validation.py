"""Turning what is wrong with a job into messages that say what to change."""

import difflib
import json
import unicodedata
from collections.abc import Collection, Iterable, Iterator, Sequence
from itertools import islice
from typing import Any, get_args, get_type_hints

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from equator.model.errors import InvalidInput, Problem
from equator.model.fields import wire_name

MOST_PROBLEMS = 20
MOST_COMPARED = 20_000


def quoted(value: object) -> str:
    """A user's value as it may appear in a message: short, and with no control characters."""
    try:
        text = json.dumps(value, ensure_ascii=False)
    except (TypeError, ValueError):
        text = f"a {type(value).__name__}"
    text = text.encode(errors="backslashreplace").decode()
    return text if len(text) <= 80 else text[:77] + "..."


def suggestion(name: str, known: Iterable[str], cutoff: float = 0.6) -> str:
    folded = {other[:80].casefold().strip(): other for other in islice(known, MOST_COMPARED)}
    near = difflib.get_close_matches(name[:80].casefold().strip(), folded, n=1, cutoff=cutoff)
    return f"; did you mean {quoted(folded[near[0]])}?" if near else ""


def pointer_to(*parts: object) -> str:
    texts = (str(part).encode(errors="backslashreplace").decode() for part in parts)
    return "".join("/" + text.replace("~", "~0").replace("/", "~1") for text in texts)


def explain(error: ValidationError, model: type[BaseModel]) -> InvalidInput:
    details = error.errors(include_url=False)[:MOST_PROBLEMS]
    # A misspelt field is also a missing one, and the misspelling is the message that helps.
    details.sort(key=lambda detail: detail["type"] != "extra_forbidden")
    return InvalidInput(_problem(detail, model) for detail in details)


def _problem(error: ErrorDetails, model: type[BaseModel]) -> Problem:
    path, owner = _follow(model, error["loc"])
    kind, context, given = error["type"], error.get("ctx", {}), error["input"]
    names = list(_fields(owner))
    if kind == "extra_forbidden":
        hint = suggestion(str(path[-1]), names, 0.4) or f"; the fields are {', '.join(names)}"
        detail = f"unknown field {quoted(path[-1])}{hint}"
    elif kind == "missing":
        name = names[path.pop()] if isinstance(path[-1], int) else path[-1]
        detail = f"{quoted(name)} is required"
    elif kind.startswith("union_tag"):
        path.append("kind")
        tags = context.get("expected_tags", "")
        detail = '"kind" is required'
        if tags:
            hint = suggestion(str(context["tag"]), tags.replace("'", "").split(", "))
            detail = f"should be one of {tags}, not {quoted(context['tag'])}{hint}"
    elif kind == "too_short" and context["min_length"] == 1:
        detail = "is empty; give at least one"
    elif kind in {"model_type", "model_attributes_type", "dict_type"}:
        detail = "should be a JSON object"
    elif kind == "named_tuple_type":
        detail = "a row should be an array or an object"
    else:
        detail = error["msg"].removeprefix("Input ").removeprefix("Value error, ")
        if kind == "less_than_equal":
            detail = f"should be at most {context['le']:g}"
        if isinstance(given, str | int | float | None):
            detail += f", not {quoted(given)}"
    return Problem(pointer_to(*path), detail)


def _follow(model: Any, location: Sequence[str | int]) -> tuple[list[Any], Any]:
    """The location without pydantic's union tags, and the model or row that its end is in."""
    path: list[Any] = []
    owner, choices = model, [model]
    for part in location:
        if len(choices) > 1 and (tagged := [c for c in choices if _tag(c) == part]):
            choices = tagged
            continue
        path.append(part)
        if isinstance(part, str) or len(path) == len(location) or not isinstance(path[-2], str):
            owner = choices[0] if choices else owner
        if isinstance(part, str):
            choices = list(_structures(_fields(owner).get(part)))
    return path, owner


def _is_model(annotation: Any) -> bool:
    return isinstance(annotation, type) and issubclass(annotation, BaseModel)


def _fields(structure: Any) -> dict[str, Any]:
    if _is_model(structure):
        return {name: field.annotation for name, field in structure.model_fields.items()}
    return {wire_name(name): hint for name, hint in get_type_hints(structure).items()}


def _tag(structure: Any) -> object:
    return next(iter(get_args(_fields(structure).get("kind"))), None)


def _structures(annotation: Any) -> Iterator[Any]:
    """The models and rows that an annotation mentions."""
    if _is_model(annotation) or (isinstance(annotation, type) and issubclass(annotation, tuple)):
        yield annotation
    else:
        for argument in get_args(annotation):
            yield from _structures(argument)


def look_alikes(ids: Collection[str], noun: str) -> list[str]:
    """A warning if ids differ only in case, spacing or Unicode form, which is usually a slip."""
    first: dict[str, str] = {}
    for name in ids:
        plain = name.isascii() and name.isdigit()
        folded = name if plain else "".join(unicodedata.normalize("NFKC", name).casefold().split())
        if (other := first.setdefault(folded, name)) != name:
            return [
                f"{quoted(other)} and {quoted(name)} look alike, but count as different {noun}s"
            ]
    return []


def listing(noun: str, names: Sequence[str], most: int = 5) -> str:
    """'node "a"', or 'nodes "a", "b" and 3 more'."""
    more = f" and {len(names) - most:,} more" if len(names) > most else ""
    return f"{noun}{'s' * (len(names) > 1)} {', '.join(map(quoted, names[:most]))}{more}"
