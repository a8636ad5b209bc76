"""A police, a media and a water planner each go from a real file to a plan, in a real browser.

`look` checks a screen's accessibility. Nobody here types JSON or a node's id.
"""

import csv
import re
from datetime import date, timedelta

import pytest
from playwright.sync_api import expect
from python_calamine import CalamineWorkbook

from tests.app.web.browser import (
    button,
    click_map,
    download,
    figure,
    find,
    go_to,
    load,
    region,
    solve,
    step,
    tab,
    table,
    text_file,
    tool,
    visit,
)
from tests.reference import shared_file

KAIVOKATU, ESPLANADE = "60.17030, 24.94090", "60.16785, 24.95042"
TODAYS_POSTS = ("60.17029, 24.93761", "60.17083, 24.94578", "60.16791, 24.93832")
OSM_ID = re.compile(r"\d{8,}")


def begin(page, *names):
    page.goto("/")
    load(page, "Choose files", *map(shared_file, names))
    expect(button(page, "Continue")).to_be_enabled()


def accepted(service, job):
    """The job's body as the service took it, and its result."""
    path = f"/v1/jobs/{job}"
    return service.http.get(f"{path}/body").json(), service.http.get(path).json()["result"]


def sheets(path):
    book = CalamineWorkbook.from_filelike(path.open("rb"))
    return {name: book.get_sheet_by_name(name).to_python() for name in book.sheet_names}


def click_street(page, position):
    go_to(page, position)
    click_map(page, (0.5, 0.5))


def test_a_police_planner_prints_a_roster_that_a_colleague_can_open(page, browser, service, look):
    begin(page, "data/Helsinki.osm.pbf")
    expect(region(page, "Import notes")).to_contain_text("one-way")
    look(page, "police-import")
    button(page, "Continue").click()

    tool(page, "City's edge")
    for corner in ("60.1660, 24.9370", "60.1660, 24.9515", "60.1745, 24.9515", "60.1745, 24.9370"):
        click_street(page, corner)
    button(page, "Finish").click()
    tool(page, "Target")
    click_street(page, "60.1700 N, 24.9441 E")
    page.get_by_label("Name of target 1").fill("Ateneum")
    click_street(page, "60.1703 N, 24.9495 E")
    page.get_by_label("Name of target 2").fill("Library")
    page.get_by_label("Value of Library").fill("80")
    tool(page, "Target area")
    go_to(page, "24.9423 60.1683")
    click_map(page, (0.42, 0.42), (0.58, 0.42), (0.58, 0.58), (0.42, 0.58), (0.42, 0.42))
    page.get_by_label("Name of target 3").fill("Stockmann")
    page.get_by_label("Value of Stockmann").fill("60")
    button(page, "More about Ateneum").click()
    expect(region(page, "Targets")).to_contain_text("An attacker can get here")
    button(page, "Show everything").click()
    look(page, "police-targets")

    step(page, "Checkpoints").get_by_label("Number of checkpoints").fill("6")
    page.get_by_label("Chance to catch").fill("70")
    expect(region(page, "Checkpoints")).to_contain_text("6 checkpoints · catch 7 in 10")
    look(page, "police-checkpoints")
    tool(page, "Ban")
    click_street(page, KAIVOKATU)
    button(page, "Ban all of Kaivokatu").click()
    tool(page, "Fix a post")
    click_street(page, ESPLANADE)
    expect(page.get_by_role("group", name="Fixed posts")).to_contain_text("Pohjoisesplanadi")
    look(page, "police-rules")
    tool(page, "Today's posts")
    for position in TODAYS_POSTS:
        click_street(page, position)
    expect(region(page, "Compare")).to_contain_text("Today's 3 checkpoints")

    body, result = accepted(service, job := solve(page))
    game = body["game"]
    names = {str(edge.get("id", at)): edge.get("name") for at, edge in enumerate(game["edges"])}
    assert (game["resources"], game["detection"]) == (6, 0.7)
    assert [(t["name"], t["value"], "area" in t) for t in game["targets"]] == [
        ("Ateneum", 100, False),
        ("Library", 80, False),
        ("Stockmann", 60, True),
    ]
    assert game["sources"][0]["outside"]["type"] == "Polygon"
    shown = figure(page.locator(".answer strong").text_content())
    assert result["value"] - 1e-6 <= shown <= 1.001 * result["value"]
    assert 0 < shown < 100
    expect(page.get_by_role("checkbox", name="Today's posts")).to_be_checked()
    look(page, "police-answer")
    tab(page, "Compare")
    scores = {row["Plan"]: row for row in table(page, "Side by side")}
    assert figure(scores["Your current plan"]["Expected loss, at most"]) > shown
    assert any(plan.startswith("Best fixed plan") for plan in scores)
    look(page, "police-compare")
    tab(page, "Plan")
    assert any("Pohjoisesplanadi" in row["Rule"] for row in table(page, "Rules"))
    assert not OSM_ID.search(page.locator("main").inner_text())
    look(page, "police-plan")

    page.get_by_role("link", name="Make a roster").click()
    page.get_by_label("Shifts").fill("Day, Night")
    button(page, "Draw the roster").click()
    shifts = region(page, "The roster").get_by_role("group")
    expect(shifts).to_have_count(14)
    assert not OSM_ID.search(region(page, "The roster").inner_text())
    look(page, "police-roster")
    kept = service.http.get(f"/v1/jobs/{job}/roster").json()["roster"]
    monday = date.fromisoformat(kept[0]["date"])
    assert monday.weekday() == 0
    assert timedelta(0) <= monday - date.today() <= timedelta(7)
    for entry in kept:
        streets = [post.get("edge", post["id"]) for post in entry["action"]]
        assert len(streets) <= 6
        assert game["required"][0] in streets
        assert "Kaivokatu" not in {names[street] for street in streets}

    with page.expect_popup() as opened:
        button(page, "Print").click()
    sheet = opened.value
    expect(sheet.get_by_role("img").first).to_be_visible()
    for post in shifts.last.locator("li .grow").all_inner_texts():
        expect(sheet.locator("body")).to_contain_text(post)
    assert sheet.evaluate("document.styleSheets[0].cssRules.length") > 0
    look(sheet, "police-sheet")
    sheet.close()

    page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    button(page, "Copy link").click()
    expect(button(page, "Copied")).to_be_visible()
    with visit(browser, service.url) as colleague:
        colleague.goto(page.evaluate("navigator.clipboard.readText()"))
        theirs = region(colleague, "The roster").get_by_role("group")
        expect(theirs).to_have_text(shifts.all_text_contents())


def test_a_media_planner_spends_a_sum_within_rules_and_takes_a_workbook(page, service, look):
    begin(page, "faults/media-workbook/media.xlsx")
    expect(region(page, "Import notes")).to_contain_text("10 channels and 12 audiences")
    look(page, "media-import")
    button(page, "Continue").click()

    expect(page.get_by_role("radio", name="Fixed")).to_be_checked()
    expect(page.get_by_label("Price: Podcast")).to_have_value("2500")
    page.get_by_label("Money to spend").fill("100000")
    page.get_by_label("At least: TV prime time").fill("1")
    page.get_by_label("At most: YouTube").fill("4")
    step(page, "Rules").get_by_role("button", name="Add a group").click()
    page.get_by_label("Name of the group").fill("Audio")
    for part in ("drive", "podc"):
        find(page, "Add channels by name", part)
    page.get_by_role("group", name="Audio").get_by_label("At least").fill("5")
    look(page, "media-rules")
    step(page, "What could go wrong").get_by_role("radio", name="channels fall short").check()
    page.get_by_label("How many may fall short").fill("2")
    page.get_by_label("By how much").fill("50")
    step(page, "Compare")
    current = "Channel,Spend\nTV prime time,72000\nTV daytime,18000\nPodcast,10000\n"
    load(page, "Load today's plan", text_file("last year.csv", current))
    expect(page.get_by_label("Today: TV prime time")).to_have_value("4")
    page.get_by_label("What more, or less, would buy").check()
    page.get_by_label("From", exact=True).fill("50000")
    page.get_by_label("To", exact=True).fill("150000")
    look(page, "media-compare")

    _, result = accepted(service, solve(page))
    expect(page.get_by_role("link", name="Roster")).to_have_count(0)
    plan = {row["Channel"]: row for row in table(page, "The plan")}
    units = {channel: figure(row["Units"]) for channel, row in plan.items()}
    assert len(plan) == 10
    assert units["TV prime time"] >= 1
    assert units["YouTube"] <= 4
    assert units["Radio drive time"] + units["Podcast"] >= 5
    assert sum(figure(row["Cost"]) for row in plan.values()) == result["cost"] <= 100_000
    assert all(figure(plan[name]["Contribution"]) > 0 for name in plan if units[name])
    assert {"Money", "Audio"} <= {row["Rule"] for row in table(page, "Rules")}
    look(page, "media-plan")

    tab(page, "Audiences")
    audiences = table(page, "Each audience")
    assert len(audiences) == 12
    for row in audiences:
        hoped, worst = (row[f"Reached {when}"] for when in ("if the estimates hold", "at worst"))
        assert 0 < figure(worst.strip("%")) < figure(hoped.strip("%"))
    look(page, "media-audiences")
    tab(page, "Compare")
    worst = {row["Plan"]: figure(row["At worst"]) for row in table(page, "Side by side")}
    assert worst.pop("Your current plan") < min(worst.values())
    tab(page, "Curve")
    curve = table(page, "What more would buy")
    values = {row["Money"]: figure(row["Expected value reached, at least"]) for row in curve}
    assert list(values.values()) == sorted(values.values())
    assert values["50,000"] < values["100,000"] < values["150,000"]
    assert values["100,000"] == pytest.approx(result["value"], rel=0.01)
    look(page, "media-curve")

    book = sheets(download(page, "Save the workbook"))
    listed = [{row[0] for row in rows} for rows in book.values()]
    assert any(plan.keys() <= names for names in listed)
    assert any({row["Audience"] for row in audiences} <= names for names in listed)


def test_a_water_planner_adds_to_installed_sensors_and_compares_objectives(page, service, look):
    begin(page, "data/Net3_ec.impact", "data/Net3.nodemap")
    button(page, "Continue").click()
    page.get_by_role("radio", name="Fixed").check()
    page.get_by_label("Number of sensors").fill("5")
    installed = {"15", "35"}
    for site in installed:
        page.get_by_label("Find sites").fill(site)
        page.get_by_label(f"Installed: {site}", exact=True).check()
    step(page, "What to guard against").get_by_role("radio", name="The mean of all").check()
    step(page, "Compare").get_by_label("the mean, the worst and CVaR").check()
    page.get_by_label("What more, or less, would buy").check()
    look(page, "water-editor")

    body, result = accepted(service, solve(page))
    assert set(body["game"]["required"]) == installed
    expect(page.locator(".instruction")).to_contain_text("Install at")
    expect(page.get_by_role("link", name=re.compile("roster", re.IGNORECASE))).to_have_count(0)
    look(page, "water-answer")

    tab(page, "Compare")
    plans = table(page, "Side by side")
    for aim, column in (("mean", "Mean"), ("worst scenario", "Worst")):
        (own,) = (row for row in plans if row["Plan"].startswith(f"Plan for the {aim}"))
        assert figure(own[column]) == min(figure(row[column]) for row in plans)
    assert any("CVaR" in row["Plan"] for row in plans)
    look(page, "water-compare")

    tab(page, "Curve")
    too_few, *curve = table(page, "What more would buy")
    assert too_few["No plan, because"]
    assert [row["Sensors"] for row in curve] == list(map(str, range(2, 11)))
    for row in curve:
        sites = set(re.findall(r"\d+", row["The plan"]))
        assert installed <= sites
        assert len(sites) == int(row["Sensors"])
    assert figure(curve[3]["Mean impact, at most"]) == pytest.approx(result["value"], abs=1)
    look(page, "water-curve")

    rows = csv.DictReader(download(page, "CSV").read_text("utf-8-sig").splitlines())
    assert {row["id"] for row in rows} == set(re.findall(r"\d+", curve[3]["The plan"]))
    assert len(sheets(download(page, "Save the workbook"))) >= 4
