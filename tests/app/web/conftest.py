import pytest

from tests.app.web.browser import check_accessibility, chromium, find_chromium, visit
from tests.reference import require


# Not for the session: Playwright keeps an event loop running, which other tests would trip on.
@pytest.fixture(scope="module")
def browser():
    require(find_chromium(), "there is no chromium on PATH")
    with chromium() as browser:
        yield browser


@pytest.fixture
def page(browser, service):
    with visit(browser, service.url) as page:
        yield page


@pytest.fixture
def look():
    """What a test does at each screen that it reaches. screenshots.py saves a picture too."""
    return lambda page, name: check_accessibility(page)
