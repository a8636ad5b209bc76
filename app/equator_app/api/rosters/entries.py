"""A roster's entries: drawn, stored and shown. These run in the API or, when big, in a fork.

An entry is stored as {"order", "teams", "draws"}, the last draw being the one in force. A draw
gives its items by their position in the strategy, and their teams by position in "teams".
"""

import random
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import UTC, datetime
from itertools import pairwise
from typing import Any

import orjson

from equator.formats.export.rosters import ROSTER_TYPES, roster_file
from equator.strategy import Action, Strategy
from equator_app.api.schemas import timestamp
from equator_worker.store.layout import unpack
from equator_worker.store.rosters import Slot

MEDIA_TYPES = {"json": "application/json", **ROSTER_TYPES}
Stored = Mapping[Slot, bytes]


def draw(
    _: bytes, strategy: Strategy, slots: Sequence[Slot], shifts: Sequence[str], teams: Sequence[str]
) -> tuple[Stored, bytes]:
    """A new entry for each slot."""
    now = timestamp(datetime.now(UTC))
    return {
        slot: orjson.dumps(
            {
                "order": [now, shifts.index(slot.shift) if slot.shift else 0],
                "teams": teams,
                "draws": [_dealt(action, len(teams), now)],
            }
        )
        for slot, action in zip(slots, strategy.draw(len(slots)), strict=True)
    }, b""


def redraw(
    _: bytes, strategy: Strategy, stored: bytes, reason: str, token: str
) -> tuple[bytes, bytes]:
    entry = orjson.loads(stored)
    fresh = _dealt(strategy.draw()[0], len(entry["teams"]), timestamp(datetime.now(UTC)))
    entry["draws"].append({**fresh, "reason": reason, "token": token})
    return orjson.dumps(entry), b""


def tokens(stored: bytes) -> list[str]:
    """What tells apart the requests that have redrawn an entry."""
    return [later["token"] for later in orjson.loads(stored)["draws"][1:]]


def _dealt(action: Action, teams: int, now: str) -> dict[str, Any]:
    """Who goes where is drawn too, so that following one team shows nothing of the plan."""
    source, posts = random.SystemRandom(), len(action.items)
    dealt: list[int] = []
    if teams:
        dealt = [*range(teams)] * (posts // teams) + source.sample(range(teams), posts % teams)
        source.shuffle(dealt)
    return {"at": now, "items": action.items, "units": action.units, "teams": dealt}


@dataclass(frozen=True)
class Showing:
    """Entries to answer with, and the teams that the caller named."""

    entries: Stored
    format: str = "json"
    teams: Sequence[str] = ()
    warnings: Sequence[str] = ()
    job_id: str = ""


def show(body: bytes, strategy: Strategy, showing: Showing) -> tuple[None, bytes]:
    """`body` is the job's, packed; for JSON it may be empty."""
    kept = [(slot, orjson.loads(stored)) for slot, stored in showing.entries.items()]
    kept.sort(key=lambda pair: (pair[0].date, pair[1]["order"]))
    roster = [_shown(slot, entry, strategy.items) for slot, entry in kept]
    if showing.format != "json":
        job = orjson.loads(unpack(body))
        return None, roster_file(
            roster, job["game"], job.get("name"), showing.format, key=showing.job_id
        )
    warnings = list(showing.warnings)
    others = [slot for slot, entry in kept if set(entry["teams"]) != set(showing.teams)]
    if showing.teams and others:
        warnings.append(
            f"Entries that were drawn earlier keep the teams that they had, or none: "
            f"{len(others):,} of these, the first on {others[0].date}."
        )
    return None, orjson.dumps({"roster": roster} | ({"warnings": warnings} if warnings else {}))


def _shown(slot: Slot, entry: dict[str, Any], items: Sequence[dict[str, Any]]) -> dict[str, Any]:
    def spelled_out(drawn: dict[str, Any]) -> dict[str, Any]:
        teams = [entry["teams"][at] for at in drawn["teams"]] or [None] * len(drawn["items"])
        posts = zip(drawn["items"], drawn["units"], teams, strict=True)
        action = [{**items[at], "units": units, "team": team} for at, units, team in posts]
        return {"drawn_at": drawn["at"], "action": action}

    draws = entry["draws"]
    history = [
        {**spelled_out(old), "replaced_at": new["at"], "reason": new["reason"]}
        for old, new in pairwise(draws)
    ]
    return {"date": slot.date, "shift": slot.shift, **spelled_out(draws[-1]), "history": history}
