import orjson
import pytest

from equator_worker.processes import cores
from equator_worker.store.layout import pack
from equator_worker.task import read_job
from tests.service_games import tiny


@pytest.mark.parametrize(("asked", "given"), [(None, 4), (2, 2), (64, 4)])
def test_a_job_gets_at_most_the_workers_share_of_threads(asked, given):
    body = tiny() | ({"solver": {"threads": asked}} if asked else {})
    assert read_job(pack(orjson.dumps(body)), 4).solver.threads == given


def test_the_cores_are_shared_among_the_workers(service):
    [ready] = service.events("workers_ready")
    assert ready["threads"] == max(1, cores() // service.settings["workers"])
