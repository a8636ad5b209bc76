"""The bundled examples: one job body for each kind of game. examples/generate.py writes them."""

import json
from pathlib import Path
from typing import Any

_NAMES = ("river-town", "media-plan", "wildfire-watch", "water-sensors")


def names() -> list[str]:
    """The examples, in the order in which they are shown."""
    return list(_NAMES)


def load(name: str) -> dict[str, Any]:
    """An example's job body, ready to submit. Raises KeyError for a name that is not bundled."""
    if name not in _NAMES:
        raise KeyError(name)
    job: dict[str, Any] = json.loads(Path(__file__).with_name(f"{name}.json").read_bytes())
    return job
