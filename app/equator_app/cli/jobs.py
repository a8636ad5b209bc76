"""The commands that work on a service's jobs."""

from collections.abc import Callable
from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal

import typer

from equator.formats import export
from equator.formats.options import refusal
from equator.formats.text.decoding import load_json
from equator_app.cli import outputs
from equator_app.cli.flags import ApiKey, Json, Quiet, Url, flag
from equator_app.cli.summary import actions, summary
from equator_app.cli.terminal import ProgressLine, as_json, columns, emit, figure, say

if TYPE_CHECKING:
    from equator.client import Client, Job

JobId = Annotated[str, typer.Argument(help="The job's id.", show_default=False)]
Output = Annotated[
    Path | None, flag("output", "A .csv, .xlsx, .geojson or .json file to write.", "-o")
]


def connect(url: str | None, api_key: str | None) -> "Client":
    from equator.client import Client

    return Client(url, api_key)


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


def list_jobs(
    status: Annotated[
        Literal["queued", "running", "succeeded", "failed", "cancelled"] | None,
        flag("status", "Only jobs with this status."),
    ] = None,
    last: Annotated[int | None, flag("last", "Only this many of the newest.", min=1)] = None,
    json: Json = False,
    url: Url = None,
    api_key: ApiKey = None,
) -> None:
    """List a service's jobs, newest first."""
    jobs = list(islice(connect(url, api_key).jobs(status), last))
    if json:
        emit(as_json({"jobs": [job.model_dump(mode="json") for job in jobs]}))
        return
    rows = [["id", "created (UTC)", "kind", "status", "value", "gap", "name"]]
    for job in jobs:
        result = [figure(job.result.value), f"{job.result.gap:.2%}"] if job.result else ["", ""]
        name = " ".join((job.name or "").split())
        rows.append(
            [job.id, f"{job.created_at:%Y-%m-%d %H:%M}", job.kind, job.status, *result, name]
        )
    say(columns(rows) if jobs else "There are no jobs.")


def follow(
    job_id: JobId, json: Json = False, quiet: Quiet = False, url: Url = None, api_key: ApiKey = None
) -> None:
    """Show a job's progress until it ends, then its answer. Ctrl-C leaves it running."""
    client = connect(url, api_key)
    job = watch(client, job_id, quiet)
    assert job.result is not None
    if json:
        emit(as_json(job.model_dump(mode="json")))
    else:
        # A network's result says all that the words need, and its game can be very large.
        game = {"kind": job.kind} if job.kind == "network" else client.game(job)
        say(summary(game, job.result, client.marginals(job), []))


def stop(job_id: JobId, json: Json = False, url: Url = None, api_key: ApiKey = None) -> None:
    """End a job now. It keeps its best strategy so far, or is cancelled if it has none."""
    job = connect(url, api_key).stop(job_id)
    if json:
        emit(as_json(job.model_dump(mode="json")))
    else:
        say(f"Job {job.id}: {job.status if job.ended else 'stopping'}.")


def delete(
    job_ids: Annotated[list[str], typer.Argument(help="The jobs' ids.", show_default=False)],
    url: Url = None,
    api_key: ApiKey = None,
) -> None:
    """Stop jobs and remove all of their data."""
    client = connect(url, api_key)
    for job_id in job_ids:
        client.delete(job_id)
        say(f"Deleted job {job_id}.")


def sample(
    job: Annotated[
        str,
        typer.Argument(
            help="A job's id, or a saved answer or strategy (.json).", show_default=False
        ),
    ],
    count: Annotated[int, flag("count", "How many actions to draw.", "-n", min=1)] = 1,
    seed: Annotated[
        int | None,
        # Not EQUATOR_SEED: a seed that was meant for the solver must not make draws predictable.
        flag("sample-seed", "Makes the draws repeat.", "--seed", min=0),
    ] = None,
    output: Output = None,
    json: Json = False,
    url: Url = None,
    api_key: ApiKey = None,
) -> None:
    """Draw actions from a job's strategy; 30 of them are a month's roster."""
    outputs.check(output, [job])
    samples: Any
    if job.lower().endswith(".json"):
        from equator.strategy import Strategy

        if outputs.is_map(output):
            raise refusal(job, "a saved strategy has no map; use `equator solve --samples`")
        saved = load_json(Path(job).read_bytes())
        try:
            strategy = Strategy.from_json(saved.get("strategy", saved))
        except (AttributeError, LookupError, TypeError, ValueError) as error:
            cause = (
                f"this is no strategy that `equator solve --output` or a service saved ({error})"
            )
            raise refusal(job, cause) from None
        samples = strategy.sample(count, seed)
    else:
        samples = connect(url, api_key).sample(job, count, seed)
    if output:
        outputs.write_samples(output, samples, lambda: connect(url, api_key).game(job))
    if json:
        emit(as_json({"samples": samples}))
    elif not output:
        say(actions(samples))


def marginals(
    job_id: JobId,
    dense: Annotated[bool, flag("dense", "Every item, in the game's order.")] = False,
    output: Output = None,
    json: Json = False,
    url: Url = None,
    api_key: ApiKey = None,
) -> None:
    """Print, as CSV, how many units a job's strategy puts on each item on average."""
    outputs.check(output)
    client = connect(url, api_key)
    entries = client.marginals(job_id, dense)
    if output:
        outputs.write_marginals(output, entries, lambda: client.game(job_id))
    if json:
        emit(as_json({"marginals": entries}))
    elif not output:
        say(export.marginals_csv(entries).decode("utf-8-sig").replace("\r\n", "\n").rstrip("\n"))
