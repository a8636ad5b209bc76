"""A roster to print: a sheet a shift, with its posts and a map, and nothing of the game."""

from collections.abc import Sequence
from datetime import UTC, date, datetime
from html import escape

from equator.formats.export.posts import Post, label
from equator.formats.export.streets import Entry, StreetMap
from equator.formats.options import count

# How many posts fit on A4 or Letter: under the map, on a later page, and with no maps.
_FIRST_PAGE, _LATER_PAGE, _PLAIN_PAGE = 6, 8, 30

# The page allows this text by its hash, so a sheet has no other style.
STYLE = """
:root { color-scheme: light dark; --paper: #fff; --ink: #15181d; --soft: #50565f; --rule: #c4c9d0;
  --street: #a9afb8; --post: #b3261e; }
@media screen and (prefers-color-scheme: dark) { :root { --paper: #16191e; --ink: #eceef1;
  --soft: #aeb4bd; --rule: #444b55; --street: #565e6a; --post: #ff8f85; } }
@page { margin: 11mm; }
* { box-sizing: border-box; }
body { margin: 0; background: var(--paper); color: var(--ink);
  font: 10pt/1.25 system-ui, "Segoe UI", Helvetica, Arial, sans-serif; }
main { max-width: 188mm; margin: auto; overflow-wrap: anywhere; }
h1 { font-size: 14pt; }
header { display: flex; flex-wrap: wrap; gap: 0 4mm; justify-content: space-between;
  align-items: baseline; margin-bottom: 2.5mm; border-bottom: 2px solid var(--ink); }
h2 { margin: 0 0 1mm; font-size: 16pt; }
p { margin: 0; }
header p, .position { color: var(--soft); font-size: 9pt; }
ol { display: grid; grid-template-columns: 1fr 1fr; gap: 2.5mm 5mm; margin: 3mm 0 0; padding: 0;
  list-style: none; }
li { display: grid; grid-template: 1fr auto / 7mm 1fr; break-inside: avoid; }
li svg { grid-column: 1 / 3; margin-top: 1mm; }
.number { width: 5.5mm; height: 5.5mm; border: 1.5px solid; border-radius: 50%; font-weight: 700;
  font-size: 8.5pt; line-height: 4.9mm; text-align: center; white-space: nowrap; }
svg { display: block; width: 100%; border: 1px solid var(--rule); }
svg.kept { position: absolute; width: 0; height: 0; border: 0; }
path { fill: none; stroke-linecap: round; stroke-linejoin: round; }
.far { stroke: var(--street); stroke-width: .8; }
.near { stroke: var(--street); stroke-width: 2; }
.post { stroke: var(--post); stroke-width: 4; }
.here { fill: var(--paper); stroke: var(--post); stroke-width: 3; }
.stalk { stroke: var(--ink); }
.spot, .mark circle { fill: var(--post); }
.mark circle { stroke: var(--paper); }
.mark text { fill: var(--paper); font-size: 12px; font-weight: 700; text-anchor: middle; }
.name, .ruler { fill: var(--ink); stroke: var(--paper); stroke-width: 3; stroke-linejoin: round;
  paint-order: stroke; font-size: 9px; }
.name { text-anchor: middle; }
@media screen { main { padding: 0 4mm; max-width: 196mm; } section { margin: 8mm 0 14mm; } }
@media screen and (max-width: 560px) { ol { grid-template-columns: 1fr; } }
@media print { h1 { display: none; } section + section { break-before: page; } }
"""


def sheets(
    entries: Sequence[Entry], streets: StreetMap, posts: dict[str, Post], name: str | None
) -> str:
    """One HTML file that needs no other, and runs no script."""
    sketcher = None
    if streets.mapped and posts:
        from equator.formats.export.sketch import Sketcher

        sketcher = Sketcher(streets, posts)
    first, later = (_FIRST_PAGE, _LATER_PAGE) if sketcher else (_PLAIN_PAGE, _PLAIN_PAGE)
    pages = []
    for entry in entries:
        items = entry["action"]
        cards = [
            _card(number, item, posts, sketcher.close_up(item["id"]) if sketcher else "")
            for number, item in enumerate(items, 1)
        ]
        overview = sketcher.overview([item["id"] for item in items]) if sketcher else ""
        listing = f"<ol>{''.join(cards[:first])}</ol>" if cards else "<p>No posts.</p>"
        pages.append(_header(entry, name, "") + overview + listing)
        for start in range(first, len(cards), later):
            listing = f'<ol start="{start + 1}">{"".join(cards[start : start + later])}</ol>'
            pages.append(_header(entry, name, ", continued") + listing)
    title = escape(f"Roster: {name}" if name else "Roster")
    body = "".join(f"<section>{page}</section>\n" for page in pages)
    return (
        '<!doctype html>\n<html lang="en"><head><meta charset="utf-8">'
        '<meta name="viewport" content="width=device-width, initial-scale=1">'
        f"<title>{title}</title><style>{STYLE}</style></head><body><main><h1>{title}</h1>\n"
        f"{sketcher.definitions() if sketcher else ''}\n"
        f"{body or '<p>Nothing has been drawn for these dates.</p>'}</main></body></html>\n"
    )


def heading(entry: Entry) -> str:
    day = date.fromisoformat(entry["date"])
    return ", ".join(filter(None, [f"{day:%A} {day.day} {day:%B %Y}", entry.get("shift")]))


def _header(entry: Entry, name: str | None, suffix: str) -> str:
    # The time tells a sheet from the one that it replaces.
    drawn = datetime.fromisoformat(entry["drawn_at"]).astimezone(UTC)
    stamp = f"{'redrawn' if entry.get('history') else 'drawn'} {drawn:%Y-%m-%d %H:%M} UTC"
    about = " · ".join(filter(None, [name, count(len(entry["action"]), "post"), stamp]))
    return f"<header><h2>{escape(heading(entry))}{suffix}</h2><p>{escape(about)}</p></header>"


def _card(number: int, item: Entry, posts: dict[str, Post], close_up: str) -> str:
    team = f"<b>{escape(item['team'])}:</b> " if item.get("team") else ""
    units = f", {count(item['units'], 'unit')}" if item["units"] > 1 else ""
    position = posts[item["id"]]["position"] if item["id"] in posts else None
    where = f'<p class="position">{position}</p>' if position else ""
    text = f"<div><p>{team}{escape(label(item, posts))}{units}</p>{where}</div>"
    return f'<li><span class="number">{number}</span>{text}{close_up}</li>'
