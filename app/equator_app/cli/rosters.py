"""`equator roster`: draw a dated roster, get the one that is kept, or redraw a shift."""

from pathlib import Path
from typing import Annotated

from equator_app.cli.flags import ApiKey, Drawable, Json, Url, flag, with_groups
from equator_app.cli.inputs.groups import RosterGroup

_KEPT = "A roster that a service keeps"


@with_groups
def roster(
    job: Drawable,
    dates: RosterGroup,
    first: Annotated[
        str | None, flag("from", "Show it from this day on.", panel=_KEPT, metavar="DATE")
    ] = None,
    last: Annotated[
        str | None, flag("to", "And up to this one.", panel=_KEPT, metavar="DATE")
    ] = None,
    redraw: Annotated[
        str | None, flag("redraw", "Replace this day's entry.", panel=_KEPT, metavar="DATE")
    ] = None,
    shift: Annotated[
        str | None, flag("shift", "Which shift to redraw.", panel=_KEPT, metavar="NAME")
    ] = None,
    reason: Annotated[
        str | None, flag("reason", "Why; it is kept with the old entry.", panel=_KEPT)
    ] = None,
    output: Annotated[
        list[Path] | None,
        flag(
            "output",
            "An .html file to print, or .csv, .xlsx, .geojson, .ics or .json. Repeatable.",
            "-o",
            metavar="FILE",
        ),
    ] = None,
    json: Json = False,
    url: Url = None,
    api_key: ApiKey = None,
) -> None:
    """Draw a dated roster with --start, or show the one that has been drawn.

    A service draws each shift once and keeps it, so everyone who asks gets the same roster. From a
    saved answer, every call draws afresh.
    """
    from equator.formats.export.posts import describe
    from equator.formats.export.rosters import roster_file
    from equator.formats.options import refusal
    from equator_app.cli import outputs
    from equator_app.cli.dates import as_flags, asked_for, day, draw_here, draw_there
    from equator_app.cli.solving import connect
    from equator_app.cli.summary import shifts
    from equator_app.cli.terminal import as_json, emit, say

    paths, asked = output or [], asked_for(dates) if dates else None
    outputs.check(paths, outputs.ROSTERS, [job])
    if sum(map(bool, (asked, first or last, redraw))) > 1:
        raise refusal("", "give one of --start, --redraw, and --from or --to")
    if bool(redraw) != bool(reason) or (shift and not redraw):
        raise refusal("", "--redraw DATE needs a --reason, and only it takes that and --shift")
    if job.lower().endswith(".json"):
        from equator_app.cli.saved import load_saved

        if not asked:
            raise refusal(job, "a saved answer keeps no roster; give --start to draw one")
        strategy, body = load_saved(job, "geojson" in map(outputs.form, paths))
        entries = draw_here(strategy, asked)
    else:
        client = connect(url, api_key)
        if asked:
            entries = draw_there(client, job, asked)
        elif redraw and reason:
            with as_flags(date="redraw"):
                entries = [client.redraw(job, redraw, reason, shift=shift)]
        else:
            entries = client.roster(job, start=day("--from", first), end=day("--to", last))
        body = client.body(job) if paths or not json else {}
    for path in paths:
        data = as_json({"roster": entries})
        if outputs.form(path) != "json":
            data = roster_file(entries, body["game"], body.get("name"), outputs.form(path), job)
        outputs.write(path, data, "the roster", drawn=True)
    if json:
        emit(as_json({"roster": entries}))
    elif not (paths and entries):
        items = (item for entry in entries for item in entry["action"])
        say(shifts(entries, describe(body["game"], items)))
