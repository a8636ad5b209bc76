"""A dated roster as a file: a table, a map, a calendar or sheets to print."""

import hashlib
from collections.abc import Sequence
from datetime import date, datetime, timedelta
from typing import Any

import orjson

from equator.formats.export.maps import mapped, marginals_geojson
from equator.formats.export.posts import Post, describe_on, label, whereabouts
from equator.formats.export.streets import Entry, StreetMap
from equator.formats.export.tables import as_csv, rows_of, workbook
from equator.model.collector import collector_paused

ROSTER_TYPES = {
    "csv": "text/csv",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    "geojson": "application/geo+json",
    "ics": "text/calendar",
    "html": "text/html",
}
_ALWAYS = ("date", "shift", "team", "id", "units")
_COLUMNS = (*_ALWAYS, "name", "cross_streets", "x", "y", "post")


@collector_paused()
def roster_file(
    entries: Sequence[Entry], game: Entry, name: str | None, form: str, key: str = ""
) -> bytes:
    """`form` is one of `ROSTER_TYPES`. `key` tells this roster's events from another's."""
    streets = mapped(game) if form == "geojson" else StreetMap(game)
    items = [item for entry in entries for item in entry["action"]]
    posts = describe_on(streets, items) if game.get("kind") == "network" else {}
    match form:
        case "csv":
            return as_csv(rows_of(_rows(entries, posts), _COLUMNS, _ALWAYS))
        case "xlsx":
            rows = [
                row | {"date": date.fromisoformat(row["date"])} for row in _rows(entries, posts)
            ]
            return workbook({"Roster": rows_of(rows, _COLUMNS, _ALWAYS)})
        case "geojson":
            shapes = {item["id"]: item for item in items}
            placed = [row for row in _rows(entries, posts) if "id" in row]
            lines = {id_: streets.shape(item) for id_, item in shapes.items()}
            return orjson.dumps(marginals_geojson(placed, lines))
        case "ics":
            return _calendar(entries, posts, name, key)
        case "html":
            from equator.formats.export.sheet import sheets

            return sheets(entries, streets, posts, name).encode()
    raise ValueError(f"{form!r} is none of {', '.join(ROSTER_TYPES)}")


def duty(item: Entry, posts: dict[str, Post]) -> str:
    """One line of a shift: who, where and how many."""
    team = f"{item['team']}: " if item.get("team") else ""
    units = f" x {item['units']:,}" if item["units"] > 1 else ""
    text, post = label(item, posts), posts.get(item["id"])
    position = post["position"] if post else None
    return f"{team}{text}{units}{f' ({position})' if position and position not in text else ''}"


def _rows(entries: Sequence[Entry], posts: dict[str, Post]) -> list[dict[str, Any]]:
    # A shift with no posts keeps a row, so that no day goes missing.
    return [
        {"date": entry["date"], "shift": entry.get("shift"), **(item and whereabouts(item, posts))}
        for entry in entries
        for item in entry["action"] or [{}]
    ]


def _calendar(
    entries: Sequence[Entry], posts: dict[str, Post], name: str | None, key: str
) -> bytes:
    """An event a shift, so that a redraw replaces it whole. Shifts have no hours: each is a day."""
    from icalendar import Calendar, Event

    calendar = Calendar()
    calendar.add("prodid", "-//Equator//Roster//EN")
    calendar.add("version", "2.0")
    for entry in entries:
        day, shift = date.fromisoformat(entry["date"]), entry.get("shift")
        event = Event()
        uid = hashlib.sha256(orjson.dumps([key or name, entry["date"], shift])).hexdigest()[:32]
        event.add("uid", f"{uid}@equator")
        event.add("dtstamp", datetime.fromisoformat(entry["drawn_at"]))
        event.add("dtstart", day)
        if day < date.max:
            event.add("dtend", day + timedelta(1))
        event.add("sequence", len(entry.get("history") or ()))
        event.add("summary", _printable(": ".join(filter(None, [name or "Roster", shift]))))
        duties = [_printable(duty(item, posts)) for item in entry["action"]]
        event.add("description", "\n".join(duties) or "No posts")
        event.add("class", "CONFIDENTIAL")
        event.add("transp", "TRANSPARENT")
        calendar.add_component(event)
    return bytes(calendar.to_ical())


def _printable(text: str) -> str:
    """A calendar's text may hold no control character."""
    return "".join(" " if letter < " " or letter == "\x7f" else letter for letter in text)
