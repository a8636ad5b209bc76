import csv
import io
from collections import Counter
from concurrent.futures import ThreadPoolExecutor

import pytest

from tests.service_games import refused, tiny, under_way

WEEK = {"start": "2027-01-04", "days": 7, "shifts": ["morning", "afternoon"]}
REDRAW = {"date": "2027-01-05", "shift": "morning", "reason": "The sheet was lost."}


@pytest.fixture
def path(service):
    return f"/v1/jobs/{service.solve(tiny())['id']}/roster"


def post(service, path, body, **options):
    response = service.http.post(path, json=body, **options)
    assert response.status_code == 200, response.text
    return response.json()


def kept(service, path, **query):
    return service.http.get(path, params=query).raise_for_status().json()["roster"]


def posts(entry):
    return tuple(sorted(post["id"] for post in entry["action"]))


def test_entries_are_drawn_once_and_reading_never_draws(service, path):
    assert kept(service, path) == []
    week = post(service, path, WEEK)["roster"]
    assert [(entry["date"], entry["shift"]) for entry in week] == [
        (f"2027-01-{day:02}", shift) for day in range(4, 11) for shift in WEEK["shifts"]
    ]
    assert {tuple(sorted(p)) for entry in week for p in entry["action"]} == {
        ("from", "id", "team", "to", "units")
    }
    assert post(service, path, WEEK) == {"roster": week}
    later = post(service, path, WEEK | {"start": "2027-01-10", "days": 2})["roster"]
    assert later[:2] == week[-2:]
    assert kept(service, path) == week + later[2:]
    assert kept(service, path, **{"from": "2027-01-05", "to": "2027-01-06"}) == week[2:6]
    assert kept(service, path, **{"from": "2028-01-01"}) == []


def test_eight_callers_who_race_get_one_roster(service, path):
    def ask(first):
        body = WEEK | {"start": f"2027-01-0{first}", "days": 60, "teams": ["A", "B"]}
        return service.client().post(path, json=body).json()["roster"]

    with ThreadPoolExecutor(8) as callers:
        answers = list(callers.map(ask, range(1, 9)))
    whole = kept(service, path)
    assert answers == [whole[2 * skipped :][:120] for skipped in range(8)]


def test_entries_are_feasible_independent_and_dealt_to_teams_at_random(service, path):
    body = {"start": "2027-01-01", "days": 1000, "shifts": list("abc"), "teams": list("XYZ")}
    roster = post(service, path, body)["roster"]
    actions = list(map(posts, roster))
    assert set(actions) == {("north", "old"), ("north", "south"), ("old", "south")}
    for lag in (1, 3):
        pairs = Counter(zip(actions, actions[lag:], strict=False))
        assert [n / len(actions) for n in pairs.values()] == pytest.approx([1 / 9] * 9, abs=0.035)
    assert all(len({p["team"] for p in entry["action"]}) == 2 for entry in roster)
    dealt = Counter((p["team"], p["id"]) for entry in roster for p in entry["action"])
    assert [n / 6000 for n in dealt.values()] == pytest.approx([1 / 9] * 9, abs=0.025)


def test_too_few_teams_share_the_posts_evenly(service):
    path = f"/v1/jobs/{service.solve(tiny(resources=3))['id']}/roster"
    for entry in post(service, path, WEEK | {"teams": ["A", "B"]})["roster"]:
        assert sorted(Counter(p["team"] for p in entry["action"]).values()) == [1, 2]


def test_asking_otherwise_for_kept_dates_changes_nothing_and_says_so(service, path):
    week = post(service, path, WEEK | {"shifts": ["Frühschicht"]})
    decomposed = WEEK | {"shifts": [" Fru\u0308hschicht "]}
    assert post(service, path, decomposed) == week
    with_teams = post(service, path, decomposed | {"teams": ["A"]})
    assert with_teams["roster"] == week["roster"]
    assert "keep the teams" in with_teams["warnings"][0]
    assert "warnings" not in post(service, path, WEEK)
    for shifts in (["frühschicht"], None):
        assert "separate draw" in post(service, path, WEEK | {"shifts": shifts})["warnings"][0]


def test_a_redraw_replaces_one_entry_and_keeps_the_old_one_and_the_reason(service, path):
    before = post(service, path, WEEK | {"teams": ["A", "B"]})["roster"]
    key = {"Idempotency-Key": "once"}
    [new] = post(service, f"{path}/redraw", REDRAW, headers=key)["roster"]
    old = {name: before[2][name] for name in ("drawn_at", "action")}
    assert new["history"] == [old | {"replaced_at": new["drawn_at"], "reason": REDRAW["reason"]}]
    assert {p["team"] for p in new["action"]} == {"A", "B"}
    assert post(service, f"{path}/redraw", REDRAW, headers=key)["roster"] == [new]
    assert kept(service, path) == [*before[:2], new, *before[3:]]


def test_redraws_that_race_are_all_recorded_and_are_fresh(service, path):
    post(service, path, {"start": "2027-01-05", "days": 1, "shifts": ["only"]})
    bodies = [{"date": "2027-01-05", "reason": f"no. {n}"} for n in range(100)]
    with ThreadPoolExecutor(4) as callers:
        list(callers.map(lambda body: post(service, f"{path}/redraw", body), bodies))
    [entry] = kept(service, path)
    assert Counter(old["reason"] for old in entry["history"]) == Counter(
        body["reason"] for body in bodies
    )
    assert len(set(map(posts, entry["history"]))) == 3
    refused(service.http.post(f"{path}/redraw", json=bodies[0]), 422, "100 times")


@pytest.mark.parametrize(
    ("change", "status", "naming"),
    [
        ({"date": "2027-02-01"}, 404, "no entry on 2027-02-01"),
        ({"shift": "night"}, 404, '"afternoon", "morning"'),
        ({"shift": None}, 422, '"afternoon", "morning"'),
        ({"reason": " "}, 422, "reason"),
    ],
)
def test_a_redraw_that_is_unclear_changes_nothing(service, path, change, status, naming):
    week = post(service, path, WEEK)["roster"]
    refused(service.http.post(f"{path}/redraw", json=REDRAW | change), status, naming)
    assert kept(service, path) == week


@pytest.mark.parametrize(
    ("change", "naming"),
    [
        ({"start": "04/01/2027"}, "2027-01-04"),
        ({"start": 1799020800}, "2027-01-04"),
        ({"start": "2027-02-29"}, "calendar has no"),
        ({"start": "9998-12-31"}, "run past"),
        ({"days": 0}, "days"),
        ({"days": 1001}, "EQUATOR_MAX_ROSTER_DAYS"),
        ({"days": 1000, "shifts": list("abcdefghijk")}, "EQUATOR_MAX_ROSTER_ENTRIES"),
        ({"shifts": ["day", "Day"]}, "twice"),
        ({"shifts": [""]}, "blank"),
        ({"teams": ["a\0b"]}, "control"),
        ({"seed": 1}, "seed"),
    ],
)
def test_a_bad_request_names_its_fault_and_draws_nothing(service, path, change, naming):
    refused(service.http.post(path, json=WEEK | change), 422, naming)
    assert kept(service, path) == []


@pytest.mark.parametrize("query", ["from=monday", "from=2027-01-05&to=2027-01-04", "format=pdf"])
def test_a_bad_query_is_refused(service, path, query):
    refused(service.http.get(f"{path}?{query}"), 422)


def test_a_job_has_no_roster_until_it_succeeds_and_takes_it_along_when_deleted(service):
    job = under_way(service)
    path = f"/v1/jobs/{job['id']}"
    refused(service.http.post(f"{path}/roster", json=WEEK), 409, "running")
    service.http.post(f"{path}/stop")
    service.ended(job)
    post(service, f"{path}/roster", WEEK)
    service.http.delete(path)
    refused(service.http.get(f"{path}/roster"), 404)
    with service.store() as store:
        assert store.keys(f"*{job['id']}*") == []


def test_a_roster_comes_as_files_with_the_same_entries(service, path):
    table = service.http.post(
        path, json=WEEK | {"teams": ["A", "B"]}, headers={"Accept": "text/csv"}
    )
    week = kept(service, path)
    rows = csv.DictReader(io.StringIO(table.content.decode("utf-8-sig")))
    assert sorted((r["date"], r["shift"], r["team"], r["id"]) for r in rows) == sorted(
        (e["date"], e["shift"], p["team"], p["id"]) for e in week for p in e["action"]
    )
    files = {
        form: service.http.get(path, params={"format": form, "to": "2027-01-04"})
        for form in ("xlsx", "geojson", "ics", "html")
    }
    assert len(files["geojson"].json()["features"]) == 4
    assert files["ics"].text.count("BEGIN:VEVENT") >= 2
    assert "2027-01-05" not in files["ics"].text + files["html"].text
    assert files["xlsx"].headers["content-disposition"] == 'attachment; filename="roster.xlsx"'
    assert "default-src 'none'" in files["html"].headers["content-security-policy"]


@pytest.mark.parametrize("form", ["csv", "xlsx", "geojson", "ics", "html"])
def test_an_empty_roster_has_its_files_too(service, path, form):
    assert service.http.get(path, params={"format": form}).status_code == 200
