"""The commands, and their help. It is plain text: loading Rich would take longer than the rest."""

import inspect
from collections import defaultdict
from collections.abc import Iterable
from importlib import import_module
from typing import Any, NamedTuple

import typer
from typer.core import TyperCommand, TyperGroup


class _Listed(NamedTuple):
    section: str
    home: str
    summary: str


_FILES, _JOBS, _RUNNING = "From your files", "Jobs on a service", "Running a service"
COMMANDS = {
    "solve": _Listed(_FILES, "solve.solve", "Find the best plan, or score your own."),
    "import": _Listed(_FILES, "importing.import_files", "Check how your files are read."),
    "roster": _Listed(
        _FILES, "rosters.roster", "Draw a dated roster, or get the one that is kept."
    ),
    "sample": _Listed(_FILES, "jobs.sample", "Draw fresh actions from a strategy."),
    "list": _Listed(_JOBS, "jobs.list_jobs", "List the jobs, newest first."),
    "follow": _Listed(_JOBS, "jobs.follow", "Show a job's progress, then its answer."),
    "marginals": _Listed(_JOBS, "jobs.marginals", "Print how much each item is used."),
    "stop": _Listed(_JOBS, "jobs.stop", "End a job with its best strategy so far."),
    "delete": _Listed(_JOBS, "jobs.delete", "Remove jobs and their rosters."),
    "serve": _Listed(_RUNNING, "serve.serve", "Run the API, the page and the workers."),
    "worker": _Listed(_RUNNING, "serve.worker", "Solve jobs for a service elsewhere."),
    "backup": _Listed(_RUNNING, "serve.backup", "Copy every job to a file."),
    "restore": _Listed(_RUNNING, "serve.restore", "Add a backup's jobs to a store."),
}

_POLICE = """equator solve town.graphml --sources entries.csv --targets targets.csv \\
  --resources 3 --detection 70% --start 2027-01-04 --days 7 --output week.html"""
_MEDIA = """equator solve reach.csv segments.csv --budget 12 --gamma 2 --floor 50% \\
  --fixed --workbook plan.xlsx"""
_WATER = """equator solve impacts.csv scenarios.csv --resources 3 --fixed \\
  --compare mean,worst,cvar --curve 1..5"""
EXAMPLES: dict[str | None, list[str]] = {
    None: [_POLICE, "equator solve --help"],
    "solve": [_POLICE, _MEDIA, _WATER],
    "import": [
        "equator import town.graphml --sources entries.csv --targets targets.csv \\\n"
        "  --output check.geojson"
    ],
    "roster": [
        "equator roster JOB --start 2027-01-04 --days 7 --shifts day,night -o week.html",
        "equator roster JOB --from 2027-01-04 --to 2027-01-05",
        'equator roster JOB --redraw 2027-01-05 --shift day --reason "Sheet lost"',
    ],
    "sample": ["equator sample answer.json --count 30 --output roster.csv"],
    "follow": ["equator follow JOB --workbook plan.xlsx"],
}


def examples(command: str | None) -> str:
    """The end of a command's help. Click leaves a paragraph that begins with \\b as it is."""
    lines = [f"  {line}" for text in EXAMPLES.get(command, ()) for line in text.splitlines()]
    shown = "\n".join(["\b", "Examples:", *lines]) + "\n\n" if lines else ""
    return shown + "Each flag is also a variable: --time-limit is EQUATOR_TIME_LIMIT."


def _write_sections(formatter: Any, rows: Iterable[tuple[str, tuple[str, str]]]) -> None:
    sections = defaultdict(list)
    for title, row in rows:
        sections[title].append(row)
    for title, records in sections.items():
        with formatter.section(title):
            formatter.write_dl(records, col_max=24)


class _Command(TyperCommand):
    def format_options(self, ctx: Any, formatter: Any) -> None:
        rows = []
        for parameter in self.get_params(ctx):
            if record := parameter.get_help_record(ctx):
                panel = getattr(parameter, "rich_help_panel", None)
                rows.append((panel or f"{parameter.param_type_name.title()}s", record))
        _write_sections(formatter, rows)


class Menu(TyperGroup):
    def list_commands(self, ctx: Any) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: Any, cmd_name: str) -> Any:
        if cmd_name not in COMMANDS:
            # Typer suggests a command from among those that are loaded.
            self.commands.update({name: _Command(name) for name in COMMANDS})
            return None
        module, _, name = COMMANDS[cmd_name].home.partition(".")
        function = getattr(import_module(f"equator_app.cli.{module}"), name)
        alone = typer.Typer(add_completion=False, rich_markup_mode=None)
        text, ending = inspect.getdoc(function), examples(cmd_name)
        alone.command(cmd_name, cls=_Command, help=text, epilog=ending)(function)
        return typer.main.get_command(alone)

    def format_commands(self, ctx: Any, formatter: Any) -> None:
        rows = ((listed.section, (name, listed.summary)) for name, listed in COMMANDS.items())
        _write_sections(formatter, rows)
