"""What a service says of a job and its items."""

from datetime import datetime
from typing import Literal, NotRequired, TypedDict

from pydantic import BaseModel, ConfigDict

from equator.model.result import Progress, Result

Status = Literal["queued", "running", "succeeded", "failed", "cancelled"]

# `from` is a keyword, which rules out the class syntax.
_Item = TypedDict(
    "_Item",
    {
        "id": str,
        "from": NotRequired[str],
        "to": NotRequired[str],
        "name": NotRequired[str],
        "node": NotRequired[str],
        "edge": NotRequired[str],
        "along": NotRequired[list[float]],
    },
)


class Placement(_Item):
    units: int


class Marginal(_Item):
    marginal: float


class Job(BaseModel):
    """A job as the service last reported it. Fields that a newer service adds are kept."""

    model_config = ConfigDict(frozen=True, extra="allow")

    id: str
    name: str | None = None
    kind: str
    status: Status
    created_at: datetime
    started_at: datetime | None = None
    finished_at: datetime | None = None
    progress: Progress | None = None
    result: Result | None = None
    error: str | None = None

    @property
    def ended(self) -> bool:
        return self.status not in ("queued", "running")


class JobFailed(Exception):
    """A job that was waited for failed or was cancelled."""

    def __init__(self, job: Job) -> None:
        ending = f"failed: {job.error}" if job.status == "failed" else "was cancelled"
        super().__init__(f"job {job.id} {ending}")
        self.job = job
