"""The parts of the OpenAPI document that FastAPI cannot see, since routes read their own bodies."""

from collections.abc import Iterable, Mapping
from http import HTTPStatus
from typing import Any

from fastapi import FastAPI
from fastapi.openapi.utils import get_openapi
from pydantic import BaseModel
from pydantic.json_schema import models_json_schema

from equator.job import Job
from equator_app.api.answers import MEDIA_TYPES
from equator_app.api.problems import MEDIA_TYPE
from equator_app.api.rosters.schemas import RedrawRequest, RosterRequest
from equator_app.api.schemas import ProblemDocument, SampleRequest

Responses = dict[int | str, dict[str, Any]]

_EXAMPLES: dict[str, dict[str, Any]] = {
    "Two checkpoints, three bridges": {
        "kind": "network",
        "resources": 2,
        "edges": [
            {"from": "gate", "to": "square", "id": "north bridge"},
            {"from": "gate", "to": "square", "id": "old bridge"},
            {"from": "gate", "to": "harbour", "id": "south bridge"},
            ["square", "harbour"],
        ],
        "sources": ["gate"],
        "targets": [{"node": "square", "value": 10}, {"node": "harbour", "value": 6}],
    },
    "Three adverts, unsure who matters": {
        "kind": "budget",
        "budget": 3,
        "reach": [["radio", "commuters", 0.4], ["web", "students", 0.5], ["web", "commuters", 0.1]],
        "uncertainty": {"kind": "d_norm", "gamma": 1},
    },
    "One lookout, two valleys": {
        "kind": "coverage",
        "resources": 1,
        "covers": [["east tower", "east valley"], ["west tower", "west valley", 0.8]],
        "uncertainty": {"kind": "d_norm", "gamma": 1},
    },
    "One sensor, two spills": {
        "kind": "impact",
        "resources": 1,
        "impacts": [["tank", "pump", 20], ["tank", "main", 70], ["well", "main", 30]],
        "scenarios": [
            {"id": "tank", "undetected_impact": 100},
            {"id": "well", "undetected_impact": 90},
        ],
    },
}


def _schema(name: str) -> dict[str, Any]:
    return {"schema": {"$ref": f"#/components/schemas/{name}"}}


def problems(*statuses: int) -> Responses:
    content = {MEDIA_TYPE: _schema("ProblemDocument")}
    return {code: {"description": HTTPStatus(code).phrase, "content": content} for code in statuses}


def body(model: type[BaseModel]) -> dict[str, Any]:
    content = {"application/json": _schema(model.__name__)}
    return {"requestBody": {"required": True, "content": content}}


def format_parameter(forms: Iterable[str]) -> dict[str, Any]:
    return {
        "name": "format",
        "in": "query",
        "description": "Overrides `Accept`. GeoJSON needs a network with coordinates.",
        "schema": {"type": "string", "enum": list(forms)},
    }


def files(media_types: Mapping[Any, str]) -> Responses:
    """The answers that are not plain JSON."""
    others = [kind for form, kind in media_types.items() if form != "json"]
    schemas = {kind: {"type": "object" if kind.endswith("json") else "string"} for kind in others}
    return {200: {"content": {kind: {"schema": schema} for kind, schema in schemas.items()}}}


JOB_BODY = {
    "requestBody": {
        "required": True,
        "content": {
            "application/json": {
                **_schema("Job"),
                "examples": {
                    game["kind"]: {"summary": name, "value": {"name": name, "game": game}}
                    for name, game in _EXAMPLES.items()
                },
            }
        },
    }
}
FORMAT = format_parameter(MEDIA_TYPES)
SAMPLES_REQUEST = {
    "parameters": [
        {"name": "id", "in": "path", "required": True, "schema": {"type": "string"}},
        FORMAT,
        {
            "name": "Idempotency-Key",
            "in": "header",
            "description": "The same key and count always get the same draw from a job.",
            "schema": {"type": "string"},
        },
    ],
    "requestBody": {"content": {"application/json": _schema("SampleRequest")}},
}
TABLES = files(MEDIA_TYPES)
_EVENT = {
    "type": "object",
    "properties": {
        "event": {"enum": ["status", "progress", "deleted"]},
        "data": {"type": "string", "contentMediaType": "application/json"},
    },
}
EVENTS: Responses = {200: {"content": {"text/event-stream": {"schema": _EVENT}}}}


def document(api: FastAPI, keyed: bool) -> dict[str, Any]:
    whole = get_openapi(
        title=api.title,
        version=api.version,
        description=api.description,
        routes=api.routes,
        servers=api.servers,
    )
    unseen = Job, SampleRequest, RosterRequest, RedrawRequest, ProblemDocument
    models = [(model, "validation") for model in unseen]
    _, schemas = models_json_schema(models, ref_template="#/components/schemas/{model}")  # type: ignore[arg-type]
    whole["components"]["schemas"].update(schemas["$defs"])
    whole["components"]["securitySchemes"] = {"key": {"type": "http", "scheme": "bearer"}}
    for path, operations in whole["paths"].items():
        for operation in operations.values() if path.startswith("/v1/") else ():
            operation["security"] = [{"key": []}] if keyed else [{}, {"key": []}]
    return whole
