"""`equator solve` and `equator import`: from files to an answer, or to a job's body."""

import signal
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any

from equator.formats import export
from equator.formats.options import refusal
from equator.model.options import SolverOptions
from equator.model.result import Result
from equator_app.cli import outputs
from equator_app.cli.flags import ApiKey, Group, Json, Quiet, Url, flag, with_groups
from equator_app.cli.inputs import (
    Files,
    GameGroup,
    ReadingGroup,
    build_job,
    plan_of,
    require_complete,
)
from equator_app.cli.jobs import connect, watch
from equator_app.cli.summary import summary
from equator_app.cli.terminal import ProgressLine, as_json, emit, remark, say, show_notes

Entry = Mapping[str, Any]
_OUT = "Output"


@dataclass
class _Answer:
    result: Result
    marginals: Sequence[Entry]
    samples: Sequence[Sequence[Entry]]
    strategy: Callable[[], Entry]
    job_id: str | None = None


@with_groups
def solve(
    files: Files,
    game: GameGroup,
    solver: Annotated[dict[str, Any], Group(SolverOptions, "Solver")],
    reading: ReadingGroup,
    plan: Annotated[
        str | None,
        flag("plan", "Score your own plan: ID,ID,ID, a roster or JSON.", panel="Solver"),
    ] = None,
    samples: Annotated[
        int | None, flag("samples", "How many actions to draw.", panel=_OUT, min=1)
    ] = None,
    sample_seed: Annotated[
        int | None, flag("sample-seed", "Makes the draws repeat.", panel=_OUT, min=0)
    ] = None,
    output: Annotated[
        Path | None,
        flag(
            "output",
            "A .json file gets the answer and its strategy. A .csv, .xlsx or .geojson file gets "
            "the roster or, without --samples, the marginals.",
            "-o",
            panel=_OUT,
        ),
    ] = None,
    marginals: Annotated[
        Path | None, flag("marginals", "A file for the marginals, beside --output.", panel=_OUT)
    ] = None,
    json: Json = False,
    quiet: Quiet = False,
    url: Url = None,
    api_key: ApiKey = None,
    name: Annotated[str | None, flag("name", "A name for the job.", panel="Service")] = None,
    detach: Annotated[
        bool, flag("detach", "Print the job's id and do not wait.", panel="Service")
    ] = False,
) -> None:
    """Solve a game from your files, in this process or, with --url, on a service.

    Ctrl-C stops early and gives the best strategy so far.
    """
    if detach and (not url or output or marginals or samples):
        raise refusal("", "--detach needs --url, and leaves nothing to draw or write")
    for path in (output, marginals):
        outputs.check(path, [*files, *_other_inputs(game), plan or ""])
    body, notes = build_job(files, game, reading)
    show_notes(notes, quiet)
    require_complete(body["game"])
    if isinstance(base := body.get("solver") or {}, dict) and (base or solver):
        searching = ("method", "max_actions") if plan is not None else ()
        body["solver"] = {key: base[key] for key in base if key not in searching} | solver
    if plan is not None:
        body["plan"] = plan_of(plan, reading)
    if name is not None:
        body["name"] = name
    if url:
        answer = _on_service(body, url, api_key, detach, json, quiet, samples or 1, sample_seed)
        if answer is None:
            return
    else:
        mapped = outputs.is_map(output) or outputs.is_map(marginals)
        answer = _in_process(body, mapped, quiet, samples or 1, sample_seed)
    document = answer.result.model_dump(mode="json")
    document |= {"marginals": answer.marginals, "samples": answer.samples, "notes": notes}
    document |= {"id": answer.job_id} if answer.job_id else {}
    if json:
        emit(as_json(document))
    else:
        shown = [] if output and samples else answer.samples
        say(summary(body["game"], answer.result, answer.marginals, shown))
    if output and output.suffix.lower() == ".json":
        outputs.write(output, as_json(document | {"strategy": answer.strategy()}), "the answer")
    elif output and samples:
        outputs.write_samples(output, answer.samples, lambda: body["game"])
    elif output:
        outputs.write_marginals(output, answer.marginals, lambda: body["game"])
    if marginals:
        outputs.write_marginals(marginals, answer.marginals, lambda: body["game"])


@with_groups
def import_files(
    files: Files,
    game: GameGroup,
    reading: ReadingGroup,
    output: Annotated[
        Path | None, flag("output", "A .json file, in place of stdout.", "-o")
    ] = None,
    quiet: Quiet = False,
) -> None:
    """Read your files and print the job that they make, to inspect, edit or post."""
    if output and output.suffix.lower() != ".json":
        raise refusal(str(output), "a job is JSON; end the name in .json")
    outputs.check(output, [*files, *_other_inputs(game)])
    body, notes = build_job(files, game, reading)
    show_notes(notes, quiet)
    if output:
        outputs.write(output, as_json(body), "the job")
    else:
        emit(as_json(body))


def _other_inputs(game: Entry) -> list[str]:
    named = [game.get("values", ""), game.get("uncertainty", "")]
    return [*game.get("sources", ()), *game.get("targets", ()), *named]


def _in_process(
    body: dict[str, Any], mapped: bool, quiet: bool, count: int, seed: int | None
) -> _Answer:
    with ProgressLine(quiet) as line:
        line.show("starting (the very first solve compiles for up to a minute)")
        from equator.job import parse_job
        from equator.solving import solve_job

        job = parse_job(body)
        if mapped:
            export.edge_shapes(body["game"], ())
        with _interruption() as interrupted:
            solution = solve_job(job, line.update, interrupted)
    samples = solution.sample(count, seed)
    return _Answer(solution.result, solution.marginals(), samples, solution.strategy.to_json)


def _on_service(
    body: dict[str, Any],
    url: str,
    api_key: str | None,
    detach: bool,
    json: bool,
    quiet: bool,
    count: int,
    seed: int | None,
) -> _Answer | None:
    solver = body.get("solver") or {}
    if not isinstance(solver, dict) or solver.keys() & {"game", "name", "plan", "self"}:
        raise refusal("solver", "should be an object of solver options")
    if unknown := body.keys() - {"game", "solver", "name", "plan"}:
        raise refusal(min(unknown), "a job has only a game, a solver, a plan and a name")
    client = connect(url, api_key)
    job = client.submit(body["game"], name=body.get("name"), plan=body.get("plan"), **solver)
    if detach:
        emit(as_json(job.model_dump(mode="json")) if json else f"{job.id}\n".encode())
        return None
    if not quiet:
        remark(f"Submitted job {job.id}.")
    with _interruption() as interrupted:
        result = watch(client, job.id, quiet, interrupted).result
    assert result is not None
    samples = client.sample(job, count, seed)
    return _Answer(result, client.marginals(job), samples, lambda: client.strategy(job), job.id)


@contextmanager
def _interruption() -> Iterator[Callable[[], bool]]:
    """Whether Ctrl-C was pressed. A second one ends the command at once."""
    pressed: list[bool] = []

    def note(*_: object) -> None:
        pressed.append(True)
        signal.signal(signal.SIGINT, signal.default_int_handler)

    before = signal.signal(signal.SIGINT, note)
    try:
        yield lambda: bool(pressed)
    finally:
        signal.signal(signal.SIGINT, before)
