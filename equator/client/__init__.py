"""A small client for a running service: submit a game, wait for it, draw actions."""

import gzip
import os
import time
import uuid
import warnings
from collections.abc import Callable, Iterator, Mapping, Sequence
from datetime import date
from typing import Any, Self, cast
from urllib.parse import quote

import orjson

from equator.client.connection import Connection, ServiceError
from equator.client.jobs import Job, JobFailed, Marginal, Placement, Status

__all__ = [
    "DEFAULT_URL",
    "Client",
    "Job",
    "JobFailed",
    "Marginal",
    "Placement",
    "ServiceError",
    "Status",
]

DEFAULT_URL = "http://127.0.0.1:8000"
Day = date | str


class Client:
    """`url` and `api_key` default to EQUATOR_URL and EQUATOR_API_KEY.

    A request that finds the service away or busy is repeated for up to `patience` seconds. A
    repeated submission never makes a second job.
    """

    def __init__(
        self, url: str | None = None, api_key: str | None = None, *, patience: float = 30.0
    ) -> None:
        url = url or os.environ.get("EQUATOR_URL") or DEFAULT_URL
        key = (api_key or os.environ.get("EQUATOR_API_KEY") or "").strip()
        self._service = Connection(url, key, patience)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self._service.close()

    def submit(
        self,
        game: Mapping[str, Any],
        *,
        name: str | None = None,
        plan: Sequence[Mapping[str, Any]] | None = None,
        current: Sequence[Mapping[str, Any]] | None = None,
        curve: Mapping[str, Any] | None = None,
        compare: Sequence[str] | None = None,
        compare_tail: float | None = None,
        **solver: Any,
    ) -> Job:
        """Queue a game. `solver` takes `method`, `time_limit`, `gap` and the other options."""
        fields: dict[str, Any] = {"game": game, "name": name, "solver": solver or None}
        fields |= {"plan": plan, "current": current, "curve": curve}
        fields |= {"compare": compare, "compare_tail": compare_tail}
        body = orjson.dumps(
            {field: value for field, value in fields.items() if value is not None},
            option=orjson.OPT_SERIALIZE_NUMPY | orjson.OPT_NON_STR_KEYS,
        )
        headers = {"Content-Type": "application/json", "Idempotency-Key": uuid.uuid4().hex}
        if len(body) > 1 << 16:
            body, headers["Content-Encoding"] = gzip.compress(body, 1, mtime=0), "gzip"
        return Job(**self._service.request("POST", "/v1/jobs", content=body, headers=headers))

    def job(self, job: Job | str) -> Job:
        return Job(**self._service.request("GET", _path(job)))

    def jobs(self, status: Status | None = None) -> Iterator[Job]:
        """Every job, newest first."""
        query: dict[str, str] = {"status": status} if status else {}
        while True:
            page = self._service.request("GET", "/v1/jobs", params=query)
            yield from (Job(**job) for job in page["jobs"])
            if not page["next"]:
                return
            query["cursor"] = page["next"]

    def wait(
        self,
        job: Job | str,
        timeout: float | None = None,
        on_update: Callable[[Job], None] | None = None,
    ) -> Job:
        """The job once it has succeeded. Raises `JobFailed`, or `TimeoutError` and leaves it be."""
        deadline = time.monotonic() + (float("inf") if timeout is None else timeout)
        while True:
            pause = max(0, min(0.25 if on_update else 30, deadline - time.monotonic()))
            state = Job(
                **self._service.request("GET", _path(job), params={"wait": round(pause, 3)})
            )
            if on_update:
                on_update(state)
            if state.status == "succeeded":
                return state
            if state.ended:
                raise JobFailed(state)
            if time.monotonic() >= deadline:
                raise TimeoutError(f"job {state.id} is still {state.status}")

    def stop(self, job: Job | str) -> Job:
        """Have a running job succeed with its best strategy so far, or cancel one with none."""
        return Job(**self._service.request("POST", _path(job, "/stop")))

    def delete(self, job: Job | str) -> None:
        self._service.request("DELETE", _path(job))

    def sample(
        self, job: Job | str, count: int = 1, seed: int | None = None
    ) -> list[list[Placement]]:
        """Independent actions. Without a seed nobody can predict them."""
        body = {"count": count} | ({} if seed is None else {"seed": seed})
        answer = self._service.request("POST", _path(job, "/samples"), json=body)
        return cast(list[list[Placement]], answer["samples"])

    def marginals(self, job: Job | str, dense: bool = False) -> list[Marginal]:
        answer = self._service.request("GET", _path(job, "/marginals"), params={"dense": dense})
        return cast(list[Marginal], answer["marginals"])

    def game(self, job: Job | str) -> dict[str, Any]:
        return self._service.request("GET", _path(job, "/game"))

    def strategy(self, job: Job | str) -> dict[str, Any]:
        """The whole strategy, which `Strategy.from_json` can sample without the service."""
        return self._service.request("GET", _path(job, "/strategy"))

    def body(self, job: Job | str) -> dict[str, Any]:
        """The job as it was submitted."""
        return self._service.request("GET", _path(job, "/body"))

    def report(self, job: Job | str, rows: int | None = None) -> dict[str, Any]:
        """The answer in sentences and tables, as the page and the command line show it."""
        return self._service.request("GET", _path(job, "/report"), params=_given(rows=rows))

    def workbook(self, job: Job | str) -> bytes:
        """The report as an .xlsx file."""
        return self._service.send("GET", _path(job, "/report"), params={"format": "xlsx"}).content

    def draw_roster(
        self,
        job: Job | str,
        start: Day,
        days: int,
        *,
        shifts: Sequence[str] | None = None,
        teams: Sequence[str] | None = None,
    ) -> list[dict[str, Any]]:
        """An entry for each day and shift. The service draws those that it lacks, and keeps them.

        Where the kept entries are not as they are now asked for, that is a `UserWarning`.
        """
        body = _given(start=start, days=days, shifts=shifts, teams=teams)
        answer = self._service.request("POST", _path(job, "/roster"), json=body)
        for text in answer.get("warnings", ()):
            warnings.warn(text, stacklevel=2)
        return list(answer["roster"])

    def roster(
        self, job: Job | str, *, start: Day | None = None, end: Day | None = None
    ) -> list[dict[str, Any]]:
        """The kept entries, with both ends included. It never draws."""
        query = _given(**{"from": start, "to": end})
        return list(self._service.request("GET", _path(job, "/roster"), params=query)["roster"])

    def roster_file(
        self, job: Job | str, format: str, *, start: Day | None = None, end: Day | None = None
    ) -> bytes:
        """The kept entries as `csv`, `xlsx`, `geojson`, `ics`, or `html` to print."""
        query = _given(**{"from": start, "to": end, "format": format})
        return self._service.send("GET", _path(job, "/roster"), params=query).content

    def redraw(
        self, job: Job | str, date: Day, reason: str, *, shift: str | None = None
    ) -> dict[str, Any]:
        """Replace one entry. The old one and the reason are in the new one's `history`."""
        body, once = _given(date=date, reason=reason, shift=shift), uuid.uuid4().hex
        path = _path(job, "/roster/redraw")
        answer = self._service.request("POST", path, json=body, headers={"Idempotency-Key": once})
        return dict(answer["roster"][0])


def _given(**fields: Any) -> dict[str, Any]:
    """The fields that are not None, with dates as text."""
    return {
        name: f"{value:%Y-%m-%d}" if isinstance(value, date) else value
        for name, value in fields.items()
        if value is not None
    }


def _path(job: Job | str, suffix: str = "") -> str:
    name = job.id if isinstance(job, Job) else job
    if not name.strip("."):
        raise ServiceError(f'there is no job "{name}"', 404)
    return f"/v1/jobs/{quote(name, safe='')}{suffix}"
