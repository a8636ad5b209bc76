import pytest

from equator.job import parse_job
from equator_app import examples
from examples.generate import EXAMPLES


@pytest.mark.parametrize("name", examples.names())
def test_an_example_is_what_its_generator_writes(name):
    assert examples.load(name) == EXAMPLES[name]()


def test_there_is_a_valid_example_of_each_kind():
    kinds = [parse_job(examples.load(name)).game.kind for name in examples.names()]
    assert kinds == ["network", "budget", "coverage", "impact"]


def test_only_bundled_examples_are_served(service):
    assert service.http.get("/examples/media-plan.json").json() == examples.load("media-plan")
    missing = service.http.get("/examples/media.json")
    assert missing.status_code == 404
    assert "media-plan" in missing.json()["detail"]
