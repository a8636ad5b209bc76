"""Solving a job in this process or on a service, with the same things to ask of it afterwards."""

from collections.abc import Callable, Mapping, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any, Protocol

from equator.formats.export.maps import mapped
from equator.model.errors import InvalidInput
from equator.model.result import Result
from equator_app.cli.progress import ProgressLine, interruption
from equator_app.cli.terminal import as_json, emit, remark
from equator_app.report import Answer, build

if TYPE_CHECKING:
    from equator.client import Client, Job
    from equator_app.api.rosters.schemas import RosterRequest

Entry = Mapping[str, Any]
_BESIDE_GAME = ("name", "plan", "current", "curve", "compare", "compare_tail")


class Solved(Protocol):
    body: Entry
    result: Result
    job_id: str | None

    def marginals(self) -> Sequence[Entry]: ...
    def strategy(self) -> Entry: ...
    def sample(self, count: int, seed: int | None) -> Sequence[Sequence[Entry]]: ...
    def roster(self, asked: "RosterRequest") -> Sequence[Entry]: ...
    def report(self, rows: int) -> Entry: ...
    def workbook(self) -> bytes: ...


class Here:
    def __init__(self, body: Entry, needs_map: bool, quiet: bool) -> None:
        with ProgressLine(quiet) as line:
            from equator.job import parse_job
            from equator.numerics.kernels import on_compile
            from equator.solving import solve_job

            on_compile.append(line.compiling)
            try:
                job = parse_job(body)
                if needs_map:
                    mapped(body["game"])
                with interruption() as interrupted:
                    self._solution = solve_job(job, line.update, interrupted)
            finally:
                on_compile.remove(line.compiling)
        self.body, self.result = body, self._solution.result
        self.job_id: str | None = None

    def marginals(self) -> Sequence[Entry]:
        return self._solution.marginals()

    def strategy(self) -> Entry:
        return self._solution.strategy.to_json()

    def sample(self, count: int, seed: int | None) -> Sequence[Sequence[Entry]]:
        return self._solution.sample(count, seed)

    def roster(self, asked: "RosterRequest") -> Sequence[Entry]:
        from equator_app.cli.dates import draw_here

        return draw_here(self._solution.strategy, asked)

    def report(self, rows: int) -> Entry:
        return build(self._answer, rows)

    def workbook(self) -> bytes:
        from equator_app.report.workbook import as_workbook

        return as_workbook(self._answer)

    @cached_property
    def _answer(self) -> Answer:
        # A network's result already has its targets' outcomes.
        outcomes = [] if self.body["game"]["kind"] == "network" else self._solution.outcomes()
        return Answer(self.body, self.result.model_dump(mode="json"), self.marginals(), outcomes)


class OnService:
    def __init__(self, body: Entry, url: str, api_key: str | None, quiet: bool) -> None:
        self._client = connect(url, api_key)
        self._job = _submit(self._client, body)
        if not quiet:
            remark(f"Submitted job {self._job.id}.")
        with interruption() as interrupted:
            result = watch(self._client, self._job.id, quiet, interrupted).result
        assert result is not None
        self.body, self.result = body, result
        self.job_id: str | None = self._job.id

    def marginals(self) -> Sequence[Entry]:
        return self._client.marginals(self._job)

    def strategy(self) -> Entry:
        return self._client.strategy(self._job)

    def sample(self, count: int, seed: int | None) -> Sequence[Sequence[Entry]]:
        return self._client.sample(self._job, count, seed)

    def roster(self, asked: "RosterRequest") -> Sequence[Entry]:
        from equator_app.cli.dates import draw_there

        return draw_there(self._client, self._job.id, asked)

    def report(self, rows: int) -> Entry:
        return self._client.report(self._job, rows)

    def workbook(self) -> bytes:
        return self._client.workbook(self._job)


def connect(url: str | None, api_key: str | None) -> "Client":
    from equator.client import Client

    return Client(url, api_key)


def detach(body: Entry, url: str, api_key: str | None, json: bool) -> None:
    job = _submit(connect(url, api_key), body)
    emit(as_json(job.model_dump(mode="json")) if json else f"{job.id}\n".encode())


def _submit(client: "Client", body: Entry) -> "Job":
    solver = body.get("solver") or {}
    if not isinstance(solver, dict) or solver.keys() & {"game", "self", *_BESIDE_GAME}:
        raise InvalidInput.at("/solver", "should be an object of solver options")
    if unknown := body.keys() - {"game", "solver", *_BESIDE_GAME}:
        fields = ", ".join(("game", "solver", *_BESIDE_GAME))
        raise InvalidInput.at(f"/{min(unknown)}", f"a job has only these fields: {fields}")
    return client.submit(body["game"], **{name: body.get(name) for name in _BESIDE_GAME}, **solver)


def watch(
    client: "Client", job_id: str, quiet: bool, should_stop: Callable[[], bool] = lambda: False
) -> "Job":
    """Show a job's progress until it has succeeded."""
    with ProgressLine(quiet) as line:

        def update(job: "Job") -> None:
            if should_stop() and not job.ended:
                client.stop(job)
            if job.status == "queued":
                line.show("waiting for a worker")
            elif job.progress:
                line.update(job.progress)

        return client.wait(job_id, on_update=update)
