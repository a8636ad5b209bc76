"""Every screen, wide, narrow and dark, to look at: `python -m tests.app.web.screenshots FOLDER`.

It runs each browser test that takes `look`, so it checks every screen's accessibility on all three
devices. Words after the folder pick tests and devices. It also rewrites docs/images/web.png.
"""

import inspect
import sys
import tempfile
from pathlib import Path

from equator_app import examples
from tests.app.web import test_allocation, test_editor, test_network, test_planners, test_site
from tests.app.web.browser import PHONE, check_accessibility, chromium, the_map, visit
from tests.harness import Service

DEVICES = {"wide": {}, "narrow": PHONE, "dark": {"color_scheme": "dark"}}
README_SCREEN = {"viewport": {"width": 1360, "height": 838}, "device_scale_factor": 1.5}
README_PICTURE = Path(__file__).parents[3] / "docs" / "images" / "web.png"
WALKS = [
    test
    for module in (test_planners, test_editor, test_network, test_allocation, test_site)
    for name, test in vars(module).items()
    if name.startswith("test_") and {"page", "look"} <= inspect.signature(test).parameters.keys()
]


def walk(test, device, browser, service, folder):
    def look(page, name):
        page.wait_for_timeout(300)
        whole = device == "narrow" and "sheet" not in name
        page.screenshot(path=folder / f"{device}-{name}.png", full_page=whole)
        check_accessibility(page)

    with visit(browser, service.url, refusals=[404, 422], **DEVICES[device]) as page:
        offered = {"page": page, "browser": browser, "service": service, "look": look}
        wanted = inspect.signature(test).parameters
        if "town" in wanted:
            offered["town"] = test_network.solved_town(service)
        test(**{name: offered[name] for name in wanted})


def main(folder, *words):
    with (
        tempfile.TemporaryDirectory() as scratch,
        Service(scratch) as service,
        chromium() as browser,
    ):
        for device in DEVICES:
            for test in WALKS:
                if all(word in f"{device} {test.__name__}" for word in words):
                    walk(test, device, browser, service, Path(folder))
        with visit(browser, service.url, **README_SCREEN) as page:
            page.goto(f"/#/jobs/{service.solve(examples.load('river-town'))['id']}")
            page.get_by_role("table", name="Risk at each target").wait_for()
            the_map(page)
            page.screenshot(path=README_PICTURE)


if __name__ == "__main__":
    main(*sys.argv[1:])
