"""A job's settings in brief, from which a list can say how jobs differ."""

import zlib
from collections.abc import Mapping
from typing import Any

import orjson

_SHOWN_WHOLE = ("curve", "compare", "compare_tail")
_LONGEST_SETTING = 200


def summarize(game: Mapping[str, Any], texts: Mapping[str, bytes], rest: Mapping[str, Any]) -> str:
    """As JSON. `texts` has each of the game's fields as JSON, and `rest` the job's other fields."""
    settings = {name: rest[name] for name in _SHOWN_WHOLE if rest.get(name)}
    lists: dict[str, Any] = {}

    def is_long(name: str, value: Any, text: bytes) -> bool:
        if not isinstance(value, list) and len(text) <= _LONGEST_SETTING:
            return False
        count = len(value) if isinstance(value, list) else 1
        lists[name] = {"count": count, "digest": f"{zlib.crc32(text):08x}"}
        return True

    for name, value in game.items():
        if isinstance(value, dict) and "kind" in value:
            settings[name] = {
                key: part
                for key, part in value.items()
                if not is_long(f"{name}.{key}", part, orjson.dumps(part))
            }
        elif name != "kind" and not is_long(name, value, texts[name]):
            settings[name] = value
    for name in ("plan", "current"):
        if rest.get(name):
            is_long(name, rest[name], orjson.dumps(rest[name]))
    return orjson.dumps({"settings": settings, "lists": lists}).decode()
