"""Where a job is over a limit. This comes before validation, so it trusts nothing about shapes."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from equator.model.errors import Problem
from equator_worker.settings import Settings

_LIST_LIMITS = {"edges": "max_edges", "targets": "max_targets", "junctions": "max_junctions"}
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
_NOT_STRUCTURE = bytes(set(range(256)) - set(b'[]{}"'))
_PIECE = 1 << 20


def excesses(data: Any, settings: Settings) -> Iterator[Problem]:
    job = _object(data)
    game, curve = _object(job.get("game")), _object(job.get("curve"))
    counts = [
        (f"/game/{name}", len(_list(rows)), "entries", _LIST_LIMITS.get(name, "max_rows"))
        for name, rows in game.items()
    ]
    counts += [
        (f"/{n}", len(_list(job.get(n))), "entries", "max_rows") for n in ("plan", "current")
    ]
    counts.append(("/curve/at", len(_list(curve.get("at"))), "points", "max_curve_points"))
    for role in ("sources", "targets"):
        vertices = _vertices(_list(game.get(role)))
        counts.append((f"/game/{role}", vertices, "vertices in its areas", "max_area_vertices"))
    for pointer, count, things, limit in counts:
        if count > getattr(settings, limit):
            yield Problem(pointer, f"has {count:,} {things}, over {settings.limit(limit)}")

    numbers = [
        (f"/{part}/{name}", _object(job.get(part)).get(name), limit)
        for (part, name), limit in _NUMBER_LIMITS.items()
    ]
    if curve.get("over") != "max_cost":
        points = _list(curve.get("at"))[: settings.max_curve_points]
        numbers += [(f"/curve/at/{n}", at, "max_resources") for n, at in enumerate(points)]
    for pointer, value, limit in numbers:
        if isinstance(value, int | float) and value > getattr(settings, limit):
            yield Problem(pointer, f"is over {settings.limit(limit)}")


def _object(value: Any) -> dict[str, Any]:
    return value if isinstance(value, dict) else {}


def _list(value: Any) -> list[Any]:
    return value if isinstance(value, list) else []


def _vertices(places: list[Any]) -> int:
    """However a shape is wrapped, a vertex is a list that begins with a number."""
    count = 0
    unseen = [_object(place).get(name) for place in places for name in ("area", "outside")]
    while unseen:
        part = unseen.pop()
        if isinstance(part, dict):
            unseen += part.values()
        elif isinstance(part, list) and part and isinstance(part[0], int | float):
            count += 1
        else:
            unseen += _list(part)
    return count


def nesting(text: bytes) -> int:
    """The depth of valid JSON. Walking a million parsed rows would take ten times as long."""
    if b"\\" in text:
        text = text.replace(b"\\\\", b"").replace(b'\\"', b"")
    marks = text.translate(None, _NOT_STRUCTURE).replace(b'""', b"")
    marks = b"".join(marks.split(b'"')[::2])
    deepest = depth = 0
    for start in range(0, len(marks), _PIECE):
        # Of the four brackets, the two that open have the second bit set.
        steps = (np.frombuffer(marks[start : start + _PIECE], np.int8) & 2) - 1
        depths = depth + steps.cumsum(dtype=np.int64)
        deepest, depth = max(deepest, int(depths.max())), int(depths[-1])
    return deepest
