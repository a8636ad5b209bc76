"""Drawing a dated roster: on a service, which keeps it, or here, by the service's own rules."""

import warnings
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from datetime import date
from typing import TYPE_CHECKING, Any

import orjson
from pydantic import ValidationError

from equator.formats.options import quoted, refusal
from equator.model.errors import InvalidInput, Problem
from equator.model.validation import explain
from equator_app.api.rosters import entries, slots
from equator_app.api.rosters.schemas import RosterRequest
from equator_app.cli.inputs.values import split, unquoted
from equator_app.cli.terminal import remark
from equator_worker.settings import Settings

if TYPE_CHECKING:
    from equator.client import Client
    from equator.strategy import Strategy

Entry = Mapping[str, Any]
_WEEK = 7


@contextmanager
def as_flags(**renamed: str) -> Iterator[None]:
    """A request's fields are flags of the same names, but for those that are `renamed`."""
    try:
        yield
    except Exception as error:
        if not (problems := getattr(error, "problems", None)):
            raise
        named = ((each.pointer.strip("/").partition("/")[0], each.detail) for each in problems)
        raise InvalidInput(
            Problem("", f"--{renamed.get(name, name)}: {detail}" if name else detail)
            for name, detail in named
        ) from None


def asked_for(flags: Entry) -> RosterRequest:
    if "start" not in flags:
        raise refusal(f"--{next(iter(flags))}", "also give --start, the roster's first day")
    names = {
        key: [*map(unquoted, split(flags[key]))] for key in ("shifts", "teams") if key in flags
    }
    with as_flags():
        try:
            asked = RosterRequest.model_validate({"days": _WEEK, **flags, **names})
        except ValidationError as error:
            raise explain(error, RosterRequest) from None
        slots.asked_for(asked, Settings.from_environment())
    return asked


def draw_here(strategy: "Strategy", asked: RosterRequest) -> Sequence[Entry]:
    wanted = slots.asked_for(asked, Settings.from_environment())
    drawn, _ = entries.draw(b"", strategy, wanted, asked.shifts or [], asked.teams or [])
    _, shown = entries.show(b"", strategy, entries.Showing(drawn))
    roster: list[Entry] = orjson.loads(shown)["roster"]
    return roster


def draw_there(client: "Client", job_id: str, asked: RosterRequest) -> Sequence[Entry]:
    with as_flags(), warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", UserWarning)
        roster = client.draw_roster(
            job_id, asked.start, asked.days, shifts=asked.shifts, teams=asked.teams
        )
    for warning in caught:
        remark(f"Warning: {warning.message}")
    return roster


def day(flag: str, text: str | None) -> date | None:
    try:
        return None if text is None else date.fromisoformat(text)
    except ValueError:
        raise refusal(flag, f"{quoted(text or '')} should be a date like 2027-01-04") from None
