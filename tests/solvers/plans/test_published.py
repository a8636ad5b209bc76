"""A quick few of the published instances, with default settings. The benchmark runs them all."""

import gzip
import json
import subprocess
import sys

import pytest

import equator
from tests.reference import shared_file

NAMES = [f"pmed{graph}-{kind}" for graph in (2, 9) for kind in ("median", "center", "covering")]
NAMES += ["sf-mclp", "sf-pcenter", "sf-lscp-8", "net3-probabilities", "scp41-unicost-k38"]


@pytest.fixture(scope="module")
def published(tmp_path_factory):
    folder = tmp_path_factory.mktemp("published")
    script = shared_file("published/make_jobs.py")
    subprocess.run([sys.executable, script, folder, "2", "9"], check=True)
    expected = json.loads((folder / "expected.json").read_text())

    def job(name):
        body = json.loads(gzip.decompress((folder / f"{name}.json.gz").read_bytes()))
        return body["game"], expected[name]["optimum"]

    return job


@pytest.mark.parametrize("name", NAMES)
def test_a_published_optimum_is_reached_and_proven(published, name):
    game, optimum = published(name)
    solution = equator.solve(game, max_actions=1)
    assert solution.value == pytest.approx(optimum, abs=0.0005)
    assert solution.termination == "gap_reached"


@pytest.mark.parametrize("name", ["pmed9-median", "pmed9-center", "pmed9-covering"])
def test_the_number_of_threads_changes_no_answer(published, name):
    game, _ = published(name)
    one, three = (equator.solve(game, max_actions=1, threads=count) for count in (1, 3))
    assert (one.marginals(), one.bound) == (three.marginals(), three.bound)


def test_a_search_with_no_time_keeps_the_users_plan_and_the_trivial_bound(published):
    game, optimum = published("pmed9-covering")
    best = equator.solve(game, max_actions=1).sample()[0]
    hurried = equator.solve(game, current=[{"items": best}], max_actions=1, time_limit=1e-6)
    assert hurried.value == pytest.approx(optimum, abs=0.0005)
    assert hurried.bound <= sum(customer["value"] for customer in game["customers"]) + 1e-9
