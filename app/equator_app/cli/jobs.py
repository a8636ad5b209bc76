"""The commands that work on a service's jobs."""

from functools import cache
from itertools import islice
from pathlib import Path
from typing import Annotated, Any, Literal

import typer

from equator.formats import export
from equator.formats.export.posts import describe
from equator_app.cli import outputs
from equator_app.cli.flags import ApiKey, Drawable, Json, Quiet, Rows, Url, Workbook, flag
from equator_app.cli.solving import connect, watch
from equator_app.cli.summary import actions, summary
from equator_app.cli.terminal import as_json, columns, emit, say
from equator_app.report import ROWS
from equator_app.report.figures import gap_percent, secured

JobId = Annotated[str, typer.Argument(help="The job's id.", show_default=False)]
Output = Annotated[
    Path | None, flag("output", "A .csv, .xlsx, .geojson or .json file to write.", "-o")
]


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
    rows = [["id", "created (UTC)", "kind", "status", "value", "gap", "name", "settings"]]
    for job in jobs:
        figures = ["", ""]
        if result := job.result:
            figures = [secured(result.value, result.sense), gap_percent(result.gap)]
        created, asked = f"{job.created_at:%Y-%m-%d %H:%M}", _settings(job.model_dump())
        rows.append([job.id, created, job.kind, job.status, *figures, job.name or "", asked])
    say(columns(rows) if jobs else "There are no jobs.")


def _settings(job: dict[str, Any]) -> str:
    """The figures in which jobs on the same files most often differ."""
    settings = (job.get("summary") or {}).get("settings", {})
    settings = settings | (settings.get("uncertainty") or {})
    names = ("resources", "budget", "max_cost", "detection", "objective", "gamma")
    words = [f"{name.replace('_', '-')} {settings[name]}" for name in names if name in settings]
    fixed = (job.get("solver") or {}).get("max_actions") == 1
    return ", ".join([*words, *["fixed"] * fixed])


def follow(
    job_id: JobId,
    workbook: Workbook = None,
    rows: Rows = 10,
    json: Json = False,
    quiet: Quiet = False,
    url: Url = None,
    api_key: ApiKey = None,
) -> None:
    """Show a job's progress until it ends, then its answer. Ctrl-C leaves it running."""
    outputs.check([workbook], [".xlsx"])
    client = connect(url, api_key)
    job = watch(client, job_id, quiet)
    if json:
        emit(as_json(job.model_dump(mode="json")))
    else:
        say(summary(client.report(job, max(rows, ROWS)), rows))
    if workbook:
        outputs.write(workbook, client.workbook(job), "the workbook")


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
    job: Drawable,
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
    outputs.check([output], outputs.TABLES, [job])
    samples: Any
    if job.lower().endswith(".json"):
        from equator_app.cli.saved import load_saved

        strategy, body = load_saved(job, output is not None and outputs.form(output) == "geojson")
        samples, game = strategy.sample(count, seed), cache(lambda: body["game"])
    else:
        client = connect(url, api_key)
        samples, game = client.sample(job, count, seed), cache(lambda: client.game(job))
    if output:
        outputs.write(output, outputs.samples_file(output, samples, game), "the roster", drawn=True)
    if json:
        emit(as_json({"samples": samples}))
    elif not output:
        items = [item for action in samples for item in action]
        on_streets = any("from" in item or "node" in item for item in items)
        say(actions(samples, describe(game(), items) if on_streets else {}))


def marginals(
    job_id: JobId,
    dense: Annotated[bool, flag("dense", "Every item, in the game's order.")] = False,
    output: Output = None,
    json: Json = False,
    url: Url = None,
    api_key: ApiKey = None,
) -> None:
    """Print, as CSV, how many units a job's strategy puts on each item on average."""
    outputs.check([output], outputs.TABLES)
    client = connect(url, api_key)
    entries = client.marginals(job_id, dense)
    if output:
        data = outputs.marginals_file(output, entries, cache(lambda: client.game(job_id)))
        outputs.write(output, data, "the marginals")
    if json:
        emit(as_json({"marginals": entries}))
    elif not output:
        say(export.marginals_csv(entries).decode("utf-8-sig").replace("\r\n", "\n").rstrip("\n"))
