"""From a request's body to a job that is valid, within the limits and ready to store."""

import hashlib
from collections.abc import Iterator
from typing import Any

import orjson

from equator.formats.text.compression import inflate
from equator.formats.text.decoding import load_json
from equator.job import parse_job
from equator.model.errors import InvalidInput, Problem
from equator_app.api.limits.summary import summarize
from equator_worker.settings import Settings
from equator_worker.store import layout
from equator_worker.store.jobs import Submission

# A stored body begins so, which lets its game be served without parsing.
GAME_START = b'{"game":'
_TINY_BYTES, _SMALL_BYTES = 32 << 10, 4 << 20

_LIST_LIMITS = {"edges": "max_edges", "targets": "max_targets"}
_NUMBER_LIMITS = {
    ("game", "resources"): "max_resources",
    ("game", "budget"): "max_resources",
    ("solver", "time_limit"): "max_time_limit",
    ("solver", "iterations"): "max_iterations",
    ("solver", "gradient_samples"): "max_gradient_samples",
    ("solver", "components"): "max_components",
    ("solver", "rounds"): "max_components",
    ("solver", "max_actions"): "max_components",
}


def admit(body: bytes, settings: Settings) -> tuple[Submission, bytes]:
    """The job's particulars and its packed body. Raises InvalidInput with what to change."""
    data = load_json(inflate(body, settings.max_body_bytes))
    del body
    if problems := list(_excesses(data, settings)):
        raise InvalidInput(problems)
    job = parse_job(data)
    kind, name, scoring = job.game.kind, job.name, job.plan is not None
    time_limit = job.solver.time_limit
    del job
    solver = data.get("solver") or {}
    if time_limit > settings.max_time_limit:
        # Only the default can be above the limit here.
        time_limit = settings.max_time_limit
        data["solver"] = solver = {**solver, "time_limit": time_limit}
    try:
        fields = data.pop("game")
        texts = {name: orjson.dumps(value) for name, value in fields.items()}
        game = orjson.dumps({name: orjson.Fragment(text) for name, text in texts.items()})
        stored = b"".join([GAME_START, game, b"," if data else b"", orjson.dumps(data)[1:]])
    except orjson.JSONEncodeError:
        raise InvalidInput.at("", "a whole number is too large; write an id as a string") from None
    size = len(stored)
    submission = Submission(
        kind=kind,
        name=name,
        solver=orjson.dumps(None if scoring else solver).decode(),
        summary=summarize(fields, texts, data),
        time_limit=time_limit,
        lane=layout.LANES[(size > _TINY_BYTES) + (size > _SMALL_BYTES)],
        game_bytes=len(game),
        fingerprint=hashlib.sha256(stored).hexdigest(),
    )
    return submission, layout.pack(stored)


def _excesses(data: Any, settings: Settings) -> Iterator[Problem]:
    """What is over a limit. This comes before validation, so it trusts nothing about shapes."""
    parts = _object(data)
    game, solver = _object(parts.get("game")), _object(parts.get("solver"))
    lists = [(f"/game/{name}", name, rows) for name, rows in game.items()]
    for pointer, name, rows in [*lists, ("/plan", "plan", parts.get("plan"))]:
        limit = _LIST_LIMITS.get(name, "max_rows")
        if isinstance(rows, list) and len(rows) > getattr(settings, limit):
            yield Problem(pointer, f"has {len(rows):,} entries, over {settings.limit(limit)}")
    for (part, name), limit in _NUMBER_LIMITS.items():
        value = (game if part == "game" else solver).get(name)
        if isinstance(value, int | float) and value > getattr(settings, limit):
            yield Problem(f"/{part}/{name}", f"is over {settings.limit(limit)}")
    if _nested_beyond(data, settings.max_nesting):
        yield Problem("", f"the JSON's nesting is deeper than {settings.limit('max_nesting')}")


def _object(value: Any) -> dict[str, Any]:
    return value if isinstance(value, dict) else {}


def _nested_beyond(data: Any, depth: int) -> bool:
    level = [[data]]
    for _ in range(depth + 1):
        level = [
            child
            for parent in level
            for child in (parent.values() if isinstance(parent, dict) else parent)
            if type(child) in (list, dict)
        ]
    return bool(level)
