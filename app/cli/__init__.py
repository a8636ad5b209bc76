"""The `equator` command. Commands import what they need when they run, so `--help` is quick."""

import typer

from app.cli.serve import serve, worker

cli = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False)
cli.command()(serve)
cli.command()(worker)


def main() -> None:
    cli()
