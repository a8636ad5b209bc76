"""Budget, coverage and impact games, and their files, in a real browser."""

import re

import pytest
from playwright.sync_api import expect

from equator_app import examples
from tests.app.web.browser import button, draw, drop, figure, region, solve, upload, visit

# As a European spreadsheet saves it. Trusting the estimates puts all on TV, which reaches only Ann.
REACH = "Channel;Customer;Probability\r\nTV;Ann;0,5\r\nRadio;Bob;0,2\r\n"


def amounts(page, table):
    rows = page.get_by_role("table", name=table).get_by_role("row")
    expect(rows.first).to_be_visible()
    return {
        row.locator("th").inner_text(): row.locator(".amount").inner_text() for row in rows.all()
    }


def test_a_csv_becomes_a_budget_plan(page, service):
    upload(page, "reach.csv", REACH)
    expect(region(page, "Import notes")).to_contain_text("2 channels and 2 customers")
    button(page, "Continue").click()
    page.get_by_label("Budget").fill("1")
    page.get_by_role("radio", name="Some estimates are too high").check()
    page.get_by_label("How many may fall").fill("1")
    solve(page)

    # With TV a share p of the time, the worst case is min(0.5 p, 0.2 (1 - p)): 1/7 at p = 2/7.
    expect(page.locator(".answer")).to_contain_text(
        "With 1 unit the expected value reached is at least 0.142, even in the worst case."
    )
    assert amounts(page, "What each secures") == {
        "This strategy": "0.142",
        "Plan that trusts the estimates": "0",
    }
    assert amounts(page, "Allocation") == {"Radio": "0.71", "TV": "0.29"}
    assert "1 → 0" in amounts(page, "Values in the worst case").values()
    expect(draw(page)).to_have_text(re.compile(r"^(TV|Radio)\s*1 unit$"))
    assert service.http.get("/v1/jobs").json()["jobs"][0]["name"] == "reach"


def test_values_from_a_second_file_and_a_floor_reach_the_game(page, service):
    upload(page, "reach.csv", REACH)
    button(page, "Continue").click()
    expect(button(page, "Solve")).to_be_visible()
    drop(page.get_by_role("heading", level=1), "values.csv", "customer,value\nAnn,10\nBob,40\n")
    expect(page.get_by_role("table", name="Value of each customer")).to_contain_text("40")
    page.get_by_role("radio", name="Some estimates are too high").check()
    page.get_by_label("How low").press_sequentially("25")
    game = service.http.get(f"/v1/jobs/{solve(page)}/game").json()
    assert {row["id"]: row["min_value"] for row in game["customers"]} == {"Ann": 2.5, "Bob": 10}


@pytest.mark.parametrize("name", examples.names()[1:])
def test_each_example_is_randomized_and_beats_the_plan_that_ignores_uncertainty(
    page, service, name
):
    page.goto("/")
    page.get_by_role("link", name=examples.load(name)["name"]).click()
    path = f"/v1/jobs/{solve(page)}"
    result = service.http.get(path).json()["result"]
    ours, theirs = map(figure, amounts(page, "What each secures").values())
    assert ours == pytest.approx(result["value"], rel=0.01)
    assert ours > 1.05 * theirs if result["sense"] == "maximize" else 1.05 * ours < theirs
    expect(region(page, "The worst case").get_by_role("row").first).to_be_visible()
    in_use = [entry["id"] for entry in service.http.get(f"{path}/marginals").json()["marginals"]]
    assert list(amounts(page, "Allocation"))[:3] == in_use[:3]
    assert set(draw(page).locator(".grow").all_inner_texts()) <= set(in_use)
    samples = service.http.post(f"{path}/samples", json={"count": 200, "seed": 1}).json()["samples"]
    assert len({str(sample) for sample in samples}) >= 3


def test_the_objective_and_settings_reach_the_job(page, service):
    page.goto("/#/examples/water-sensors")
    page.get_by_role("radio", name="The worst few").check()
    page.get_by_label("Share of scenarios").fill("7")
    page.get_by_text("Name and settings").click()
    page.get_by_label("Most plans to mix").fill("1")
    path = f"/v1/jobs/{solve(page)}"
    expect(page.locator(".answer")).to_contain_text("average impact of the worst 7%")
    expect(page.locator(".answer")).to_contain_text("fixed plan")
    assert service.http.get(f"{path}/game").json()["tail"] == 0.07

    page.get_by_role("link", name="Change and solve again").click()
    expect(page.get_by_label("Most plans to mix")).to_have_value("1")


def test_a_refused_file_says_why_and_an_option_settles_it(browser, service):
    with visit(browser, service.url, refusals=[422]) as page:
        upload(page, "reach.csv", REACH + "TV;Ann;0,7\r\n")
        expect(page.get_by_role("alert")).to_contain_text("duplicates")
        expect(button(page, "Continue")).to_be_disabled()
        page.get_by_label("Repeated rows").select_option("max")
        button(page, "Continue").click()
        assert amounts(page, "Yield of each channel") == {"TV": "0.7", "Radio": "0.2"}


def test_a_dropped_file_with_no_clue_asks_what_it_holds(page):
    page.goto("/")
    drop(page.locator(".drop"), "matrix.csv", ",Ann,Bob\nTV,0.5,0\nRadio,0,0.2\n")
    expect(region(page, "Your files")).to_contain_text("matrix.csv")
    expect(page.get_by_role("radio", checked=True)).to_have_count(0)
    expect(button(page, "Continue")).to_be_disabled()
    page.get_by_role("radio", name="Channels and their reach").check()
    expect(region(page, "Import notes")).to_contain_text("2 channels and 2 customers")
