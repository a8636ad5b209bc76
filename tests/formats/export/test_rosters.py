import csv
import datetime
import io
import json
import re
from html.parser import HTMLParser

import icalendar
import openpyxl
import pytest

from equator.formats.export.rosters import ROSTER_TYPES, roster_file
from equator.model.errors import InvalidInput
from tests.formats.export.town import TOWN


def entry(date, shift, *action, history=()):
    drawn = {"drawn_at": "2026-12-28T09:30:00.000000Z", "action": action, "history": history}
    return {"date": date, "shift": shift, **drawn}


LANE = {"id": "cd", "from": "c", "to": "d", "units": 1, "team": "=Red"}
CORNER = {"id": "node:a", "node": "a", "units": 1, "team": "<b>Blue"}
ROSTER = [entry("2027-01-04", "day", LANE, CORNER), entry("2027-01-04", "night")]


def test_a_table_has_a_row_a_post_and_loses_no_shift():
    rows = list(csv.DictReader(roster_file(ROSTER, TOWN, None, "csv").decode().splitlines()))
    assert rows[0] == {
        "date": "2027-01-04",
        "shift": "day",
        "team": "'=Red",
        "id": "cd",
        "units": "1",
        "name": "Back Lane",
        "cross_streets": "Oak Road; Elm Road",
        "x": "10.0025",
        "y": "-0.001",
        "post": "Back Lane, between Oak Road and Elm Road",
    }
    assert [(row["shift"], row["id"]) for row in rows[1:]] == [("day", "node:a"), ("night", "")]


def test_a_workbook_has_real_dates_and_no_formula():
    sheet = openpyxl.load_workbook(io.BytesIO(roster_file(ROSTER, TOWN, None, "xlsx"))).active
    assert sheet["A2"].value == datetime.datetime(2027, 1, 4)
    assert (sheet["C2"].value, sheet["C2"].data_type) == ("=Red", "s")


def test_a_map_has_a_feature_a_post():
    features = json.loads(roster_file(ROSTER, TOWN, None, "geojson"))["features"]
    assert [(f["properties"]["team"], f["geometry"]["type"]) for f in features] == [
        ("=Red", "LineString"),
        ("<b>Blue", "Point"),
    ]


def test_a_redrawn_shift_replaces_its_event_in_a_calendar():
    def events(roster, key="job"):
        data = roster_file(roster, TOWN, "Town\r\nEND:VEVENT", "ics", key)
        return icalendar.Calendar.from_ical(data).walk("VEVENT")

    day, night = events(ROSTER)
    [again] = events([entry("2027-01-04", "day", CORNER, history=[{}])])
    assert day["UID"] == again["UID"] not in (night["UID"], events(ROSTER, "other")[0]["UID"])
    assert (day["SEQUENCE"], again["SEQUENCE"]) == (0, 1)
    assert day.start == datetime.date(2027, 1, 4)
    assert "Back Lane, between Oak Road and Elm Road (0.00100 S, 10.00250 E)" in day["DESCRIPTION"]


class Page(HTMLParser):
    def __init__(self, data):
        super().__init__()
        self.tags, self.links, self.text = [], [], ""
        self.feed(data.decode())

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)
        self.links += [value for name, value in attributes if name in ("href", "src", "style")]

    def handle_data(self, data):
        self.text += data


def test_a_sheet_stands_alone_and_tells_nothing_of_the_game():
    page = Page(roster_file(ROSTER, TOWN, "<script>x", "html"))
    for words in ("Monday 4 January 2027, day", "<b>Blue: Junction of Main Street and Oak Road"):
        assert words in page.text
    assert page.tags.count("section") == 2
    assert "script" not in page.tags
    assert page.links
    assert all(link.startswith("#") for link in page.links)
    assert not re.search("987,?654|Bank|West gate", page.text)


def test_a_long_shift_goes_on_to_pages_that_bear_its_date():
    posts = [{"id": edge["id"], "units": 1} for edge in TOWN["edges"]]
    page = Page(roster_file([entry("2027-01-05", None, *posts)], TOWN, None, "html"))
    assert (page.tags.count("li"), page.text.count("Tuesday 5 January 2027")) == (9, 2)


@pytest.mark.parametrize("form", sorted(ROSTER_TYPES.keys() - {"geojson"}))
def test_a_game_with_no_map_has_a_roster_too(form):
    roster = [entry("2027-01-04", None, {"id": "Television", "units": 3, "team": None})]
    data = roster_file(roster, {"kind": "budget"}, None, form)
    if form == "xlsx":
        data = str(list(openpyxl.load_workbook(io.BytesIO(data)).active.values)).encode()
    assert b"Television" in data
    with pytest.raises(InvalidInput, match="only a network game has a map"):
        roster_file(roster, {"kind": "budget"}, None, "geojson")
