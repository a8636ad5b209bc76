"""The FastAPI application."""

from functools import cache
from importlib.metadata import version

from fastapi import FastAPI

from equator_app import web
from equator_app.api import openapi, problems
from equator_app.api.access import Access
from equator_app.api.background.forks import Forks
from equator_app.api.routes import health, imports, jobs, reports, rosters, strategies
from equator_app.api.service import Service
from equator_worker.settings import Settings

_TAGS = "jobs", "strategies", "rosters", "imports", "operations"
_DESCRIPTION = """Randomized strategies that hold up against an adversary, with proofs.

Submit a game to `/v1/jobs`, wait for it to succeed, then draw actions from its `/samples`."""


def create_api(settings: Settings, forks: Forks) -> FastAPI:
    service = Service(settings, forks)
    api = FastAPI(
        title="Equator",
        version=version("equator-service"),
        description=_DESCRIPTION,
        openapi_tags=[{"name": tag} for tag in _TAGS],
        servers=[{"url": settings.root_path}] if settings.root_path else None,
        docs_url=None,
        redoc_url=None,
        lifespan=service.lifespan,
        generate_unique_id_function=lambda route: route.name,
    )
    api.state.service = service
    refusals = openapi.problems(401, 403, 422, 429, 503)
    # Sampling is the busy route, so it is tried first, and served without FastAPI's handling of
    # parameters, which costs as much as a small draw. Its entry in the router documents it.
    api.add_route("/v1/jobs/{id}/samples", strategies.draw_samples, ["POST"])
    api.include_router(strategies.router, responses=refusals)
    api.include_router(reports.router, responses=refusals)
    api.include_router(rosters.router, responses=refusals)
    api.include_router(jobs.router, responses=refusals)
    api.include_router(imports.router, responses=refusals | openapi.problems(408, 413, 415, 507))
    api.include_router(health.router)
    web.mount(api)
    problems.install(api)
    api.add_middleware(Access, settings=settings)
    api.openapi = cache(lambda: openapi.document(api, bool(settings.api_keys)))  # type: ignore[method-assign]
    return api
