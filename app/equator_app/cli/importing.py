"""`equator import`: how the files are read, and the job that they make."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated

from equator_app.cli.flags import Quiet, Rows, flag, with_groups
from equator_app.cli.inputs import groups


@with_groups
def import_files(
    files: groups.Files,
    game: groups.GameGroup,
    question: groups.QuestionGroup,
    rules: groups.RuleGroup,
    streets: groups.StreetGroup,
    doubt: groups.DoubtGroup,
    reading: groups.ReadingGroup,
    output: Annotated[
        list[Path] | None,
        flag(
            "output",
            "In place of stdout: a .json file for the job, or a .geojson file of the check, to "
            "look at on a map. Repeatable.",
            "-o",
            panel="Output",
            metavar="FILE",
        ),
    ] = None,
    rows: Rows = 30,
    quiet: Quiet = False,
) -> None:
    """Read your files, check a network, and print the job that they make, to edit or post."""
    from equator.formats.options import refusal
    from equator.model.errors import InvalidInput
    from equator_app.check import import_report, report_geojson
    from equator_app.cli import outputs
    from equator_app.cli.inputs.building import build_game, named_files
    from equator_app.cli.inputs.questions import ask
    from equator_app.cli.terminal import as_json, emit, remark, say, show_notes

    flags = game | question | rules | streets | doubt
    outputs.check(output or [], (".json", ".geojson"), [*files, *named_files(flags | reading)])
    draft = build_game(files, flags, reading)
    ask(draft, flags, {}, reading)
    show_notes(draft.notes, quiet)
    maps = [path for path in output or () if outputs.form(path) == "geojson"]
    imported = replace(draft.imported, game=draft.game)
    try:
        with draft.blamed():
            report = import_report(imported)
    except InvalidInput as error:
        if maps:
            raise
        # The job is still of use, to be mended by hand.
        report = None
        remark(f"Warning: the network cannot be checked or solved as it is. {error}")
    if report:
        places = [place["text"] for place in report["places"]]
        more = [f"And {len(places) - rows:,} more; --rows shows them."] * (len(places) > rows)
        if not quiet:
            # Without --output, stdout is the job's.
            (say if output else remark)("\n".join([*report["summary"], *places[:rows], *more]))
        for text in report["warnings"]:
            remark(f"Warning: {text}")
    elif maps:
        raise refusal(str(maps[0]), "only a network has a check to map; end the name in .json")
    for path in output or ():
        if report and path in maps:
            outputs.write(path, as_json(report_geojson(imported, report)), "the check")
        else:
            outputs.write(path, as_json(draft.body), "the job")
    if not output:
        emit(as_json(draft.body))
