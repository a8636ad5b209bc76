"""The `equator` command. Commands import what they need when they run, so `--help` is quick."""

import sys

import typer

from equator.model.errors import InvalidInput, Stopped
from equator_app.cli import jobs
from equator_app.cli.serve import backup, restore, serve, worker
from equator_app.cli.solve import import_files, solve
from equator_app.cli.terminal import Exit, remark

_VARIABLES = "Each flag is also a variable: --time-limit is EQUATOR_TIME_LIMIT."

cli = typer.Typer(
    help="Robust randomized strategies, with proofs: checkpoints, budgets and sensors.",
    epilog=_VARIABLES,
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
)
cli.command(epilog=_VARIABLES)(solve)
cli.command("import")(import_files)
cli.command()(jobs.sample)
cli.command("list", rich_help_panel="Jobs on a service")(jobs.list_jobs)
for _command in (jobs.follow, jobs.marginals, jobs.stop, jobs.delete):
    cli.command(rich_help_panel="Jobs on a service")(_command)
for _running in (serve, worker, backup, restore):
    cli.command(rich_help_panel="Running a service")(_running)


def main() -> None:
    if hasattr(sys.stdout, "reconfigure"):
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        cli(prog_name="equator")
    except Exception as error:
        code, message = _ending(error)
        remark(f"Error: {message}")
        sys.exit(code)


def _ending(error: Exception) -> tuple[Exit, str]:
    """The exit code and the words for an error. Only a bug goes on to show its traceback."""
    from equator.client import JobFailed, ServiceError

    match error:
        case InvalidInput():
            return Exit.BAD_INPUT, str(error)
        case Stopped():
            return Exit.INTERRUPTED, "stopped before there was any strategy"
        case JobFailed():
            return Exit.FAILED, str(error)
        case MemoryError():
            return Exit.FAILED, "out of memory"
        case ServiceError(status=400 | 413 | 415 | 422):
            return Exit.BAD_INPUT, str(error)
        case ServiceError(status=404 | 409):
            return Exit.NO_JOB, str(error)
        case ServiceError(status=401):
            return Exit.NO_SERVICE, f"{error} (see --api-key)"
        case ServiceError():
            return Exit.NO_SERVICE, str(error)
        case OSError(filename=str(name), strerror=str(cause)):
            return Exit.BAD_INPUT, f"{name}: {cause.lower()}"
        case OSError():
            return Exit.FAILED, str(error)
    raise error
