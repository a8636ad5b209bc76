import pytest

from tests.app.web.browser import chromium, find_chromium, visit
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
