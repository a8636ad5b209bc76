"""Probes and metrics. They need no key, and say nothing of any one job."""

from fastapi import APIRouter, Request, Response
from fastapi.responses import PlainTextResponse

from equator_app.api import metrics, openapi
from equator_app.api.problems import Refusal
from equator_app.api.schemas import Health, Readiness
from equator_app.api.service import service_of

router = APIRouter(tags=["operations"])


@router.get("/healthz")
async def health() -> Health:
    """The API process is alive."""
    return Health(status="ok")


@router.get("/readyz", responses=openapi.problems(503))
async def readiness(request: Request) -> Readiness:
    """The store answers, and a worker is there to solve."""
    census = await service_of(request).jobs.census()
    if not census.workers:
        raise Refusal(503, "No worker is running. Jobs are accepted, and wait for one.")
    return Readiness(status="ok", workers=census.workers)


@router.get("/metrics", response_class=PlainTextResponse)
async def get_metrics(request: Request) -> Response:
    """Prometheus metrics for the whole deployment; every API process gives the same."""
    return Response(await metrics.render(service_of(request).jobs), media_type=metrics.MEDIA_TYPE)
