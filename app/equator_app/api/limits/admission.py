"""From a request's body to a job that is valid, within the limits and ready to store."""

import hashlib
from concurrent.futures import ThreadPoolExecutor
from typing import Any, NamedTuple

import orjson

from equator.formats.text.compression import inflate
from equator.formats.text.decoding import load_json
from equator.job import parse_job
from equator.model.errors import InvalidInput
from equator.model.options import SolverOptions
from equator_app.api.limits.excesses import excesses, nesting
from equator_app.api.limits.summary import summarize
from equator_worker import handover
from equator_worker.settings import Settings
from equator_worker.store import layout
from equator_worker.store.jobs import Submission

# A stored body begins so, which lets its game be served without parsing.
GAME_START = b'{"game":'
_TINY_BYTES, _SMALL_BYTES = 32 << 10, 4 << 20


class _Written(NamedTuple):
    """A job as it is stored. The same job gives the same text, however it was spaced."""

    text: bytes
    game_bytes: int
    summary: str


def admit(body: bytes, settings: Settings) -> tuple[Submission, bytes]:
    """The job's particulars, and any handover followed by its packed body. Raises InvalidInput."""
    data = load_json(inflate(body, settings.max_body_bytes))
    del body
    if problems := list(excesses(data, settings)):
        raise InvalidInput(problems)
    written = _written(data, settings)
    if len(written.text) > _SMALL_BYTES:
        # Packing and hashing leave the interpreter free, so they can share the checking's time.
        with ThreadPoolExecutor(1) as other_core:
            sealing = other_core.submit(_sealed, written.text)
            job = parse_job(data)
        packed, fingerprint = sealing.result()
    else:
        job, (packed, fingerprint) = parse_job(data), _sealed(written.text)
    game = job.take_game()
    if data["game"].get("max_cost") and game.actions.budget > settings.max_resources:
        detail = f"buys more units than {settings.limit('max_resources')}; also limit their number"
        raise InvalidInput.at("/game/max_cost", detail)
    size = len(written.text)
    arrays = handover.write(data, game) if size > _SMALL_BYTES else b""
    submission = Submission(
        kind=job.game.kind,
        name=job.name,
        solver=orjson.dumps(None if job.plan else data.get("solver") or {}).decode(),
        summary=written.summary,
        time_limit=job.solver.time_limit,
        lane=layout.LANES[(size > _TINY_BYTES) + (size > _SMALL_BYTES)],
        game_bytes=written.game_bytes,
        fingerprint=fingerprint,
        handover_bytes=len(arrays),
    )
    return submission, arrays + packed


def _written(data: Any, settings: Settings) -> _Written:
    too_deep = f"the JSON's nesting is deeper than {settings.limit('max_nesting')}"
    if not (isinstance(data, dict) and isinstance(fields := data.get("game"), dict)):
        parse_job(data)
        raise InvalidInput.at("/game", "should be an object")
    solver = data.get("solver", {})
    if isinstance(solver, dict) and SolverOptions().time_limit > settings.max_time_limit:
        data["solver"] = solver | {"time_limit": solver.get("time_limit", settings.max_time_limit)}
    rest = {name: value for name, value in data.items() if name != "game"}
    try:
        texts = {name: orjson.dumps(value) for name, value in fields.items()}
        game = orjson.dumps({name: orjson.Fragment(text) for name, text in texts.items()})
        text = b"".join([GAME_START, game, b"," if rest else b"", orjson.dumps(rest)[1:]])
    except orjson.JSONEncodeError as error:
        if "Recursion" in str(error):
            raise InvalidInput.at("", too_deep) from None
        parse_job(data)
        raise InvalidInput.at("", "a whole number is too large; write an id as a string") from None
    if nesting(text) > settings.max_nesting:
        raise InvalidInput.at("", too_deep)
    return _Written(text, len(game), summarize(fields, texts, rest))


def _sealed(text: bytes) -> tuple[bytes, str]:
    return layout.pack(text), hashlib.sha256(text).hexdigest()
