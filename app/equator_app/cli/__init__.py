"""The `equator` command. A command's module is imported when it is called, so `--help` is quick."""

import atexit
import gc
import sys
from typing import Annotated

import typer

from equator.model.errors import InvalidInput, Stopped
from equator_app.cli.menu import Menu, examples
from equator_app.cli.terminal import Exit, remark

# More than importing the engine makes.
_YOUNG_OBJECTS = 500_000

cli = typer.Typer(
    cls=Menu, add_completion=False, pretty_exceptions_enable=False, rich_markup_mode=None
)


def _show_version(asked: bool) -> None:
    if asked:
        from importlib.metadata import version

        print(f"equator {version('equator-service')}")
        raise typer.Exit


@cli.callback(no_args_is_help=True, epilog=examples(None))
def _top(
    version: Annotated[
        bool,
        typer.Option("--version", help="Show the version.", callback=_show_version, is_eager=True),
    ] = False,
) -> None:
    """Robust randomized strategies, with proofs: checkpoints, budgets and sensors."""


def main() -> None:
    if hasattr(sys.stdout, "reconfigure"):
        sys.stdout.reconfigure(errors="backslashreplace")
    if sys.argv[1:2] == ["solve"]:
        _spare_the_collector()
    try:
        cli(prog_name="equator")
    except Exception as error:
        code, message = _ending(error)
        remark(f"Error: {message}")
        sys.exit(code)


def _spare_the_collector() -> None:
    """A third of a small solve would go to searching the libraries' own objects for cycles."""
    gc.set_threshold(_YOUNG_OBJECTS)
    atexit.register(gc.freeze)


def _ending(error: Exception) -> tuple[Exit, str]:
    """The exit code and the words for an error. Only a bug goes on to show its traceback."""
    if isinstance(error, InvalidInput):
        return Exit.BAD_INPUT, str(error)
    from equator.client import JobFailed, ServiceError

    match error:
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
