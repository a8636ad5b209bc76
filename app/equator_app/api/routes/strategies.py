"""What a solved job gives: samples, marginals and the whole strategy."""

import hmac
from collections.abc import AsyncIterator
from typing import Annotated, Any

from fastapi import APIRouter, Query, Request, Response

from equator.model.errors import InvalidInput
from equator_app.api import answers, openapi
from equator_app.api.answers import MEDIA_TYPES, Question
from equator_app.api.limits.uploads import small_request
from equator_app.api.responses import chosen_format, output_response, unpacked_response
from equator_app.api.schemas import Marginals, SampleRequest, Samples
from equator_app.api.service import Service, service_of
from equator_app.api.solved import ENTRY, Solved, solved_job

router = APIRouter(prefix="/v1/jobs", tags=["strategies"])

_INLINE_SECONDS = 0.002


@router.post(
    "/{id}/samples",
    response_model=Samples,
    responses={**openapi.TABLES, **openapi.problems(404, 408, 409, 413, 415)},
    openapi_extra=openapi.SAMPLES_REQUEST,
)
async def draw_samples(request: Request) -> Response:
    """Fresh, independent, feasible actions, drawn with the operating system's randomness."""
    service, job_id = service_of(request), request.path_params["id"]
    asked = await small_request(request, SampleRequest)
    form, seed = chosen_format(request, MEDIA_TYPES), asked.seed
    if asked.count > service.settings.max_samples:
        raise InvalidInput.at("/count", f"is over {service.settings.limit('max_samples')}")
    job = await solved_job(request, job_id)
    loaded = job.loaded
    if asked.count * loaded.entries_a_draw > service.settings.max_sample_entries + 0.5:
        limit = service.settings.limit("max_sample_entries")
        raise InvalidInput.at("/count", f"would give more entries than {limit}; ask for fewer")
    if seed is None and (key := request.headers.get("idempotency-key")):
        seed = await _seed(service, job_id, f"{asked.count} {key}")
    if form == "json" and asked.count * loaded.seconds_a_draw < _INLINE_SECONDS:
        return Response(loaded.sampler.json(asked.count, seed), media_type="application/json")
    weight = job.drawing(asked.count)
    if form != "json":
        weight += asked.count * loaded.entries_a_draw * ENTRY
    return await _answer(job, Question(form, asked.count, seed), weight)


async def _seed(service: Service, job_id: str, request: str) -> int:
    """The same for the same request, and unguessable without the job's secret. Stores nothing."""
    secret = await service.jobs.field(job_id, "secret")
    return int.from_bytes(hmac.digest(secret, request.encode(), "sha256"))


@router.get(
    "/{id}/marginals",
    response_model=Marginals,
    responses={**openapi.TABLES, **openapi.problems(404, 409, 413)},
    openapi_extra={"parameters": [openapi.FORMAT]},
)
async def get_marginals(
    request: Request,
    id: str,
    dense: Annotated[bool, Query(description="Give every item, in input order.")] = False,
) -> Response:
    """The expected units on each item that the strategy uses, largest first."""
    question = Question(chosen_format(request, MEDIA_TYPES), dense=dense)
    job = await solved_job(request, id)
    return await _answer(job, question, len(job.loaded.strategy.items) * ENTRY)


@router.get("/{id}/strategy", response_model=dict[str, Any], responses=openapi.problems(404, 409))
async def get_strategy(request: Request, id: str) -> Response:
    """The whole mixed strategy: enough to sample it without the service."""
    loaded = (await solved_job(request, id)).loaded

    async def chunks() -> AsyncIterator[bytes]:
        yield loaded.packed

    return unpacked_response(chunks(), 0, loaded.size)


async def _answer(job: Solved, question: Question, weight: float) -> Response:
    _, output = await job.run(weight, answers.answer, question, with_body=question.needs_game)
    headers = {}
    if question.format != "json":
        name = "marginals" if question.count is None else "samples"
        headers["Content-Disposition"] = f'attachment; filename="{name}.{question.format}"'
    return output_response(output, MEDIA_TYPES[question.format], headers)
