"""The report's tables, its workbook, and the route that serves both."""

import io

import openpyxl
import pytest

from equator.client import Client
from equator_app.report import build
from equator_app.report.workbook import as_workbook
from tests.app.report.reports import answered, cells, reported
from tests.app.report.test_sentences import FIXED, MEDIA, SPILLS

PRICED = MEDIA | {
    "reach": [*MEDIA["reach"], ["=1+1", "old", 0]],
    "costs": [["tv", 10.5], ["web", 4], ["print", 9]],
    "max_cost": 15,
    "limits": [
        {"items": ["web"], "max": 1, "name": "online"},
        {"items": ["tv", "print"], "max": 5},
    ],
}


def test_the_plan_has_costs_contributions_and_the_unused_items():
    report = reported(PRICED, solver=FIXED)
    assert report["instruction"] == "Buy 1 unit of tv and 1 unit of web."
    assert "The plan costs 14.50, of the 15 allowed." in report["facts"]
    assert [list(row.values()) for row in cells(report, "plan").values()] == [
        ["tv", "1", "10.50", "10.50", "4"],
        ["web", "1", "4", "4", "3"],
        ["print", "0", "9", "0", ""],
        ["=1+1", "0", "1", "0", ""],
    ]
    rules = cells(report, "rules")
    assert list(rules["online"].values()) == ["online", "at most 1", "1", "yes"]
    assert list(rules["tv and print"].values()) == ["tv and print", "at most 5", "1", ""]


def test_a_curve_has_each_points_plan_or_why_it_has_none():
    curve = {"over": "resources", "at": [0, 1, 2]}
    points = cells(reported(SPILLS | {"required": ["8"]}, solver=FIXED, curve=curve), "curve")
    assert points["0"]["No plan, because"]
    assert [(points[at]["Bound"], points[at]["The plan"]) for at in "12"] == [
        ("100", "8"),
        ("20", "7 and 8"),
    ]


def test_a_long_table_counts_the_rows_that_it_leaves_out():
    plan = build(answered(PRICED, solver=FIXED)[0], rows=1)["tables"]["plan"]
    assert (len(plan["rows"]), plan["more"]) == (1, 3)


def test_the_workbook_has_numbers_as_numbers_and_names_as_text():
    answer, solution = answered(PRICED, solver=FIXED, current=[{"items": ["print"]}])
    book = openpyxl.load_workbook(io.BytesIO(as_workbook(answer)))
    assert book.sheetnames == ["Summary", "Plan", "Rules", "Audiences", "Comparison", "Settings"]
    summary = dict(book["Summary"].values)
    assert (summary["Proven value"], summary["Cost"]) == pytest.approx((solution.value, 14.5))
    assert list(book["Plan"].values)[1] == ("tv", 1, 10.5, 10.5, 4)
    assert (book["Plan"]["A5"].value, book["Plan"]["A5"].data_type) == ("=1+1", "s")


def test_the_route_serves_the_report_that_the_command_line_makes(service):
    with Client(service.url) as client:
        job = client.wait(client.submit(PRICED, compare=["fixed"], **FIXED))
        served, book = client.report(job), openpyxl.load_workbook(io.BytesIO(client.workbook(job)))
    made = reported(PRICED, solver=FIXED, compare=["fixed"])
    assert served | {"figures": None} == made | {"figures": None}
    assert dict(book["Summary"].values)["What to do"] == made["instruction"]
    assert service.http.get(f"/v1/jobs/{job.id}/report?format=pdf").status_code == 422
