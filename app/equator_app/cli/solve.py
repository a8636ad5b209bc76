"""`equator solve`: from files to an answer, and to the files that are handed out."""

from pathlib import Path
from typing import Annotated, Any

from equator.model.options import SolverOptions
from equator_app.cli.flags import ApiKey, Group, Json, Quiet, Rows, Url, Workbook, flag, with_groups
from equator_app.cli.inputs import groups

_OUT = "Output"


@with_groups
def solve(
    files: groups.Files,
    game: groups.GameGroup,
    question: groups.QuestionGroup,
    rules: groups.RuleGroup,
    streets: groups.StreetGroup,
    doubt: groups.DoubtGroup,
    dates: groups.RosterGroup,
    output: Annotated[
        list[Path] | None,
        flag(
            "output",
            "A .json file gets the answer and its strategy. A .csv, .xlsx or .geojson file gets "
            "the roster or, if none is drawn, the marginals. A dated roster may be .html, to "
            "print, or .ics. Repeatable.",
            "-o",
            panel=_OUT,
            metavar="FILE",
        ),
    ] = None,
    workbook: Workbook = None,
    marginals: Annotated[
        Path | None,
        flag("marginals", "A file for the marginals, beside --output.", panel=_OUT, metavar="FILE"),
    ] = None,
    samples: Annotated[
        int | None,
        flag("samples", "How many actions to draw, with no dates.", panel=_OUT, min=1, metavar="N"),
    ] = None,
    sample_seed: Annotated[
        int | None, flag("sample-seed", "Makes those draws repeat.", panel=_OUT, min=0, metavar="N")
    ] = None,
    rows: Rows = 10,
    json: Json = False,
    quiet: Quiet = False,
    *,
    solver: Annotated[dict[str, Any], Group(SolverOptions, "Solver")],
    reading: groups.ReadingGroup,
    url: Url = None,
    api_key: ApiKey = None,
    name: Annotated[
        str | None, flag("name", "A name for the job.", panel="Service", metavar="TEXT")
    ] = None,
    detach: Annotated[
        bool, flag("detach", "Print the job's id and do not wait.", panel="Service")
    ] = False,
) -> None:
    """Solve a game from your files, in this process or, with --url, on a service.

    Ctrl-C stops early and gives the best strategy so far.
    """
    from equator.formats.options import refusal
    from equator_app.cli import solving
    from equator_app.cli.inputs.building import build_game, named_files, require_complete
    from equator_app.cli.inputs.questions import ask
    from equator_app.cli.results import Wanted, deliver
    from equator_app.cli.terminal import show_notes

    if detach and (not url or output or marginals or samples or workbook or dates):
        raise refusal("", "--detach needs --url, and leaves nothing to draw or write")
    flags = game | question | rules | streets | doubt
    wanted = Wanted(output or [], marginals, workbook, samples, sample_seed, dates, rows, json)
    wanted.check([*files, *named_files(flags | reading)])
    draft = build_game(files, flags, reading)
    ask(draft, flags, solver, reading)
    show_notes(draft.notes, quiet)
    require_complete(draft.game)
    if name is not None:
        draft.put("/name", name, "--name")
    solved: solving.Solved
    with draft.blamed():
        if not url:
            solved = solving.Here(draft.body, wanted.mapped, quiet)
        elif detach:
            return solving.detach(draft.body, url, api_key, json)
        else:
            solved = solving.OnService(draft.body, url, api_key, quiet)
    return deliver(solved, wanted, draft.notes)
