"""What a solved job gives: samples, marginals and the whole strategy."""

import hmac
import tempfile
from collections.abc import AsyncIterator
from typing import Annotated, Any

from fastapi import APIRouter, Query, Request, Response
from pydantic import ValidationError

from equator.formats.text.decoding import load_json
from equator.model.errors import InvalidInput
from equator.model.validation import explain
from equator_app.api import answers, openapi
from equator_app.api.answers import MEDIA_TYPES, Format, Question
from equator_app.api.background import offload
from equator_app.api.limits.uploads import small_body
from equator_app.api.problems import Refusal
from equator_app.api.responses import output_response, unpacked_response
from equator_app.api.schemas import Marginals, SampleRequest, Samples
from equator_app.api.service import Service, service_of
from equator_app.api.strategies import Loaded

router = APIRouter(prefix="/v1/jobs", tags=["strategies"])

_ONE = SampleRequest(count=1, seed=None)
_INLINE_SECONDS = 0.002
# Weights for `offload`: of a second's drawing, and of an entry in a table or on a map.
_SECOND, _ENTRY = 30e6, 60


@router.post(
    "/{id}/samples",
    response_model=Samples,
    responses={**openapi.TABLES, **openapi.problems(404, 408, 409, 413, 415)},
    openapi_extra=openapi.SAMPLES_REQUEST,
)
async def draw_samples(request: Request) -> Response:
    """Fresh, independent, feasible actions, drawn with the operating system's randomness."""
    service, job_id = service_of(request), request.path_params["id"]
    body = await small_body(request, service.settings)
    asked = _parse(body) if body.strip() else _ONE
    form, seed = _format(request), asked.seed
    if asked.count > service.settings.max_samples:
        raise InvalidInput.at("/count", f"is over {service.settings.limit('max_samples')}")
    loaded = await _solved(request, job_id)
    if asked.count * loaded.entries_a_draw > service.settings.max_sample_entries + 0.5:
        limit = service.settings.limit("max_sample_entries")
        raise InvalidInput.at("/count", f"would give more entries than {limit}; ask for fewer")
    if seed is None and (key := request.headers.get("idempotency-key")):
        seed = await _seed(service, job_id, f"{asked.count} {key}")
    if form == "json" and asked.count * loaded.seconds_a_draw < _INLINE_SECONDS:
        return Response(loaded.sampler.json(asked.count, seed), media_type="application/json")
    weight = asked.count * loaded.seconds_a_draw * _SECOND
    if form != "json":
        weight += asked.count * loaded.entries_a_draw * _ENTRY
    return await _answer(request, job_id, loaded, Question(form, asked.count, seed), weight)


def _parse(body: bytes) -> SampleRequest:
    data = load_json(body)
    try:
        return _ONE if data is None else SampleRequest.model_validate(data)
    except ValidationError as error:
        raise explain(error, SampleRequest) from None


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
    question = Question(_format(request), dense=dense)
    loaded = await _solved(request, id)
    return await _answer(request, id, loaded, question, len(loaded.strategy.items) * _ENTRY)


@router.get("/{id}/strategy", response_model=dict[str, Any], responses=openapi.problems(404, 409))
async def get_strategy(request: Request, id: str) -> Response:
    """The whole mixed strategy: enough to sample it without the service."""
    loaded = await _solved(request, id)

    async def chunks() -> AsyncIterator[bytes]:
        yield loaded.packed

    return unpacked_response(chunks(), 0, loaded.size)


async def _solved(request: Request, job_id: str) -> Loaded:
    service = service_of(request)
    status = await service.jobs.status(request.scope["owner"], job_id)
    if status != "succeeded":
        raise Refusal(409, f"The job has no strategy, as its status is {status}.")
    return await service.strategies.get(job_id)


async def _answer(
    request: Request, job_id: str, loaded: Loaded, question: Question, weight: float
) -> Response:
    service, owner = service_of(request), request.scope["owner"]
    with tempfile.SpooledTemporaryFile(offload.LIGHT) as body:
        if question.needs_game:
            weight += int(await service.jobs.field(job_id, "game_bytes"))
            with service.large_requests.held(owner):
                async for chunk in service.jobs.body(job_id):
                    body.write(chunk)
        if weight <= offload.LIGHT:
            work: tuple[Any, ...] = answers.answer, body, loaded.strategy
        else:
            work = answers.answer_from_store, body, loaded.packed
        _, output = await service.answers.run(owner, weight, *work, question)
    headers = {}
    if question.format != "json":
        name = "marginals" if question.count is None else "samples"
        headers["Content-Disposition"] = f'attachment; filename="{name}.{question.format}"'
    return output_response(output, MEDIA_TYPES[question.format], headers)


def _format(request: Request) -> Format:
    """What `?format=` names or else what `Accept` likes best, JSON failing both."""
    if request.scope["query_string"] and (named := request.query_params.get("format")):
        for form in MEDIA_TYPES:
            if form == named.lower():
                return form
        raise InvalidInput.at("", f"format: should be one of {', '.join(MEDIA_TYPES)}")
    accept = request.headers.get("accept", "").lower()
    if "csv" not in accept and "geo" not in accept:
        return "json"
    liking = dict(_liking(entry) for entry in accept.split(","))
    return max(MEDIA_TYPES, key=lambda form: liking.get(MEDIA_TYPES[form], 0))


def _liking(entry: str) -> tuple[str, float]:
    media_type, *parameters = entry.replace(" ", "").split(";")
    try:
        return media_type, next((float(p[2:]) for p in parameters if p.startswith("q=")), 1)
    except ValueError:
        return media_type, 0
