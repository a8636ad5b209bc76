"""Submit, follow, stop and delete jobs."""

from contextlib import ExitStack, nullcontext, suppress
from typing import Annotated, Any

import orjson
from fastapi import APIRouter, Header, Query, Request, Response
from fastapi.responses import StreamingResponse
from redis import RedisError

from equator.model.errors import InvalidInput
from equator_app.api import openapi
from equator_app.api.limits.admission import GAME_START, admit
from equator_app.api.limits.uploads import process_upload
from equator_app.api.problems import Refusal
from equator_app.api.responses import HoldingResponse, unpacked_response
from equator_app.api.schemas import JobPage, JobState, Status, job_json
from equator_app.api.service import service_of
from equator_worker import logs
from equator_worker.settings import Settings
from equator_worker.store.jobs import Record, Refused, UnknownJob

router = APIRouter(prefix="/v1/jobs", tags=["jobs"])

LONGEST_WAIT = 600
_STOP_WAIT = 1.5

Wait = Annotated[
    float,
    Query(
        ge=0,
        allow_inf_nan=False,
        description=f"Hold the answer until the job ends, for this many seconds ({LONGEST_WAIT} "
        "at most).",
    ),
]
IdempotencyKey = Annotated[
    str | None, Header(max_length=255, description="A retry with the same key gets the same job.")
]


@router.post(
    "",
    status_code=202,
    response_model=JobState,
    response_description="Stored and queued. `Location` is the job's address.",
    responses={
        200: {"model": JobState, "description": "The job ended within `wait`."},
        **openapi.problems(408, 413, 415, 507),
    },
    openapi_extra=openapi.JOB_BODY,
)
async def submit_job(
    request: Request, wait: Wait = 0, idempotency_key: IdempotencyKey = None
) -> Response:
    """Check a game and queue it to be solved. The body may be gzipped."""
    service, owner = service_of(request), request.scope["owner"]
    with service.waits.held(owner) if wait else nullcontext():
        record = await _submit(request, idempotency_key or None)
        if wait:
            # The job is stored, so whatever happens now the caller must learn its id.
            with suppress(RedisError, UnknownJob):
                record = await _wait(request, record.id, wait)
    status = 200 if wait and record.ended else 202
    return _json(job_json(record), status, Location=f"/v1/jobs/{record.id}")


async def _submit(request: Request, key: str | None) -> Record:
    service, owner = service_of(request), request.scope["owner"]
    settings = service.settings
    job, body = await process_upload(request, admit, settings)
    try:
        with body.held:
            record = await service.jobs.submit(
                owner, job, body.file, key, settings.max_waiting_jobs
            )
    except Refused as refused:
        raise _refusal(refused.args[0], settings) from None
    logs.event("job_accepted", job=record.id, kind=job.kind, bytes=job.game_bytes)
    return record


def _refusal(reason: str, settings: Settings) -> Exception:
    if reason == "reused":
        return InvalidInput.at("", "this Idempotency-Key was used for another job; use a new one")
    if reason == "crowded":
        limit = settings.limit("max_waiting_jobs")
        return Refusal(429, f"This key's waiting jobs have reached {limit}.")
    return Refusal(503, "The store was interrupted while it took the game. Send it again.")


@router.get("", response_model=JobPage)
async def list_jobs(
    request: Request,
    status: Status | None = None,
    limit: Annotated[int, Query(ge=1, le=1000, description="The most jobs on a page.")] = 50,
    cursor: Annotated[
        str | None, Query(pattern="^[0-9]{0,18}$", description="`next` from the page before.")
    ] = None,
) -> Response:
    """This key's jobs, newest first."""
    jobs, owner = service_of(request).jobs, request.scope["owner"]
    records, following = await jobs.page(owner, status, cursor, limit)
    return _json({"jobs": [job_json(record) for record in records], "next": following})


@router.get("/{id}", response_model=JobState, responses=openapi.problems(404))
async def get_job(request: Request, id: str, wait: Wait = 0) -> Response:
    """The job's status, progress and result."""
    with service_of(request).waits.held(request.scope["owner"]) if wait else nullcontext():
        return _json(job_json(await _wait(request, id, wait)))


@router.get("/{id}/game", response_model=dict[str, Any], responses=openapi.problems(404))
async def get_game(request: Request, id: str) -> Response:
    """The game as it was accepted."""
    jobs = service_of(request).jobs
    record = await jobs.read(request.scope["owner"], id)
    return unpacked_response(jobs.body(id), len(GAME_START), int(record.fields["game_bytes"]))


@router.get("/{id}/body", response_model=dict[str, Any], responses=openapi.problems(404))
async def get_body(request: Request, id: str) -> Response:
    """The whole job as it was accepted, ready to be changed and submitted again."""
    jobs = service_of(request).jobs
    await jobs.status(request.scope["owner"], id)
    return unpacked_response(jobs.body(id), 0, await jobs.body_size(id))


@router.get(
    "/{id}/events",
    response_class=StreamingResponse,
    responses={**openapi.EVENTS, **openapi.problems(404)},
)
async def follow_job(request: Request, id: str) -> Response:
    """Server-sent events until the job ends: `status` carries the job, `progress` its progress."""
    service, owner = service_of(request), request.scope["owner"]
    events = service.watch.events(owner, await service.jobs.read(owner, id))
    held = ExitStack()
    held.enter_context(service.streams.held(owner))
    return HoldingResponse(events, "text/event-stream", {"X-Accel-Buffering": "no"}, held)


@router.post("/{id}/stop", response_model=JobState, responses=openapi.problems(404))
async def stop_job(request: Request, id: str) -> Response:
    """End the job with its best strategy so far, or cancel it if it has none."""
    await service_of(request).jobs.stop(request.scope["owner"], id)
    return _json(job_json(await _wait(request, id, _STOP_WAIT)))


@router.delete("/{id}", status_code=204, responses=openapi.problems(404))
async def delete_job(request: Request, id: str) -> Response:
    """Stop the job and remove all of its data."""
    await service_of(request).jobs.delete(request.scope["owner"], id)
    logs.event("job_deleted", job=id)
    return Response(status_code=204)


async def _wait(request: Request, job_id: str, seconds: float) -> Record:
    return await service_of(request).watch.until_ended(
        request.scope["owner"], job_id, min(seconds, LONGEST_WAIT), request.is_disconnected
    )


def _json(document: object, status: int = 200, **headers: str) -> Response:
    return Response(orjson.dumps(document), status, headers, "application/json")
