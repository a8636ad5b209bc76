"""Draw a roster, read it, and redraw an entry."""

import hashlib
import secrets
from typing import Annotated

from fastapi import APIRouter, Header, Query, Request, Response

from equator.model.errors import InvalidInput
from equator_app.api import openapi
from equator_app.api.limits.uploads import small_request
from equator_app.api.responses import chosen_format, output_response
from equator_app.api.rosters import entries, slots
from equator_app.api.rosters.entries import MEDIA_TYPES, Showing
from equator_app.api.rosters.schemas import Day, RedrawRequest, Roster, RosterRequest
from equator_app.api.service import service_of
from equator_app.api.solved import ENTRY, Solved, solved_job
from equator_worker import logs
from equator_worker.settings import Settings

router = APIRouter(prefix="/v1/jobs", tags=["rosters"])

_MOST_REDRAWS = 100
_SHEET_POLICY = "default-src 'none'; style-src 'unsafe-inline'; img-src data:; base-uri 'none'"
_FORMAT = {"parameters": [openapi.format_parameter(MEDIA_TYPES)]}
_FILES = openapi.files(MEDIA_TYPES)


@router.post(
    "/{id}/roster",
    response_model=Roster,
    responses={**_FILES, **openapi.problems(404, 408, 409, 413, 415, 507)},
    openapi_extra=_FORMAT | openapi.body(RosterRequest),
)
async def draw_roster(request: Request, id: str) -> Response:
    """Draw the entries that are missing, keep them, and give all that were asked for."""
    service = service_of(request)
    asked, form = await small_request(request, RosterRequest), chosen_format(request, MEDIA_TYPES)
    wanted = slots.asked_for(asked, service.settings)
    job = await solved_job(request, id)
    kept = await service.rosters.slots(id)
    shifts, teams = asked.shifts or [], asked.teams or []
    if missing := [slot for slot in wanted if slot not in kept]:
        room, full = _room(job, service.settings)
        if len(kept) + len(missing) > room:
            raise full
        drawn, _ = await job.run(job.drawing(len(missing)), entries.draw, missing, shifts, teams)
        # Whoever came first, the answer is read back from the store.
        if not await service.rosters.add(id, drawn, room):
            await service.jobs.status(job.owner, id)
            raise full
        logs.event("roster_drawn", job=id, entries=len(missing))
    stored = await service.rosters.read(id, wanted)
    return await _show(job, Showing(stored, form, teams, slots.overlaps(wanted, kept), id))


def _room(job: Solved, settings: Settings) -> tuple[int, InvalidInput]:
    """How many entries the job may keep, and the refusal of more."""
    room, limit = min(
        (settings.max_roster_entries, "entries"),
        (int(settings.max_roster_posts / max(1, job.loaded.entries_a_draw) + 1e-6), "posts"),
    )
    detail = (
        f"the job's roster would have more {limit} than {settings.limit('max_roster_' + limit)}"
    )
    return room, InvalidInput.at("/days", detail)


@router.get(
    "/{id}/roster",
    response_model=Roster,
    responses={**_FILES, **openapi.problems(404, 409, 413)},
    openapi_extra=_FORMAT,
)
async def get_roster(
    request: Request,
    id: str,
    first: Annotated[Day | None, Query(alias="from", description="The first date.")] = None,
    last: Annotated[Day | None, Query(alias="to", description="The last date.")] = None,
) -> Response:
    """The kept entries. It never draws."""
    rosters, form = service_of(request).rosters, chosen_format(request, MEDIA_TYPES)
    if first and last and first > last:
        raise InvalidInput.at("", f"to: should not be before {first}, which is `from`")
    job = await solved_job(request, id)
    within = [
        slot
        for slot in await rosters.slots(id)
        if str(first or slot.date) <= slot.date <= str(last or slot.date)
    ]
    return await _show(job, Showing(await rosters.read(id, within), form, job_id=id))


@router.post(
    "/{id}/roster/redraw",
    response_model=Roster,
    responses=openapi.problems(404, 408, 409, 413, 415, 507),
    openapi_extra=openapi.body(RedrawRequest),
)
async def redraw_entry(
    request: Request,
    id: str,
    idempotency_key: Annotated[
        str | None, Header(description="A retry with the same key does not redraw again.")
    ] = None,
) -> Response:
    """Replace one entry. The old one and the reason are kept in its `history`."""
    rosters, asked = service_of(request).rosters, await small_request(request, RedrawRequest)
    job = await solved_job(request, id)
    slot = slots.to_redraw(asked, await rosters.slots(id))
    token = hashlib.sha256((idempotency_key or secrets.token_hex()).encode()).hexdigest()[:32]
    # The token shows that our draw is in, even if the store's reply was lost or another followed.
    while token not in (past := entries.tokens(old := (await rosters.read(id, [slot]))[slot])):
        if len(past) >= _MOST_REDRAWS:
            raise InvalidInput.at("/date", f"an entry can be redrawn {_MOST_REDRAWS} times at most")
        new, _ = await job.run(job.drawing(1), entries.redraw, old, asked.reason, token)
        await rosters.replace(id, slot, old, new)
    logs.event("roster_redrawn", job=id)
    return await _show(job, Showing({slot: old}))


async def _show(job: Solved, showing: Showing) -> Response:
    form, headers = showing.format, {}
    weight = ENTRY * sum(map(len, showing.entries.values())) / 4
    _, output = await job.run(weight, entries.show, showing, with_body=form != "json")
    if form != "json":
        placement = "inline" if form == "html" else "attachment"
        headers["Content-Disposition"] = f'{placement}; filename="roster.{form}"'
        headers["Content-Security-Policy"] = _SHEET_POLICY
    return output_response(output, MEDIA_TYPES[form], headers)
