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
    find,
    load,
    painted,
    region,
    solve,
    step,
    table,
    the_map,
    tool,
    upload,
    visit,
)

# Two roads lead from the gate to the bank, so one checkpoint halves the loss and two remove it.
DIAMOND = "from,to\nGate,North\nGate,South\nNorth,Bank\nSouth,Bank\n"


def solved_town(service):
    return service.solve({**examples.load("river-town"), "compare": []})


@pytest.fixture(scope="module")
def town(service):
    return solved_town(service)


def test_a_table_without_coordinates_is_laid_out_and_solved_by_keyboard(page):
    upload(page, "roads.csv", DIAMOND)
    expect(button(page, "Continue")).to_be_enabled()
    button(page, "Continue").press("Enter")
    expect(page.get_by_text("this is a diagram")).to_be_visible()
    assert painted(page, "street")["count"] > 1000

    find(page, "Add a target", "ban")
    step(page, "Where attackers start")
    find(page, "Add a start", "gate")
    step(page, "Checkpoints").get_by_label("Number of checkpoints").fill("1")
    page.keyboard.press("Enter")
    expect(page.locator(".answer")).to_have_text(
        "With 1 checkpoint the expected loss is at most 50, down from 100. "
        "No strategy can do better."
    )
    expect(region(page, "Risk left")).to_contain_text("50 of 100")
    expect(region(page, "What to know")).to_contain_text("from Gate to Bank")

    page.go_back()
    expect(step(page, "Targets").get_by_label("Value of Bank")).to_have_value("100")


def test_the_map_pans_and_zooms_by_mouse_and_key_and_marks_by_key(page):
    page.goto("/#/examples/river-town")
    tool(page, "Target")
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
    canvas.press("Control+z")
    expect(targets).to_have_count(7)

    page.mouse.wheel(0, -900)
    page.wait_for_function("() => document.querySelector('canvas').__zoom.x < -500")
    assert painted(page, "threat")["count"] == 0, "the roads into town are out of view"


def test_the_attackers_route_can_be_hidden(page, town):
    page.goto(f"/#/jobs/{town['id']}")
    expect(page.locator(".answer")).to_be_visible()
    with_route = painted(page, "threat")["count"]
    page.get_by_role("checkbox", name="Attacker's route").uncheck()
    assert painted(page, "threat")["count"] < with_route - 20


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
    assert 0 < len(run("Draw an action")["samples"][0]) <= town["result"]["units"]


def test_fifty_thousand_edges_are_laid_out_and_drawn(page, service):
    game = streets(50_000, seed=1, sources=3, targets=5, resources=3)
    game.pop("nodes", None)
    job = service.solve({"game": game, "solver": {"time_limit": 2, "gap": 0.1}})
    page.goto(f"/#/jobs/{job['id']}")
    box = the_map(page).bounding_box()
    bare = painted(page, "land")["count"] / (box["width"] * box["height"])
    assert 0.1 < bare < 0.85, "the streets should spread over the map"
    expect(page.locator(".answer")).to_contain_text("checkpoints")


def test_places_are_loaded_from_tables_in_the_editor(page):
    files = Path(__file__).parents[3] / "examples" / "files"
    page.goto("/")
    load(page, "Choose files", files / "town.graphml")
    button(page, "Continue").click()
    for title, name, file in (
        ("Where attackers start", "Load starts", "entries.csv"),
        ("Targets", "Load targets", "targets.csv"),
    ):
        places = step(page, title).get_by_role("listitem")
        load(page, name, files / file)
        expect(places).to_have_count(rows := len((files / file).read_text().splitlines()) - 1)
    solve(page)
    expect(region(page, "Risk left").get_by_role("row")).to_have_count(rows)


def test_the_import_check_marks_faults_and_an_alert_stands_beside_the_answer(page, look):
    lines = {
        "West": [[0, 0], [0.002, 0]],
        "Gap": [[0.002001, 0], [0.004, 0]],
        "Over": [[0.003, -0.001], [0.003, 0.001]],
    }
    features = [
        {
            "type": "Feature",
            "properties": {"name": name},
            "geometry": {"type": "LineString", "coordinates": [[10 + x, 50 + y] for x, y in line]},
        }
        for name, line in lines.items()
    ]
    upload(page, "roads.geojson", json.dumps({"type": "FeatureCollection", "features": features}))
    notes = region(page, "Import notes")
    for finding in ("1 stretch cut off", "1 gap closed", "1 crossing not joined"):
        expect(notes).to_contain_text(finding)
    assert painted(page, "threat")["count"] > 200
    look(page, "import-check")
    button(page, "Continue").click()

    find(page, "Add a target", "over")
    step(page, "Where attackers start")
    find(page, "Add a start", "west")
    expect(step(page, "Targets")).to_contain_text("No attacker can get here")
    page.get_by_label("Name of target 1").fill("Depot")
    solve(page)
    expect(page.locator(".lead").get_by_role("alert")).to_contain_text("Depot")
    look(page, "alert")

    page.go_back()
    page.go_back()
    page.get_by_label("Join lines that cross").select_option("yes")
    expect(button(page, "Continue")).to_be_enabled()
    expect(notes).not_to_contain_text("cut off")


def test_a_shift_is_redrawn_for_a_reason_and_the_file_holds_what_is_kept(page, service, town, look):
    def kept():
        return service.http.get(f"/v1/jobs/{town['id']}/roster").json()["roster"]

    page.goto(f"/#/jobs/{town['id']}/roster")
    page.get_by_label("Teams").fill("Alpha, Bravo")
    expect(draw(page, days=2).first).to_contain_text(re.compile("Alpha|Bravo"))
    first, second = kept()
    page.get_by_role("button", name="Redraw").first.click()
    page.get_by_label("Reason").fill("The sheet was lost")
    look(page, "redraw")
    button(page, "Draw again").click()
    page.get_by_text("Redrawn 1 time").click()
    expect(region(page, "The roster")).to_contain_text("The sheet was lost")
    redrawn, untouched = kept()
    assert (redrawn["history"][0]["action"], untouched) == (first["action"], second)

    rows = csv.DictReader(download(page, "Roster as CSV").read_text("utf-8-sig").splitlines())
    assert sorted((row["date"], row["id"]) for row in rows) == sorted(
        (entry["date"], post["id"]) for entry in kept() for post in entry["action"]
    )
    page.get_by_role("button", name="Map of").first.click()
    expect(button(page, "Back to the answer")).to_be_visible()
    assert painted(page, "guard")["count"] > 200 * len(redrawn["action"])
    look(page, "shift-on-map")


def test_a_curve_is_one_further_job_and_the_list_says_how_it_differs(page, service, look):
    bridges = [["west", "east"]] * 4
    game = {"edges": bridges, "sources": ["west"], "targets": [["east", 80]], "resources": 2}
    service.solve({"name": "Bridges", "game": {"kind": "network", **game, "resources": 1}})
    job = service.solve({"name": "Bridges", "game": {"kind": "network", **game}})
    page.goto(f"/#/jobs/{job['id']}/curve")
    page.get_by_label("To", exact=True).fill("4")
    button(page, "Work out the curve").click()
    losses = [row["Expected loss, at most"] for row in table(page, "What more would buy")]
    assert losses == ["60", "40", "20", "0"]

    page.get_by_role("link", name="Jobs").click()
    jobs = page.get_by_role("list", name="Jobs").get_by_role("listitem")
    expect(jobs.nth(0)).to_contain_text(": a curve of 4 points up to 4.")
    expect(jobs.nth(1)).to_contain_text(": 2 checkpoints (was 1 checkpoint).")
    expect(jobs.nth(1)).to_contain_text("Changed since the job of")
    look(page, "jobs")


def test_a_phone_keeps_the_main_buttons_in_view(browser, service, look):
    def fits(control):
        expect(control).to_be_in_viewport(ratio=1)
        assert page.evaluate("document.documentElement.scrollWidth") == 360

    with visit(browser, service.url, **PHONE, color_scheme="dark") as page:
        upload(page, "roads.csv", DIAMOND)
        fits(button(page, "Continue"))
        button(page, "Continue").tap()
        fits(button(page, "Solve"))
        for name, place in (("Start", "Gate"), ("Target", "Bank")):
            page.get_by_role("radio", name=name, exact=True).tap()
            find(page, "Find a street", place)
            the_map(page).tap()
        step(page, "Checkpoints").get_by_label("Number of checkpoints").fill("1")
        fits(button(page, "Undo"))
        look(page, "phone-editor")
        solve(page)
        fits(page.get_by_role("link", name="Make a roster"))
        page.get_by_role("link", name="Make a roster").tap()
        button(page, "Draw the roster").tap()
        fits(button(page, "Print"))
        look(page, "phone-roster")
