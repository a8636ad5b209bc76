"""Editing every part of the model, with undo, drafts and search, in a real browser."""

import itertools
import json
import math

import pytest
from playwright.sync_api import expect

from equator_app import examples
from tests.app.web.browser import (
    button,
    click_map,
    find,
    go_to,
    load,
    painted,
    region,
    solve,
    step,
    text_file,
    tool,
    upload,
)

TOWN = examples.load("river-town")["game"]


def submitted(page):
    """Press Solve and return the body that the service accepted, without waiting for an answer."""
    with page.expect_response("**/v1/jobs") as answer:
        button(page, "Solve").click()
    assert answer.value.status == 202, answer.value.text()
    path = f"/v1/jobs/{answer.value.json()['id']}"
    body = page.request.get(f"{path}/body").json()
    page.goto("/")
    page.request.delete(path)
    return body


def streets(ids):
    return {TOWN["edges"][int(id_)]["name"] for id_ in ids if not id_.startswith("node:")}


def middle_of(name):
    """A position on a street of the river town, as a user would paste it."""
    line = next(edge["geometry"] for edge in TOWN["edges"] if edge["name"] == name)
    x, y = line[len(line) // 2]
    return f"{y}, {x}"


def test_edits_can_be_undone_and_survive_a_reload_with_their_history(page, look):
    page.goto("/#/examples/river-town")
    targets = step(page, "Targets").get_by_role("listitem")
    page.get_by_label("Value of Hospital").fill("")
    page.get_by_label("Value of Hospital").press_sequentially("120")
    button(page, "More about Stadium").click()
    button(page, "Remove Stadium").click()
    expect(targets).to_have_count(6)

    page.reload()
    step(page, "Targets")
    expect(targets).to_have_count(6)
    button(page, "Undo").click()
    expect(targets).to_have_count(7)
    expect(page.get_by_label("Value of Hospital")).to_have_value("120")
    page.keyboard.press("Control+z")
    expect(page.get_by_label("Value of Hospital")).to_have_value("85")
    expect(button(page, "Undo")).to_be_disabled()
    page.keyboard.press("Control+Shift+z")

    page.get_by_role("link", name="New").click()
    drafts = region(page, "Carry on with a draft")
    expect(drafts).to_be_visible()
    look(page, "home")
    drafts.get_by_role("link", name="River town").click()
    step(page, "Targets")
    expect(page.get_by_label("Value of Hospital")).to_have_value("120")
    button(page, "Start over").click()
    expect(page.get_by_label("Value of Hospital")).to_have_value("85")


def test_a_click_on_a_target_opens_it_and_never_deletes_it(page):
    page.goto("/#/examples/river-town")
    tool(page, "Target")
    go_to(page, "hosp")
    click_map(page, (0.5, 0.5))
    expect(button(page, "Remove Hospital")).to_be_visible()
    expect(region(page, "Targets").get_by_role("listitem")).to_have_count(7)


def test_every_field_of_a_network_reaches_the_job(page, look):
    page.goto("/#/examples/river-town")
    page.get_by_role("radio", name="Fixed").check()
    step(page, "Targets")
    button(page, "More about Hospital").click()
    page.get_by_label("Radius").fill("150")
    button(page, "More about Stadium").click()
    find(page, "Add a gate", "stat & hop")
    step(page, "Where attackers start").get_by_label("Anywhere far").check()
    page.get_by_label("Farther than").fill("900")

    step(page, "Checkpoints").get_by_role("radio", name="Both").check()
    button(page, "Clear").click()
    find(page, "Find a junction", "high cast")
    page.get_by_text("Prices and money").click()
    page.get_by_label("Money to spend").fill("9")
    page.get_by_text("Posts with their own").click()
    find(page, "Find a post", "old bri")
    page.get_by_label("Its chance").fill("95")
    page.get_by_label("Its price").fill("2.5")
    look(page, "town-checkpoints")

    step(page, "Rules")
    find(page, "Ban a street", "market")
    find(page, "Fix a post", middle_of("Iron Bridge"))
    button(page, "Add a group").click()
    go_to(page, middle_of("Weir Bridge"))
    click_map(page, (0.5, 0.5))
    button(page, "Draw a district").click()
    go_to(page, middle_of("Mill Bridge"))
    click_map(page, (0.45, 0.45), (0.55, 0.45), (0.5, 0.55))
    button(page, "Finish").click()
    button(page, "Solve").click()
    expect(page.get_by_text("Give Group 1 a least or a most")).to_be_visible()
    page.get_by_label("At least").fill("1")
    page.get_by_label("At most").fill("2")
    look(page, "town-group")

    body = submitted(page)
    game = body["game"]
    targets = {target["name"]: target for target in game["targets"]}
    ban, group = game["limits"]
    (price,) = game["costs"]
    assert body["solver"]["max_actions"] == 1
    assert (targets["Hospital"]["radius"], len(targets["Stadium"]["nodes"])) == (150, 2)
    assert game["sources"][-1] == {"beyond": 900}
    assert (len(game["junctions"]), game["max_cost"], game["snap"]) == (1, 9, "street")
    assert (streets([price["id"]]), price["cost"]) == ({"Old Bridge"}, 2.5)
    assert game["edges"][int(price["id"])]["detection"] == 0.95
    assert (streets(ban["items"]), ban["max"]) == ({"Market Street"}, 0)
    assert len(ban["items"]) == sum(edge["name"] == "Market Street" for edge in TOWN["edges"])
    assert streets(game["required"]) == {"Iron Bridge"}
    assert streets(group["items"]) == {"Weir Bridge", "Mill Bridge"}
    assert (group["min"], group["max"]) == (1, 2)


def test_a_floor_and_rules_from_files_show_again_when_the_job_is_reopened(page):
    reach = "channel,customer,probability\nTV,Ann,0.5\nRadio,Bob,0.2\n"
    upload(page, "reach.csv", reach)
    button(page, "Continue").click()
    load(page, "Load values", text_file("values.csv", "customer,value\nAnn,10\nBob,40\n"))
    expect(page.get_by_label("Value: Bob")).to_have_value("40")
    prices = "channel,price,minimum,maximum\nTV,7,1,2\nRadio,3,,1\n"
    load(page, "Load prices", text_file("prices.csv", prices))
    expect(page.get_by_label("At most: TV")).to_have_value("2")
    page.get_by_label("At least: TV").fill("2")
    step(page, "What could go wrong").get_by_role("radio", name="overrated").check()
    page.get_by_label("How low").press_sequentially("25")
    job = solve(page)

    page.context.new_cdp_session(page).send(
        "Storage.clearDataForOrigin", {"origin": page.url.split("/#")[0], "storageTypes": "all"}
    )
    page.goto(f"/#/jobs/{job}/edit")
    page.reload()
    expect(step(page, "What could go wrong").get_by_label("How low")).to_have_value("25")
    for label, value in {"At its lowest: Bob": "10", "At least: TV": "2", "Price: TV": "7"}.items():
        expect(page.get_by_label(label)).to_have_value(value)


def test_changing_a_scored_plans_job_keeps_the_plan_to_compare_with(page, service):
    game = {"kind": "coverage", "resources": 1, "covers": [["Hill", "a"], ["Ford", "b"]]}
    job = service.solve({"game": game, "plan": [{"items": ["Ford"]}]})
    page.goto(f"/#/jobs/{job['id']}")
    page.get_by_role("link", name="Change the job").click()
    expect(page.get_by_label("Today: Ford")).to_be_checked()
    page.get_by_label("Banned: Hill").check()
    body = submitted(page)
    assert body["current"] == [{"items": ["Ford"]}]
    assert [(limit["items"], limit["max"]) for limit in body["game"]["limits"]] == [(["Hill"], 0)]


def test_pasted_coordinates_are_read_as_people_write_them(page):
    helsinki, campinas = [24.5, 60.25], [-47.5, -22.75]
    cases = {
        "60.25, 24.5": helsinki,
        "(60,25; 24,5)": helsinki,
        "24.5E 60.25N": helsinki,
        "60°15'N 24°30'0.0\"E": helsinki,
        "S 22.75 W 47.5": campinas,
        "\u221222.75,-47.5": campinas,
        "https://maps.example/place/@-22.75,-47.5,17z": campinas,
        "5th & 42nd": None,
        "Route 66": None,
    }
    page.goto("/")
    read = page.evaluate(
        """async (texts) => {
          const { readCoordinates } = await import("/assets/js/map/coordinates.js");
          return texts.map((text) => readCoordinates(text, true)[0] ?? null);
        }""",
        list(cases),
    )
    assert dict(zip(cases, read, strict=True)) == cases


def test_marks_on_one_spot_are_all_drawn_apart(page):
    def start_pixels(count):
        game = {"kind": "network", "edges": [["a", "b"]], "sources": ["a"] * count}
        upload(page, "job.json", json.dumps({"game": game}))
        button(page, "Continue").click()
        expect(button(page, "Solve")).to_be_visible()
        return painted(page, "threat")["count"]

    assert start_pixels(3) == pytest.approx(3 * start_pixels(1), rel=0.15)
    spots = page.evaluate(
        """async () => {
          const { spread } = await import("/assets/js/map/spread.js");
          return spread(Array.from({ length: 25 }, (_, i) => [100 + 3 * (i % 5), 100 + i]));
        }"""
    )
    assert min(itertools.starmap(math.dist, itertools.combinations(spots, 2))) > 20
