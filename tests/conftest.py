import shutil

import pytest

from tests import reference
from tests.harness import RedisServer, Service


@pytest.fixture(scope="session")
def _redis_server(tmp_path_factory):
    reference.require(shutil.which("redis-server"), "redis-server is not installed")
    with RedisServer(tmp_path_factory.mktemp("redis")) as server:
        yield server


@pytest.fixture
def empty_redis(_redis_server):
    """The system's Redis, with nothing in it and no service on it."""
    _redis_server.admin.config_set("maxmemory", 0)
    _redis_server.admin.flushall()
    return _redis_server


@pytest.fixture(scope="session")
def service(tmp_path_factory):
    """A running `equator serve` with no key, shared by the tests that do it no harm."""
    with Service(tmp_path_factory.mktemp("service"), workers=2) as running:
        yield running
