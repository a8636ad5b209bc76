import pytest

from tests.harness import Service


@pytest.fixture(scope="session")
def service(tmp_path_factory):
    """A running `equator serve` with no key, shared by the tests that do it no harm."""
    with Service(tmp_path_factory.mktemp("service"), workers=2) as running:
        yield running
