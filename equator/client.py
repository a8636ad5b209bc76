"""A small client for a running service: submit a game, wait for it, draw actions."""

import gzip
import os
import time
import uuid
import warnings
import weakref
from collections.abc import Callable, Iterator, Mapping, Sequence
from datetime import date, datetime
from typing import Any, Literal, NotRequired, Self, TypedDict, cast
from urllib.parse import quote

import httpx
import orjson
from pydantic import BaseModel, ConfigDict

from equator.model.errors import Problem
from equator.model.result import Progress, Result

DEFAULT_URL = "http://127.0.0.1:8000"
Status = Literal["queued", "running", "succeeded", "failed", "cancelled"]
Day = date | str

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


class ServiceError(Exception):
    """The service refused a request or, if `status` is None, could not be reached."""

    def __init__(self, detail: str, status: int | None = None, problems: Sequence[Problem] = ()):
        super().__init__("\n".join(map(str, problems)) or detail)
        self.status = status
        self.problems = list(problems)


class JobFailed(Exception):
    """A job that was waited for failed or was cancelled."""

    def __init__(self, job: Job) -> None:
        ending = f"failed: {job.error}" if job.status == "failed" else "was cancelled"
        super().__init__(f"job {job.id} {ending}")
        self.job = job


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
        if not (key.isascii() and key.isprintable()):
            raise ServiceError("an API key has only printable ASCII characters")
        try:
            self._http = httpx.Client(
                base_url=url if "://" in url else f"http://{url}",
                headers={"Authorization": f"Bearer {key}"} if key else {},
                timeout=httpx.Timeout(300, connect=5),
            )
        except (httpx.InvalidURL, ValueError) as error:
            raise ServiceError(f"the service's URL is not valid: {error}") from None
        # The resolver would wrap a larger port round, and send the key to whatever listens there.
        if not 0 <= (self._http.base_url.port or 0) < 1 << 16:
            raise ServiceError("the service's URL is not valid: ports end at 65535")
        weakref.finalize(self, self._http.close)
        self._patience = patience
        self._reached = False

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self._http.close()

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
        return Job(**self._request("POST", "/v1/jobs", content=body, headers=headers))

    def job(self, job: Job | str) -> Job:
        return Job(**self._request("GET", _path(job)))

    def jobs(self, status: Status | None = None) -> Iterator[Job]:
        """Every job, newest first."""
        query: dict[str, str] = {"status": status} if status else {}
        while True:
            page = self._request("GET", "/v1/jobs", params=query)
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
            state = Job(**self._request("GET", _path(job), params={"wait": round(pause, 3)}))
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
        return Job(**self._request("POST", _path(job, "/stop")))

    def delete(self, job: Job | str) -> None:
        self._request("DELETE", _path(job))

    def sample(
        self, job: Job | str, count: int = 1, seed: int | None = None
    ) -> list[list[Placement]]:
        """Independent actions. Without a seed nobody can predict them."""
        body = {"count": count} | ({} if seed is None else {"seed": seed})
        answer = self._request("POST", _path(job, "/samples"), json=body)
        return cast(list[list[Placement]], answer["samples"])

    def marginals(self, job: Job | str, dense: bool = False) -> list[Marginal]:
        answer = self._request("GET", _path(job, "/marginals"), params={"dense": dense})
        return cast(list[Marginal], answer["marginals"])

    def game(self, job: Job | str) -> dict[str, Any]:
        return self._request("GET", _path(job, "/game"))

    def strategy(self, job: Job | str) -> dict[str, Any]:
        """The whole strategy, which `Strategy.from_json` can sample without the service."""
        return self._request("GET", _path(job, "/strategy"))

    def body(self, job: Job | str) -> dict[str, Any]:
        """The job as it was submitted."""
        return self._request("GET", _path(job, "/body"))

    def report(self, job: Job | str, rows: int | None = None) -> dict[str, Any]:
        """The answer in sentences and tables, as the page and the command line show it."""
        return self._request("GET", _path(job, "/report"), params=_given(rows=rows))

    def workbook(self, job: Job | str) -> bytes:
        """The report as an .xlsx file."""
        return self._send("GET", _path(job, "/report"), params={"format": "xlsx"}).content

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
        answer = self._request("POST", _path(job, "/roster"), json=body)
        for text in answer.get("warnings", ()):
            warnings.warn(text, stacklevel=2)
        return list(answer["roster"])

    def roster(
        self, job: Job | str, *, start: Day | None = None, end: Day | None = None
    ) -> list[dict[str, Any]]:
        """The kept entries, with both ends included. It never draws."""
        query = _given(**{"from": start, "to": end})
        return list(self._request("GET", _path(job, "/roster"), params=query)["roster"])

    def roster_file(
        self, job: Job | str, format: str, *, start: Day | None = None, end: Day | None = None
    ) -> bytes:
        """The kept entries as `csv`, `xlsx`, `geojson`, `ics`, or `html` to print."""
        query = _given(**{"from": start, "to": end, "format": format})
        return self._send("GET", _path(job, "/roster"), params=query).content

    def redraw(
        self, job: Job | str, date: Day, reason: str, *, shift: str | None = None
    ) -> dict[str, Any]:
        """Replace one entry. The old one and the reason are in the new one's `history`."""
        body, once = _given(date=date, reason=reason, shift=shift), uuid.uuid4().hex
        path = _path(job, "/roster/redraw")
        answer = self._request("POST", path, json=body, headers={"Idempotency-Key": once})
        return dict(answer["roster"][0])

    def _request(self, method: str, path: str, **arguments: Any) -> dict[str, Any]:
        return _document(self._send(method, path, **arguments))

    def _send(self, method: str, path: str, **arguments: Any) -> httpx.Response:
        deadline = time.monotonic() + self._patience
        while True:
            try:
                response = self._http.request(method, path, **arguments)
            except (httpx.HTTPError, httpx.InvalidURL, UnicodeError, OverflowError) as cause:
                url = self._http.base_url.copy_with(userinfo=b"")
                error = ServiceError(f"cannot reach the service at {url}: {cause}")
                # A service that never answered is more likely a wrong address than a restart.
                pause = 0.5 if self._reached else float("inf")
            else:
                self._reached = True
                if response.is_success:
                    return response
                error = _refusal(response)
                after = response.headers.get("Retry-After", "")
                busy = response.status_code in (429, 502, 503, 504)
                pause = max(0.5, int(after) if after.isdecimal() else 0) if busy else float("inf")
            if time.monotonic() + pause > deadline:
                raise error
            time.sleep(pause)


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


def _document(response: httpx.Response) -> dict[str, Any]:
    try:
        document = orjson.loads(response.content) if response.status_code != 204 else {}
    except orjson.JSONDecodeError:
        document = None
    if not isinstance(document, dict):
        what = f"{response.status_code} {response.reason_phrase}"
        raise ServiceError(f"the answer ({what}) is not from an Equator service; check the URL")
    return document


def _refusal(response: httpx.Response) -> ServiceError:
    try:
        problem = _document(response)
    except ServiceError as error:
        return error
    problems = [Problem(each["pointer"], each["detail"]) for each in problem.get("errors", ())]
    detail = problem.get("detail") or problem.get("title") or response.reason_phrase
    return ServiceError(str(detail), response.status_code, problems)
