"""Writing files, in the format that a name asks for, without ever losing a roster."""

import os
import re
from collections.abc import Callable, Collection, Mapping, Sequence
from itertools import count
from pathlib import Path
from typing import Any

from equator.formats import export
from equator.formats.export.maps import item_shapes
from equator.formats.export.posts import describe, whereabouts
from equator.formats.options import refusal
from equator_app.cli.terminal import as_json, remark

Entry = Mapping[str, Any]
GetGame = Callable[[], Entry]
TABLES = (".csv", ".xlsx", ".geojson", ".json")
ROSTERS = (*TABLES, ".ics", ".html")
# How each of our formats begins when it holds draws.
_DRAWS = re.compile(
    rb'(\xef\xbb\xbf)?(sample|date)[,;]|\{"(samples|roster)":|BEGIN:VCALENDAR|<!doctype html>'
    rb'|.*?"properties":\{"(sample|date)":'
)


def check(
    paths: Sequence[Path | None], suffixes: Collection[str], inputs: Sequence[str] = ()
) -> None:
    """Refuse a path now, rather than after a long solve."""
    for path in filter(None, paths):
        if (suffix := path.suffix.lower()) not in suffixes:
            dated = "; a roster with dates needs --start" if suffix in ROSTERS[-2:] else ""
            ends = f"one of {', '.join(suffixes)}" if len(suffixes) > 1 else "".join(suffixes)
            raise refusal(str(path), f"end the name in {ends}{dated if suffixes == TABLES else ''}")
        if path.is_dir() or not path.parent.is_dir() or not os.access(path.parent, os.W_OK):
            raise refusal(str(path), "cannot write there; does the folder exist?")
        if os.path.realpath(path) in map(os.path.realpath, inputs):
            raise refusal(str(path), "this is one of the input files; choose another name")


def form(path: Path) -> str:
    return path.suffix.lower()[1:]


def marginals_file(path: Path, marginals: Sequence[Entry], game: GetGame) -> bytes:
    if form(path) == "json":
        return as_json({"marginals": marginals})
    marginals = located([marginals], game())[0]
    if form(path) == "geojson":
        return as_json(export.marginals_geojson(marginals, item_shapes(game(), marginals)))
    if form(path) == "csv":
        return export.marginals_csv(marginals)
    return export.xlsx(export.marginal_rows(marginals))


def samples_file(path: Path, samples: Sequence[Sequence[Entry]], game: GetGame) -> bytes:
    if form(path) == "json":
        return as_json({"samples": samples})
    samples = located(samples, game())
    if form(path) == "geojson":
        shapes = item_shapes(game(), (entry for sample in samples for entry in sample))
        return as_json(export.samples_geojson(samples, shapes))
    if form(path) == "csv":
        return export.samples_csv(samples)
    return export.xlsx(export.sample_rows(samples))


def located(lists: Sequence[Sequence[Entry]], game: Entry) -> Sequence[Sequence[Entry]]:
    """The entries, with where they are if the map can say more than they do."""
    posts = describe(game, (entry for entries in lists for entry in entries))
    if not any(post["position"] or post["cross_streets"] for post in posts.values()):
        return lists
    return [[whereabouts(entry, posts) for entry in entries] for entries in lists]


def write(path: Path, data: bytes, what: str, drawn: bool = False) -> None:
    """Draws cannot be made again, and may have been handed out, so a file of them is kept."""
    if path.is_file() and (drawn or _holds_draws(path)) and path.read_bytes() != data:
        names = (path.with_name(f"{path.stem}.old-{number}{path.suffix}") for number in count(1))
        kept = path.rename(next(name for name in names if not os.path.lexists(name)))
        remark(f"Warning: {path} may be a roster that was issued, so it is kept as {kept}.")
        path.touch(kept.stat().st_mode & 0o777 | 0o200)
    path.write_bytes(data)
    remark(f"Wrote {what} to {path}.")


def _holds_draws(path: Path) -> bool:
    with path.open("rb") as file:
        if form(path) != "xlsx":
            return bool(_DRAWS.match(file.read(200)))
        from python_calamine import CalamineError, CalamineWorkbook

        try:
            rows = CalamineWorkbook.from_filelike(file).get_sheet_by_index(0).to_python(nrows=1)
        except CalamineError:
            return False
    return bool(rows) and rows[0][0] in ("sample", "date")
