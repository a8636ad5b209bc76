import orjson
import pytest

from equator.job import parse_job
from equator.solving import solve_job
from equator_worker import handover
from equator_worker.processes import cores
from equator_worker.store.layout import pack
from equator_worker.task import read_job
from tests.service_games import tiny, with_dead_ends


@pytest.mark.parametrize(("asked", "given"), [(None, 4), (2, 2), (64, 4)])
def test_a_job_gets_at_most_the_workers_share_of_threads(asked, given):
    body = tiny() | ({"solver": {"threads": asked}} if asked else {})
    assert read_job(pack(orjson.dumps(body)), 4).solver.threads == given


def test_a_handover_gives_the_game_that_the_body_does():
    extra = [{"from": 7, "to": "gate", "id": "line\nbreak", "directed": True, "name": "Zürich"}]
    body = tiny(edges=with_dead_ends(3000)["game"]["edges"] + extra, sources=[7]) | {"name": "a\nb"}
    stored = handover.write(body, parse_job(body).take_game()), pack(orjson.dumps(body))
    quick, plain = (solve_job(read_job(source, 1)) for source in stored)
    assert quick.strategy.to_json() == plain.strategy.to_json()
    assert [item["id"] for item in quick.strategy.items] == ["line\nbreak"]


def test_the_cores_are_shared_among_the_workers(service):
    [ready] = service.events("workers_ready")
    assert ready["threads"] == max(1, cores() // service.settings["workers"])
