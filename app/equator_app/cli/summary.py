"""A report, a draw and a roster as lines for a terminal."""

import shutil
import textwrap
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from equator.formats.export.posts import Post
from equator.formats.export.rosters import duty
from equator.formats.export.sheet import heading
from equator_app.cli.terminal import columns

Entry = Mapping[str, Any]
# Text this long is not lined up with the figures, but goes last.
_PROSE = ("items", "infeasible")
_MOST_NOTES = 5
_COUNTS = (["resources"], ["budget"])


def summary(report: Entry, rows: int) -> str:
    """`rows` shortens only the tables that grow with the game."""
    lines = ["".join(report["headline"][part] for part in ("before", "value", "after"))]
    lines += [report["proof"], *(f"Check this: {text}" for text in report["alerts"])]
    lines += filter(None, [report["instruction"], *report["facts"], report["worst_case"]])
    lines += [f"Took {report['figures']['seconds']}."]
    lines += [
        f"Warning: {text.replace(' max_cost ', ' --max-cost ')}" for text in report["warnings"]
    ]
    notes, most = report["notes"], max(rows, _MOST_NOTES)
    lines += [f"Note: {text}" for text in notes[:most]]
    lines += [f"Note: and {len(notes) - most:,} more like these."] if len(notes) > most else []
    for name, table in report["tables"].items():
        # The headline has already said how many units are used.
        plain = name == "rules" and [row["data"]["rule"] for row in table["rows"]] in _COUNTS
        if name != "settings" and table["rows"] and not plain:
            whole = name in ("comparison", "curve")
            lines += ["", *_table(table, len(table["rows"]) if whole else rows)]
    return "\n".join(lines)


def _table(table: Entry, most: int) -> Iterator[str]:
    heads, shown = table["columns"], table["rows"][:most]
    # Figures first, so that a post's long description does not push them off the screen.
    long = "id" in shown[0]["data"] and max(len(row["cells"][0]) for row in shown) > 44
    order = sorted(range(len(heads)), key=lambda at: long and at == 0)
    order = [at for at in order if heads[at]["key"] != "position"]
    prose = [at for at in order if heads[at]["key"] in _PROSE]
    grid = [[head["label"] for head in heads], *(row["cells"] for row in shown)]
    lined = [at for at in order if at not in prose]
    right = [place for place, at in enumerate(lined) if heads[at]["numeric"]]
    texts = columns([[cells[at] for at in lined] for cells in grid], right).split("\n")
    width = max(map(len, texts))
    room = max(40, shutil.get_terminal_size((160, 0)).columns - width - 5)
    yield f"{table['title']}:"
    for number, (text, cells) in enumerate(zip(texts, grid, strict=True)):
        words = [cells[at] for at in prose if cells[at]]
        wrapped = textwrap.wrap(" ".join(words if number else words[-1:]), room) or [""]
        yield f"  {text:{width}}  {wrapped[0]}".rstrip()
        yield from (" " * (width + 4) + line for line in wrapped[1:])
    if more := len(table["rows"]) - len(shown) + table["more"]:
        yield f"  and {more:,} more; --rows shows them"
    yield from (f"  {note}" for note in table["notes"])


def actions(samples: Sequence[Sequence[Entry]], posts: dict[str, Post]) -> str:
    lines = []
    for number, sample in enumerate(samples, 1):
        lines.append(f"Action {number}:" if len(samples) > 1 else "An action, drawn at random:")
        lines += [f"  {duty(item, posts)}" for item in sample] or ["  nothing"]
    return "\n".join(lines)


def shifts(roster: Sequence[Entry], posts: dict[str, Post]) -> str:
    lines = []
    for entry in roster:
        history = entry.get("history")
        lines.append(heading(entry) + (f" (redrawn: {history[-1]['reason']}):" if history else ":"))
        lines += [f"  {duty(item, posts)}" for item in entry["action"]] or ["  nothing"]
    return "\n".join(lines) or "Nothing has been drawn for these dates; --start draws a roster."
