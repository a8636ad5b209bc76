"""Dated rosters: from files, from a saved answer, and kept by a service."""

import csv
import json
from datetime import date
from pathlib import Path

import pytest

from equator.client import Client
from tests.app.cli import test_solve
from tests.app.cli.test_solve import BRIDGES, answer

# These tests are not about the proof, so any strategy will do.
TOWN = [*test_solve.TOWN, "--gap", 0.5]
WEEK = ["--start", "2027-01-04", "--shifts", "day,night", "--teams", "Red,Green,Blue"]


def rows(name):
    return list(csv.DictReader(Path(name).read_text("utf-8-sig").splitlines()))


def test_one_command_gives_one_roster_in_every_format(run):
    files = [f"week.{form}" for form in ("csv", "html", "ics", "geojson", "xlsx", "json")]
    ran = run("solve", *TOWN, *WEEK, *(f"--output={name}" for name in files))
    assert ran.code == 0, ran.err
    table = rows("week.csv")
    assert {row["team"] for row in table} == {"Red", "Green", "Blue"}
    assert len({(row["date"], row["shift"]) for row in table}) == 14
    assert (table[-1]["date"], table[-1]["shift"]) == ("2027-01-10", "night")
    features = json.loads(Path("week.geojson").read_text())["features"]
    assert [feature["properties"]["id"] for feature in features] == [row["id"] for row in table]
    sheet = Path("week.html").read_text()
    assert all(f"<b>{row['team']}:</b> {row['post']}" in sheet for row in table)


def test_a_saved_answer_keeps_its_map(run):
    run("solve", *TOWN, "-o", "answer.json")
    assert (
        run("roster", "answer.json", "--start", "2027-01-04", "--days", 2, "-o", "r.csv").code == 0
    )
    assert all(row["cross_streets"] and row["x"] for row in rows("r.csv"))
    assert " N, 5.2" in run("sample", "answer.json").out


@pytest.mark.parametrize("name", ["week.csv", "week.xlsx", "week.geojson"])
def test_an_issued_roster_is_never_lost(run, name):
    path, issued = Path(name), []
    for flags in (["--samples", 40], WEEK, []):
        ran = run("solve", *TOWN, *flags, "-o", name, "--quiet")
        assert ("is kept as" in ran.err) == bool(issued)
        issued.append(path.read_bytes())
    assert [path.with_stem(f"week.old-{n}").read_bytes() for n in (1, 2)] == issued[:2]
    # What is there now is only the marginals, which can be made again.
    assert "is kept as" not in run("solve", *TOWN, "--resources", 2, "-o", name).err


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        (["--days", 3], "--days: also give --start"),
        (["--start", "4/1/27"], "--start: should be a date like 2027-01-04"),
        (["--start", "2027-01-04", "--days", 0], "--days: should be"),
        (["--start", "2027-01-04", "--shifts", "day,Day"], '--shifts: "Day" is listed twice'),
        (["--start", "2027-01-04", "--sample-seed", 1], "neither --samples nor --sample-seed"),
        (["-o", "week.html"], "a roster with dates needs --start"),
    ],
)
def test_a_bad_roster_is_refused_before_the_solve(run, flags, words):
    ran = run("solve", *TOWN, *flags)
    assert (ran.code, ran.out) == (2, "")
    assert words in ran.err


def test_a_service_keeps_the_roster_and_a_redraw_replaces_one_shift(run, service):
    url = ["--url", service.url]
    solved = answer(run("solve", *TOWN, *WEEK, *url, "--json", "-o", "mine.csv"))
    job = solved["id"]
    run("roster", job, *url, "-o", "theirs.csv")
    assert rows("theirs.csv") == rows("mine.csv")
    again = run("roster", job, *url, *WEEK[:4], "--teams", "Grey", "--json")
    assert answer(again)["roster"] == solved["roster"]
    assert "Warning: Entries that were drawn earlier keep the teams" in again.err

    unsure = run("roster", job, *url, "--redraw", "2027-01-05", "--reason", "Sheet lost")
    assert (unsure.code, "--shift: say which" in unsure.err) == (2, True)
    run("roster", job, *url, "--redraw", "2027-01-05", "--shift", "night", "--reason", "Sheet lost")
    shown = run("roster", job, *url, "--from", "2027-01-05", "--to", "2027-01-05").out
    assert [line for line in shown.splitlines() if not line.startswith(" ")] == [
        "Tuesday 5 January 2027, day:",
        "Tuesday 5 January 2027, night (redrawn: Sheet lost):",
    ]


def test_the_client_draws_reads_and_redraws(service):
    with Client(service.url) as client:
        job = client.wait(client.submit(BRIDGES))
        assert client.roster(job) == []
        week = client.draw_roster(job, date(2027, 1, 4), 7)
        assert client.roster(job, start="2027-01-09") == week[5:]
        new = client.redraw(job, date(2027, 1, 4), "Leaked")
        assert new["history"][0]["action"] == week[0]["action"]
        lines = client.roster_file(job, "csv", end=date(2027, 1, 4)).decode().splitlines()
        assert [row["id"] for row in csv.DictReader(lines)] == [new["action"][0]["id"]]
