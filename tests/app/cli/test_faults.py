"""Each made-up fault in the reference cases gives its right answer from the command line."""

import json
import shlex

import pytest

from tests.reference import SHARED, shared_file

LISTED = SHARED / "faults" / "expected.json"
CASES = list(json.loads(LISTED.read_text())) if LISTED.exists() else ["none"]
# The files that a case's reason names beside its own, and what they stand in for.
SIBLINGS = [
    ("degrees-minutes", "targets.csv", "one_column.csv"),
    ("geopackage", "roads.gpkg", "roads_shp.zip"),
    ("media-workbook", "media.xlsx", "media_3sheets.xlsx"),
]


@pytest.fixture
def solve(run, monkeypatch):
    def solve(name, old="", new=""):
        expected = json.loads(shared_file("faults/expected.json").read_text())[name]
        monkeypatch.chdir(shared_file(f"faults/{name}"))
        assert old in expected["solve"]
        return run("solve", *shlex.split(expected["solve"].replace(old, new)), "--json"), expected

    return solve


def complaints(ran):
    """The error, or the warnings; a mere note does not count."""
    if ran.code:
        return ran.err
    warnings = [line for line in ran.err.splitlines() if "Warning" in line]
    return "\n".join([*warnings, *json.loads(ran.out)["warnings"]])


@pytest.mark.parametrize("case", [(name,) for name in CASES] + SIBLINGS, ids="-".join)
def test_a_fault_gives_what_is_expected(solve, case):
    ran, expected = solve(*case)
    if "says" in expected:
        assert expected["says"] in complaints(ran)
    if "value" in expected:
        assert ran.code == 0, ran.err
        answer = json.loads(ran.out)
        assert answer["value"] == pytest.approx(expected["value"], rel=1e-5, abs=1e-6)
        least, most = sorted([answer["value"], answer["bound"]])
        assert least * (1 - 1e-6) - 1e-6 <= expected["value"] <= most * (1 + 1e-6) + 1e-6
    if "uses" in expected:
        used = [entry for entry in answer["marginals"] if entry["marginal"] > 0]
        assert any(expected["uses"] in (entry["id"], entry.get("name")) for entry in used)


def test_a_blank_value_is_named_by_file_row_and_column(solve):
    ran, _ = solve(
        "missing-column", "noscen.csv scp.csv --resources", "reach.csv segblank.csv --budget"
    )
    assert ran.code
    assert 'segblank.csv, row 2, column "Value"' in ran.err
    assert "game/" not in ran.err


def test_distances_without_a_radius_ask_for_one(solve):
    ran, _ = solve("distance-table", "--radius 500")
    assert ran.code
    assert "--radius" in ran.err


def test_prices_that_play_no_part_still_say_what_the_plan_costs(solve):
    answer = json.loads(solve("prices-unused")[0].out)
    prices = {"TV": 5, "Web": 1}
    spent = sum(prices[entry["id"]] * entry["marginal"] for entry in answer["marginals"])
    assert answer["cost"] == pytest.approx(spent)


@pytest.mark.parametrize(
    ("name", "places"),
    [
        ("Helsinki.osm.pbf", "--targets @24.9441,60.1699=10 --beyond 400"),
        ("West-Oakland.osm.bz2", "--targets @-122.3006,37.8074=10 --beyond 150"),
        ("geodanet", "--beyond 300"),
    ],
)
def test_a_published_map_goes_to_a_roster_in_one_command(run, folder, name, places):
    flags = f"{places} --resources 3 --start 2027-01-04 --days 7 --output roster.csv --time-limit 5"
    ran = run("solve", shared_file(f"data/{name}"), *flags.split())
    assert ran.code == 0, ran.err
    days = {row.split(",")[0] for row in (folder / "roster.csv").read_text().splitlines()[1:]}
    assert days == {f"2027-01-{day:02}" for day in range(4, 11)}
