import csv
import io
from collections import Counter

import pytest

from equator.strategy import Strategy
from tests import reference
from tests.service_games import BRIDGES, refused, tiny, with_dead_ends


@pytest.fixture(scope="module")
def path(service):
    return f"/v1/jobs/{service.solve(tiny())['id']}"


def draw(service, path, key=None, **body):
    headers = {"Idempotency-Key": key} if key else {}
    response = service.http.post(f"{path}/samples", json=body, headers=headers)
    assert response.status_code == 200, response.text
    return response.json()["samples"]


def rows(response):
    assert response.headers["content-type"].startswith("text/csv")
    return list(csv.DictReader(io.StringIO(response.content.decode("utf-8-sig"))))


def test_marginals_list_what_is_used_or_everything(service, path):
    used = service.http.get(f"{path}/marginals").json()["marginals"]
    assert {row["id"]: row["marginal"] for row in used} == pytest.approx(
        dict.fromkeys(["north", "old", "south"], 2 / 3)
    )
    assert {(row["from"], row["to"]) for row in used} == {("gate", "bank")}
    dense = service.http.get(f"{path}/marginals?dense=true").json()["marginals"]
    assert [row["id"] for row in dense] == [edge["id"] for edge in BRIDGES["edges"]]
    assert dense[-1]["marginal"] == 0


def test_dense_marginals_of_a_large_game_are_in_input_order(service):
    job = service.solve(with_dead_ends(9000))
    dense = service.http.get(f"/v1/jobs/{job['id']}/marginals?dense=true").json()["marginals"]
    assert [row["id"] for row in dense[4:]] == [str(place) for place in range(4, 9004)]


def test_a_sample_needs_no_body_and_is_not_cached(service, path):
    response = service.http.post(f"{path}/samples")
    [action] = response.json()["samples"]
    assert [set(entry) for entry in action] == [{"id", "from", "to", "units"}] * 2
    assert response.headers["cache-control"] == "no-store"


def test_many_samples_are_feasible_fresh_and_match_the_marginals(service, path):
    samples = draw(service, path, count=10_000)
    assert len(samples) == 10_000
    assert all(len({entry["id"] for entry in action}) == 2 for action in samples)
    counts = Counter(entry["id"] for action in samples for entry in action)
    assert [count / 10_000 for count in counts.values()] == pytest.approx([2 / 3] * 3, abs=0.03)
    assert draw(service, path, count=10_000) != samples


@pytest.mark.parametrize("count", [3, 5000])
def test_the_strategy_gives_the_same_seeded_draws_without_the_service(service, path, count):
    strategy = Strategy.from_json(service.http.get(f"{path}/strategy").json())
    assert draw(service, path, count=count, seed=7) == strategy.sample(count, seed=7)


def test_several_units_on_one_channel_are_one_entry(service):
    job = service.solve({"game": {"kind": "budget", "budget": 3, "reach": [["tv", "ann", 0.5]]}})
    assert draw(service, f"/v1/jobs/{job['id']}") == [[{"id": "tv", "units": 3}]]


def test_an_idempotency_key_repeats_a_draw_of_that_job_only(service, path):
    monday = draw(service, path, "monday", count=40)
    assert draw(service, path, "monday", count=40) == monday
    assert draw(service, path, "tuesday", count=40) != monday
    twin = f"/v1/jobs/{service.solve(tiny())['id']}"
    assert draw(service, twin, "monday", count=40) != monday


@pytest.mark.parametrize("body", [{"count": 0}, {"count": "2"}, {"seed": -1}, {"cuont": 2}])
def test_bad_sample_options_are_pointed_at(service, path, body):
    problem = refused(service.http.post(f"{path}/samples", json=body), 422)
    assert [error["pointer"] for error in problem["errors"]] == [f"/{name}" for name in body]


def test_sample_options_may_be_utf16(service, path):
    response = service.http.post(f"{path}/samples", content='{"count": 2}'.encode("utf-16"))
    assert len(response.json()["samples"]) == 2


@pytest.mark.parametrize("count", [30, 3000])
def test_a_roster_as_csv_is_the_same_draw_as_json(service, path, count):
    response = service.http.post(f"{path}/samples?format=csv", json={"count": count, "seed": 1})
    expected = draw(service, path, count=count, seed=1)
    assert [(row["sample"], row["id"]) for row in rows(response)] == [
        (str(day), entry["id"]) for day, action in enumerate(expected, 1) for entry in action
    ]


@pytest.mark.parametrize(
    ("accept", "given"),
    [
        ("text/csv", "text/csv"),
        ("application/geo+json", "application/geo+json"),
        ("text/csv;q=0.5, application/json", "application/json"),
        ("text/html, */*;q=0.8", "application/json"),
    ],
)
def test_accept_chooses_the_format(service, path, accept, given):
    response = service.http.get(f"{path}/marginals", headers={"Accept": accept})
    assert response.headers["content-type"].split(";")[0] == given


def test_geojson_draws_each_edge_between_its_nodes(service, path):
    marginals = service.http.get(f"{path}/marginals?format=geojson").json()["features"]
    sampled = service.http.post(f"{path}/samples?format=geojson").json()["features"]
    assert (len(marginals), len(sampled)) == (3, 2)
    for feature in marginals + sampled:
        assert feature["geometry"]["coordinates"] == [[10.0, 50.0], [10.1, 50.0]]


def test_a_format_that_cannot_be_given_says_why(service, path):
    refused(service.http.get(f"{path}/marginals?format=xml"), 422, "csv")
    job = service.solve(tiny(nodes=[]))
    refused(service.http.get(f"/v1/jobs/{job['id']}/marginals?format=geojson"), 422, "coordinates")


def test_a_formula_stays_text_in_csv(service):
    job = service.solve(tiny(edges=[["gate", "bank", "=1+1"]], nodes=[]))
    [row] = rows(service.http.get(f"/v1/jobs/{job['id']}/marginals?format=csv"))
    assert row["id"] == "'=1+1"


@pytest.mark.parametrize("name", ["campinas-20-targets-k10", "budget-movies"])
def test_real_games_go_from_gzip_to_sampled_actions(service, name):
    game = reference.case(name)["game"]
    response = service.http.post(
        "/v1/jobs?wait=100",
        content=reference.case_file(name).read_bytes(),
        headers={"Content-Encoding": "gzip", "Content-Type": "application/json"},
    )
    assert response.status_code == 200, response.text
    path = response.headers["location"]
    best = reference.expected(name)["best_known"]
    assert response.json()["result"]["value"] == pytest.approx(best, rel=0.02)
    marginals = service.http.get(f"{path}/marginals").json()["marginals"]
    samples = draw(service, path, count=4000, seed=0)
    units = Counter()
    for action in samples:
        assert sum(entry["units"] for entry in action) <= game.get("resources", game.get("budget"))
        units.update({entry["id"]: entry["units"] for entry in action})
    for row in marginals:
        assert units[row["id"]] / 4000 == pytest.approx(row["marginal"], abs=0.05, rel=0.05)
