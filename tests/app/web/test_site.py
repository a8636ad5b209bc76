"""Jobs, keys, faults, hostile names and the API reference, in a real browser."""

import json
import re

import pytest
from playwright.sync_api import expect

from equator_app.report.figures import secured
from tests.app.web.browser import button, job_id, solve, step, tab, upload, visit
from tests.harness import Service, free_port
from tests.service_games import slow

MARKUP = "<img src=x onerror=alert(1)>"
ROAD = {
    "kind": "network",
    "edges": [["a", "b"]],
    "sources": ["a"],
    "targets": [["b", 5]],
    "resources": 1,
}


def test_a_running_job_shows_its_progress_and_can_be_stopped(page, service, look):
    job = service.submit(slow())
    page.goto(f"/#/jobs/{job['id']}")
    expect(page.locator(".figures")).to_have_text(re.compile(r"Secured\d.*possible\d"))
    expect(page.get_by_role("img", name="over time")).to_be_visible()
    look(page, "running")
    button(page, "Stop and keep the best so far").click()
    expect(page.locator(".answer")).to_be_visible()
    assert service.job(job)["result"]["termination"] == "stopped"
    expect(page.locator(".answer")).to_contain_text("No strategy can do better than")


def test_a_job_is_listed_reopened_and_deleted(browser, service):
    job = service.solve({"name": "Night shift", "game": ROAD})
    with visit(browser, service.url, refusals=[404]) as page:
        page.goto("/#/jobs")
        page.get_by_role("link", name="Night shift").click()
        assert job_id(page) == job["id"]
        page.reload()
        expect(page.locator(".answer")).to_contain_text("at most 0, down from 5")

        page.get_by_role("link", name="Jobs").click()
        button(page, "Delete Night shift").click()
        page.keyboard.press("Escape")
        expect(button(page, "Delete Night shift")).to_be_focused()
        assert service.job(job)
        page.keyboard.press("Enter")
        button(page, "Delete for good").click()
        expect(page.get_by_role("link", name="Night shift")).to_have_count(0)
        page.goto(f"/#/jobs/{job['id']}")
        expect(page.get_by_text("There is no such job")).to_be_visible()


def test_each_key_sees_its_own_jobs_and_a_queued_job_outlasts_an_outage(browser, tmp_path):
    with (
        Service(tmp_path, api_keys="first-key,second-key", workers=0, port=free_port()) as service,
        visit(browser, service.url, refusals=[401, "net::ERR"]) as page,
    ):

        def enter(key):
            page.get_by_role("textbox", name="Key").fill(key)
            page.keyboard.press("Enter")

        page.goto("/#/examples/media-plan")
        button(page, "Solve").click()
        enter("wrong")
        expect(page.get_by_role("alert")).to_contain_text("did not accept")
        enter("first-key")
        expect(page.get_by_text("Waiting for a free worker")).to_be_visible()
        assert page.evaluate("localStorage.length") == 0

        service.stop()
        expect(page.get_by_text("The service is not answering")).to_be_visible()
        service.start()
        expect(page.get_by_text("The service is not answering")).to_be_hidden()
        button(page, "Cancel").click()
        expect(page.get_by_text("stopped before it had found a strategy")).to_be_visible()

        page.get_by_role("link", name="Jobs").click()
        expect(page.get_by_role("link", name="Media plan")).to_be_visible()
        button(page, "Key").click()
        enter("second-key")
        expect(page.get_by_text("No jobs yet")).to_be_visible()

        for _ in range(50):
            service.submit({"game": ROAD})
        button(page, "Key").click()
        enter("first-key")
        button(page, "Show older jobs").click()
        expect(page.get_by_role("list", name="Jobs").get_by_role("listitem")).to_have_count(51)
        page.get_by_role("radio", name="Cancelled").check()
        expect(page.get_by_role("list", name="Jobs").get_by_role("link")).to_have_text("Media plan")


def test_a_refused_game_says_why_and_keeps_the_edits(browser, service):
    with visit(browser, service.url, refusals=[422]) as page:
        upload(page, "job.json", json.dumps({"game": ROAD | {"sources": ["a", "nowhere"]}}))
        button(page, "Continue").click()
        step(page, "Targets").get_by_label("Value of").fill("9")
        expect(step(page, "Where attackers start")).to_contain_text("Not on this map")
        button(page, "Solve").click()
        expect(page.get_by_role("alert")).to_contain_text('"nowhere" is in no edge')
        button(page, "More about nowhere").click()
        button(page, "Remove nowhere").click()
        solve(page)
        expect(page.locator(".answer")).to_contain_text("down from 9")


@pytest.mark.parametrize(
    "game",
    [
        ROAD | {"edges": [{"from": "a", "to": MARKUP, "name": MARKUP}], "targets": [[MARKUP, 5]]},
        {"kind": "budget", "budget": 1, "reach": [[MARKUP, "__proto__", 0.5]]},
    ],
    ids=["network", "budget"],
)
def test_names_stay_text(page, game):
    upload(page, f"{MARKUP}.json", json.dumps({"game": game}))
    button(page, "Continue").click()
    solve(page)
    expect(page.get_by_role("heading", level=1)).to_have_text(MARKUP)
    tab(page, "Plan")
    expect(page.get_by_role("table", name="The plan")).to_contain_text(MARKUP)
    expect(page.locator("main img")).to_have_count(0)


def test_the_policy_lets_no_string_become_markup(browser, service):
    with browser.new_page() as page:
        policy = page.goto(service.url).headers["content-security-policy"]
        assert "default-src 'none'" in policy
        assert "unsafe" not in policy
        with pytest.raises(Exception, match="TrustedHTML"):
            page.evaluate("document.body.innerHTML = '<b>bold</b>'")


def test_a_job_without_a_report_is_rounded_as_a_report_would_be(page):
    page.goto("/")
    values = [27.811, 27.899, 28.000000001, 16730.9, 0.000444449, 0]
    cases = [(sense, value) for sense in ("minimize", "maximize") for value in values]
    shown = page.evaluate(
        """async (cases) => {
          const { secured } = await import("/assets/js/words.js");
          return cases.map(([sense, value]) => secured({ sense, value }));
        }""",
        cases,
    )
    assert shown == [secured(value, sense) for sense, value in cases]


def test_the_api_reference_runs_a_request_offline(page):
    page.goto("/docs")
    operation = page.locator(".opblock-post", has=page.locator('[data-path="/v1/jobs"]'))
    operation.get_by_role("button").first.click()
    button(page, "Try it out").click()
    button(page, "Execute").click()
    expect(operation.locator(".live-responses-table")).to_contain_text('"status"')
