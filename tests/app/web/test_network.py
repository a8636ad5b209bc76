"""From a street map to a drawn action, in a real browser."""

import csv
import json
import re
import subprocess
from pathlib import Path

import pytest
from playwright.sync_api import expect

from benchmarks.games import streets
from equator_app import examples
from tests.app.web.browser import (
    PHONE,
    button,
    download,
    draw,
    figure,
    painted,
    region,
    solve,
    the_map,
    upload,
    visit,
)
from tests.reference import shared_file

# Two roads lead from the gate to the bank, so one checkpoint halves the loss and two remove it.
DIAMOND = "from,to\nGate,North\nGate,South\nNorth,Bank\nSouth,Bank\n"


@pytest.fixture(scope="module")
def town(service):
    return service.solve(examples.load("river-town"))


def mark(page, role, query):
    page.get_by_label(f"Add a {role} by street or id").fill(query)
    page.keyboard.press("Enter")


def test_campinas_goes_from_its_file_to_a_drawn_action(page, service):
    page.goto("/")
    page.locator("input[type=file]").set_input_files(shared_file("data/campinas.graphml"))
    expect(region(page, "Import notes")).to_contain_text("2,181 junctions")
    expect(region(page, "Import notes")).to_contain_text("two-way")
    button(page, "Continue").click()

    expect(button(page, "Solve")).to_be_disabled()
    canvas = the_map(page)
    box = canvas.bounding_box()
    for role, spots in {"Source": [(0.45, 0.7), (0.6, 0.7)], "Target": [(0.5, 0.5)]}.items():
        page.get_by_role("radio", name=role).check()
        for x, y in spots:
            canvas.click(position={"x": x * box["width"], "y": y * box["height"]})
    page.get_by_label("Value of").fill("86.5")
    page.get_by_label("Checkpoints").fill("1")
    path = f"/v1/jobs/{solve(page)}"

    game, result = service.http.get(f"{path}/game").json(), service.http.get(path).json()["result"]
    assert (len(game["sources"]), game["resources"]) == (2, 1)
    assert [target["value"] for target in game["targets"]] == [86.5]
    sentence = r"With 1 checkpoint the expected loss is at most (\S+), down from 86.5\. No strategy"
    shown = figure(re.match(sentence, page.locator(".answer").text_content())[1])
    assert result["value"] - 1e-6 <= shown <= result["value"] + 0.1

    expect(
        page.get_by_role("table", name="Guarded streets").get_by_role("row").first
    ).to_be_visible()
    assert painted(page, "guard")["count"] > 0
    with page.expect_response("**/samples") as drawn:
        rows = draw(page)
    (checkpoint,) = drawn.value.json()["samples"][0]
    expect(rows).to_have_count(1)
    expect(rows).to_contain_text(checkpoint.get("name", checkpoint["from"]))
    assert painted(page, "guard")["count"] > 200, "the checkpoint's marker is not on the map"


def test_a_table_without_coordinates_is_laid_out_and_solved_by_keyboard(page):
    upload(page, "roads.csv", DIAMOND)
    expect(button(page, "Continue")).to_be_enabled()
    button(page, "Continue").press("Enter")
    expect(page.get_by_text("this is a diagram")).to_be_visible()
    assert painted(page, "street")["count"] > 1000

    mark(page, "source", "gate")
    mark(page, "target", "bank")
    page.get_by_label("Checkpoints").fill("1")
    page.keyboard.press("Enter")
    expect(page.locator(".answer")).to_have_text(
        "With 1 checkpoint the expected loss is at most 50, down from 100. "
        "No strategy can do better."
    )
    expect(region(page, "Risk left")).to_contain_text("50 of 100")
    expect(region(page, "best route")).to_contain_text("From Gate to Bank, and caught 50%")

    page.go_back()
    expect(page.get_by_label("Value of Bank")).to_have_value("100")


def test_the_map_pans_and_zooms_by_mouse_and_key_and_marks_by_key(page):
    page.goto("/#/examples/river-town")
    canvas = the_map(page)
    start = painted(page, "threat")
    canvas.hover()
    page.mouse.down()
    box = canvas.bounding_box()
    page.mouse.move(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2 + 40, steps=4)
    page.mouse.up()
    assert painted(page, "threat")["y"] == pytest.approx(start["y"] + 40, abs=3)

    targets = region(page, "Targets").get_by_role("listitem")
    expect(targets).to_have_count(7)
    canvas.press("ArrowDown")
    assert painted(page, "threat")["y"] == pytest.approx(start["y"], abs=3)
    canvas.press("Enter")
    expect(targets).to_have_count(8)
    canvas.press("Enter")
    expect(targets).to_have_count(7)

    page.mouse.wheel(0, -900)
    page.wait_for_function("() => document.querySelector('canvas').__zoom.x < -500")
    assert painted(page, "threat")["count"] == 0, "the roads into town are out of view"


def test_places_are_loaded_from_tables_in_the_editor(page):
    files = Path(__file__).parents[3] / "examples" / "files"
    page.goto("/")
    page.locator("input[type=file]").set_input_files(files / "town.graphml")
    button(page, "Continue").click()
    expect(button(page, "Solve")).to_be_disabled()
    for role, name in (("Sources", "entries.csv"), ("Targets", "targets.csv")):
        region(page, role).locator("input[type=file]").set_input_files(files / name)
        rows = len((files / name).read_text().splitlines()) - 1
        expect(region(page, role).get_by_role("listitem")).to_have_count(rows)
    solve(page)
    expect(region(page, "Risk left").get_by_role("row")).to_have_count(rows)


def test_the_attackers_route_can_be_hidden(page, town):
    page.goto(f"/#/jobs/{town['id']}")
    with_route = painted(page, "threat")["count"]
    page.get_by_role("checkbox", name="Attacker's route").uncheck()
    assert painted(page, "threat")["count"] < with_route - 20


def test_downloads_hold_the_strategy(page, service, town):
    marginals = service.http.get(f"/v1/jobs/{town['id']}/marginals").json()["marginals"]
    ids = [entry["id"] for entry in marginals]
    page.goto(f"/#/jobs/{town['id']}")
    page.get_by_label("Days in the roster").fill("7")

    def table(name):
        return list(csv.DictReader(download(page, name).read_text("utf-8-sig").splitlines()))

    roster = table("Roster")
    assert {row["sample"] for row in roster} == set("1234567")
    assert {row["id"] for row in roster} <= set(ids)
    assert [row["id"] for row in table("Marginals")] == ids
    features = json.loads(download(page, "GeoJSON").read_text())["features"]
    assert [feature["properties"]["id"] for feature in features] == ids


def test_the_copied_curl_commands_run(page, town, tmp_path):
    page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    page.goto(f"/#/jobs/{town['id']}")
    page.get_by_text("Do the same with curl").click()
    (tmp_path / "river-town.json").write_bytes(download(page, "river-town.json").read_bytes())

    def run(title):
        group = page.get_by_role("group", name=title)
        group.get_by_role("button").click()
        expect(group.get_by_role("button")).to_have_text("Copied")
        command = page.evaluate("navigator.clipboard.readText()") + " --silent --noproxy '*'"
        return json.loads(subprocess.check_output(command, shell=True, cwd=tmp_path))

    assert run("Solve that file")["result"]["value"] == pytest.approx(town["result"]["value"])
    assert len(run("Draw an action")["samples"][0]) == town["result"]["units"]


def test_the_curve_gives_what_other_budgets_secure_and_leaves_no_jobs(page, service):
    bridges = [["west", "east"]] * 4
    game = {"edges": bridges, "sources": ["west"], "targets": [["east", 80]], "resources": 2}
    job = service.solve({"game": {"kind": "network", **game}})
    page.goto(f"/#/jobs/{job['id']}")
    button(page, "Work out the curve").click()
    curve = region(page, "one more checkpoint")
    expect(curve.get_by_role("img")).to_have_accessible_name(
        "1 checkpoint: 60; 2 checkpoints: 40; 3 checkpoints: 20; 4 checkpoints: 0; 5 checkpoints: 0"
    )
    expect(curve).to_contain_text("One more: 20 (down 20)")
    expect(curve).to_contain_text("One fewer: 60 (up 20)")
    assert service.http.get("/v1/jobs").json()["jobs"][0]["id"] == job["id"]


def test_fifty_thousand_edges_are_laid_out_and_drawn(page, service):
    game = streets(50_000, seed=1, sources=3, targets=5, resources=3)
    game.pop("nodes", None)
    job = service.solve({"game": game, "solver": {"time_limit": 2, "gap": 0.1}})
    page.goto(f"/#/jobs/{job['id']}")
    box = the_map(page).bounding_box()
    bare = painted(page, "land")["count"] / (box["width"] * box["height"])
    assert 0.1 < bare < 0.85, "the streets should spread over the map"
    expect(draw(page)).to_have_count(3)


def test_a_phone_can_mark_solve_and_draw(browser, service):
    with visit(browser, service.url, **PHONE) as page:
        page.goto("/")
        page.get_by_role("link", name="River town").tap()
        page.get_by_role("radio", name="Source").tap()
        the_map(page).tap(position={"x": 100, "y": 215})
        expect(region(page, "Sources").get_by_role("listitem")).to_have_count(9)
        assert page.evaluate("document.documentElement.scrollWidth") == 360
        solve(page)
        expect(draw(page)).to_have_count(4)
        assert page.evaluate("document.documentElement.scrollWidth") == 360
