"""Budget, coverage and impact games, and their files, in a real browser."""

import re

import pytest
from playwright.sync_api import expect

from tests.app.web.browser import (
    button,
    draw,
    drop,
    figure,
    region,
    solve,
    step,
    tab,
    table,
    upload,
    visit,
)

# As a European spreadsheet saves it. Trusting the estimates puts all on TV, which reaches only Ann.
REACH = "Channel;Customer;Probability\r\nTV;Ann;0,5\r\nRadio;Bob;0,2\r\n"


def test_a_csv_becomes_a_random_budget_plan(page):
    upload(page, "reach.csv", REACH)
    expect(region(page, "Import notes")).to_contain_text("2 channels and 2 audiences")
    button(page, "Continue").click()
    page.get_by_role("radio", name="Random").check()
    page.get_by_label("Number of units").fill("1")
    step(page, "What could go wrong").get_by_role("radio", name="overrated").check()
    drop(page.get_by_role("heading", level=1), "values.csv", "customer,value\nAnn,7\nBob,7\n")
    expect(page.get_by_label("Value: Bob")).to_have_value("7")
    step(page, "Compare").get_by_label("trusts the estimates").check()
    solve(page)

    # With TV a share p of the time, the worst case is 7 min(0.5 p, 0.2 (1 - p)): 1 at p = 2/7.
    assert figure(page.locator(".answer strong").text_content()) == pytest.approx(1, abs=0.002)
    units = {row["Channel"]: figure(row["Units on average"]) for row in table(page, "The plan")}
    assert units == pytest.approx({"Radio": 5 / 7, "TV": 2 / 7}, abs=0.002)
    tab(page, "Compare")
    assert table(page, "Side by side")[-1]["At worst"] == "0"
    expect(draw(page)).to_have_text(re.compile(r"^1(TV|Radio)\s*1 unit$"))


def test_an_example_is_solved_as_it_stands_and_shows_the_gain_from_randomizing(page):
    page.goto("/")
    page.get_by_role("link", name="Wildfire watch").click()
    solve(page)
    bars = page.get_by_role("table", name="What each plan secures")
    fixed, drawn = map(figure, bars.locator(".amount").all_inner_texts())
    assert figure(page.locator(".answer strong").text_content()) == drawn > 1.05 * fixed


def test_the_objective_and_settings_reach_the_job(page, service):
    upload(page, "spills.csv", "scenario,sensor,impact\na,Tank,1\nb,Pump,2\na,-1,9\nb,-1,9\n")
    button(page, "Continue").click()
    step(page, "What to guard against").get_by_role("radio", name="CVaR").check()
    page.get_by_label("Share of scenarios").fill("7")
    step(page, "Settings").get_by_label("Most plans to mix").fill("2")
    expect(page.get_by_role("radio", name="Random")).to_be_checked()
    body = service.http.get(f"/v1/jobs/{solve(page)}/body").json()
    assert (body["game"]["tail"], body["solver"]) == (0.07, {"max_actions": 2})


def test_a_refused_file_says_why_and_an_option_settles_it(browser, service, look):
    with visit(browser, service.url, refusals=[422]) as page:
        upload(page, "reach.csv", REACH + "TV;Ann;0,7\r\n")
        expect(page.get_by_role("alert")).to_contain_text("duplicates")
        expect(button(page, "Continue")).to_be_disabled()
        look(page, "import-refused")
        page.get_by_label("Repeated rows").select_option("max")
        reach = {row["Channel"]: row for row in table(page, "Channels")}
        expect(page.get_by_role("row", name="TV")).to_contain_text("0.7")
        assert list(reach) == ["TV", "Radio"]


def test_a_dropped_file_with_no_clue_asks_what_it_holds(browser, service):
    with visit(browser, service.url, refusals=[422]) as page:
        page.goto("/")
        drop(page.locator(".drop"), "matrix.csv", ",Ann,Bob\nTV,0.5,0\nRadio,0,0.2\n")
        expect(page.get_by_role("alert")).to_contain_text("What they hold")
        expect(button(page, "Continue")).to_be_disabled()
        page.get_by_label("What they hold").select_option("budget")
        expect(region(page, "Import notes")).to_contain_text("2 channels and 2 audiences")
