"""The shapes of the API's answers, and the job's own."""

from datetime import UTC, datetime, timedelta
from typing import Any, Literal

from orjson import Fragment
from pydantic import BaseModel, ConfigDict, Field

from equator.model.fields import PositiveCount, Seed, Spec
from equator.model.result import Progress, Result
from equator_worker.store.jobs import Record

Status = Literal["queued", "running", "succeeded", "failed", "cancelled"]
_EPOCH = datetime.fromtimestamp(0, UTC)


class ListSummary(BaseModel):
    count: int
    digest: str = Field(description="Equal where the content is.")


class Summary(BaseModel):
    """What tells jobs apart, without their games."""

    settings: dict[str, Any] = Field(description="The game's short fields, `curve` and `compare`.")
    lists: dict[str, ListSummary] = Field(description="Its other fields, `plan` and `current`.")


class JobState(BaseModel):
    """A job as it stands. `succeeded`, `failed` and `cancelled` are final."""

    id: str
    name: str | None
    kind: str
    status: Status
    created_at: datetime
    started_at: datetime | None
    finished_at: datetime | None
    attempts: int = Field(description="Tries so far; above 1 only after a crash.")
    solver: dict[str, Any] | None = Field(description="As submitted; null if a plan is scored.")
    summary: Summary | None = Field(None, description="Absent if release 0.1 stored the job.")
    progress: Progress | None
    result: Result | None
    error: str | None = Field(description="Why the job failed.")


def timestamp(moment: datetime) -> str:
    return f"{moment:%Y-%m-%dT%H:%M:%S.%fZ}"


def job_json(record: Record) -> dict[str, Any]:
    """A `JobState` for orjson. What is stored as JSON is passed on unparsed."""
    fields = record.fields

    def moment(name: str) -> str | None:
        if name not in fields:
            return None
        return timestamp(_EPOCH + timedelta(microseconds=int(fields[name])))

    return {
        "id": record.id,
        "name": Fragment(fields["name"]),
        "kind": fields["kind"].decode(),
        "status": record.status,
        "created_at": moment("created"),
        "started_at": moment("started"),
        "finished_at": moment("finished"),
        "attempts": int(fields["attempts"]),
        **{name: Fragment(fields.get(name, b"null")) for name in ("solver", "progress", "result")},
        **({"summary": Fragment(fields["summary"])} if "summary" in fields else {}),
        "error": fields["error"].decode() if "error" in fields else None,
    }


class JobPage(BaseModel):
    jobs: list[JobState]
    next: str | None = Field(description="The `cursor` of the next page; null on the last.")


class Item(BaseModel):
    """An edge, junction, channel, action or sensor. Edges have `from` and `to`."""

    id: str
    start: str = Field("", alias="from")
    to: str = ""
    name: str = ""
    node: str = Field("", description="Of a junction.")
    edge: str = Field("", description="Of a piece of a cut street: the street's id.")
    along: list[float] = Field([], description="Where the piece starts and ends, from 0 to 1.")


class Marginal(Item):
    marginal: float = Field(description="The expected units on the item.")


class Marginals(BaseModel):
    marginals: list[Marginal]


class Placement(Item):
    units: int


class Samples(BaseModel):
    samples: list[list[Placement]]


class SampleRequest(Spec):
    model_config = ConfigDict(json_schema_extra={"examples": [{"count": 1}]})

    count: PositiveCount = Field(1, description="How many actions to draw.")
    seed: Seed | None = Field(None, description="Makes the draw repeatable, and so predictable.")


class Health(BaseModel):
    status: Literal["ok"]


class Readiness(Health):
    workers: int


class Fault(BaseModel):
    pointer: str = Field(description="A JSON pointer into the body; empty for the whole request.")
    detail: str


class ProblemDocument(BaseModel):
    """RFC 9457."""

    type: str
    title: str
    status: int
    detail: str
    errors: list[Fault] = Field([], description="With status 422.")
