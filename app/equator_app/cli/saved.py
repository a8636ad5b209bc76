"""An answer that `equator solve --output` saved, or a strategy from a service."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from equator.formats.options import refusal
from equator.formats.text.decoding import load_json
from equator.strategy import Strategy


def load_saved(file: str, needs_map: bool) -> tuple[Strategy, Mapping[str, Any]]:
    """The strategy and its job, whose game is empty if the file has none."""
    data = Path(file).read_bytes()
    try:
        saved = load_json(data)
        strategy = Strategy.from_json(saved.get("strategy", saved))
        job = {"game": {}, **saved.get("job", {})}
    except (AttributeError, LookupError, TypeError, ValueError) as error:
        cause = f"this is no strategy that `equator solve --output` or a service saved ({error})"
        raise refusal(file, cause) from None
    if needs_map and not job["game"]:
        raise refusal(
            file, "this strategy was saved without its map; use `equator solve --samples`"
        )
    return strategy, job
