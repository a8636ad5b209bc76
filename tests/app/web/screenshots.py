"""Every screen, wide, narrow and dark, to look at: `python -m tests.app.web.screenshots FOLDER`.

It also rewrites the README's picture, docs/images/web.png.
"""

import sys
import tempfile
from pathlib import Path

from equator_app import examples
from tests.app.web.browser import (
    PHONE,
    button,
    chromium,
    draw,
    region,
    solve,
    the_map,
    upload,
    visit,
)
from tests.harness import Service
from tests.service_games import slow

DEVICES = {"wide": {}, "narrow": PHONE, "dark": {"color_scheme": "dark"}}
README_SCREEN = {"viewport": {"width": 1360, "height": 838}, "device_scale_factor": 1.5}
README_PICTURE = Path(__file__).parents[3] / "docs" / "images" / "web.png"


def screens(page, service, key):
    """Walk through the page, yielding a name at each screen."""
    page.goto("/")
    yield "home"
    page.goto("/#/jobs")
    page.get_by_role("textbox", name="Key").fill(key)
    yield "key"
    page.keyboard.press("Enter")
    page.get_by_text("No jobs yet").wait_for()
    yield "no-jobs"
    upload(page, "reach.csv", "channel,customer,probability\nTV,Ann,0.1\nTV,Ann,0.3\n")
    page.get_by_role("alert").wait_for()
    yield "import-refused"
    upload(page, "roads.csv", "from,to\nGate,Mill\nGate,Ford\nMill,Bank\nFord,Bank\nInn,Farm\n")
    region(page, "Import notes").get_by_text("5 street segments").wait_for()
    yield "import"
    button(page, "Continue").click()
    yield "diagram"
    for name in examples.names():
        page.goto(f"/#/examples/{name}")
        button(page, "Solve").wait_for()
        yield f"{name}-editor"
        solve(page)
        draw(page)
        button(page, "Work out the curve").click()
        page.get_by_text("One fewer").wait_for()
        page.locator(".loading").last.wait_for(state="detached")
        yield f"{name}-answer"
    page.goto(f"/#/jobs/{service.client(key).post('/v1/jobs', json=slow()).json()['id']}")
    page.get_by_role("img", name="over time").wait_for()
    yield "running"
    button(page, "Stop and keep the best so far").click()
    page.get_by_role("link", name="Jobs").click()
    yield "jobs"
    button(page, "Delete River town").click()
    yield "delete"
    page.goto("/#/jobs/unknown")
    yield "unknown-job"
    page.goto("/docs")
    page.locator(".opblock").first.wait_for()
    yield "docs"


def main(folder):
    with (
        tempfile.TemporaryDirectory() as scratch,
        Service(scratch, api_keys=",".join(DEVICES)) as service,
        chromium() as browser,
    ):
        for key, device in DEVICES.items():
            with visit(browser, service.url, refusals=[401, 404, 422], **device) as page:
                for name in screens(page, service, key):
                    page.wait_for_timeout(400)
                    page.screenshot(path=folder / f"{key}-{name}.png", full_page=key == "narrow")
    with (
        tempfile.TemporaryDirectory() as scratch,
        Service(scratch) as service,
        chromium() as browser,
        visit(browser, service.url, **README_SCREEN) as page,
    ):
        page.goto(f"/#/jobs/{service.solve(examples.load('river-town'))['id']}")
        page.get_by_role("table", name="Guarded streets").get_by_role("row").first.wait_for()
        the_map(page)
        page.screenshot(path=README_PICTURE)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
