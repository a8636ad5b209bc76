"""The import route, the client and the commands, against a real service."""

import csv
import gzip
import json
import re
from pathlib import Path

import pytest

from benchmarks.games import bipartite
from equator import formats
from equator.client import Client, JobFailed, ServiceError
from tests.app.cli.test_solve import BRIDGES, TOWN, answer
from tests.harness import Service, free_port, until

ENDLESS = {"method": "equator", "iterations": 100_000, "gap": 0, "time_limit": 120}


@pytest.fixture
def client(service):
    with Client(service.url) as client:
        yield client


@pytest.fixture
def remote(run, service):
    return lambda *arguments: run(*arguments, "--url", service.url)


def test_the_route_reads_a_body_as_the_library_does(service, folder):
    data = Path("reach.csv").read_bytes()
    expected = formats.read(data, kind="budget")
    for body, headers in [(data, {}), (gzip.compress(data), {"Content-Encoding": "gzip"})]:
        response = service.http.post("/v1/imports/budget", content=body, headers=headers)
        assert (response.json()["game"], response.json()["notes"]) == (
            expected.game,
            expected.notes,
        )


def test_parts_and_options_make_a_game_that_can_be_posted(service, folder, client):
    parts = [
        ("file", ("cibles é.csv", Path("targets.csv").read_bytes())),
        ("file", ("upload", gzip.compress(Path("town.graphml").read_bytes()))),
        ("sources", ("a.txt", b"100\n103\n106")),
    ]
    imported = service.http.post("/v1/imports/network?one_way=ignore", files=parts).json()
    assert "cibles é.csv: read 5 targets." in imported["notes"]
    assert not any("directed" in edge for edge in imported["game"]["edges"])
    job = client.wait(client.submit(imported["game"] | {"resources": 3}))
    assert 0 < job.result.value < 100


@pytest.mark.parametrize(
    ("path", "request_", "words"),
    [
        ("budget", {"content": b"channel,customer,p\ntv,a,12"}, 'row 2, column "p"'),
        ("budget", {"content": b""}, "empty"),
        ("budget?decimal=dash", {"content": b"a"}, "comma"),
        ("budget?decimals=comma", {"content": b"a"}, "decimals"),
        ("chess", {"content": b"a"}, "network"),
        ("budget", {"files": {"upload": b"a"}}, 'unexpected part "upload"'),
        (
            "budget",
            {"content": b"--b\r\n", "headers": {"Content-Type": "multipart/form-data; boundary=b"}},
            "cut short",
        ),
    ],
)
def test_a_bad_import_is_a_422_that_says_why(service, path, request_, words):
    response = service.http.post(f"/v1/imports/{path}", **request_)
    assert response.status_code == 422
    assert words in " ".join(response.json()["errors"][0].values())


def test_the_client_submits_waits_and_samples(client):
    seen = []
    job = client.wait(client.submit(BRIDGES, name="Bank", gap=0), on_update=seen.append)
    assert (job.name, job.result.value, seen[-1]) == ("Bank", pytest.approx(5), job)
    samples = client.sample(job.id, 40, seed=1)
    assert samples == client.sample(job, 40, seed=1)
    assert {day[0]["id"] for day in samples} == {m["id"] for m in client.marginals(job)}
    assert client.game(job)["edges"] == BRIDGES["edges"]
    assert client.wait(client.submit(BRIDGES, plan=[{"items": ["east"]}])).result.value == 10
    client.delete(job)
    with pytest.raises(ServiceError) as gone:
        client.job(job)
    assert gone.value.status == 404


def test_the_client_points_at_what_is_wrong(client):
    with pytest.raises(ServiceError, match="did you mean") as refused:
        client.submit(BRIDGES | {"sources": ["Gate"]})
    assert refused.value.problems[0].pointer == "/game/sources/0"


def test_a_port_out_of_range_is_refused_before_any_request():
    with pytest.raises(ServiceError, match="ports end at 65535"):
        Client("127.0.0.1:80000")


def test_solving_on_a_service_gives_the_local_answer(run, remote):
    there = answer(remote("solve", *TOWN, "--json", "--name", "Town", "-o", "answer.json"))
    here = answer(run("solve", *TOWN, "--json"))
    assert (there["value"], there["marginals"]) == (here["value"], here["marginals"])
    job = there["id"]
    assert re.search(rf"{job} .* network +succeeded +21\.3\d .* Town", remote("list").out)
    assert remote("follow", job).out.startswith("With 3 checkpoints the expected loss")
    dense = list(csv.DictReader(remote("marginals", job, "--dense").out.splitlines()))
    assert {row["edge"] or row["id"] for row in dense} == {str(edge) for edge in range(62)}
    remote("sample", job, "-n", 2, "--seed", 5, "-o", "days.geojson")
    drawn = [
        f["properties"]["id"] for f in json.loads(Path("days.geojson").read_text())["features"]
    ]
    offline = answer(run("sample", "answer.json", "-n", 2, "--seed", 5, "--json"))["samples"]
    assert drawn == [entry["id"] for day in offline for entry in day]
    assert remote("delete", job).code == 0
    assert [remote(command, job).code for command in ("follow", "stop", "sample")] == [4, 4, 4]


def test_a_running_job_is_stopped(remote, client):
    Path("long.json").write_text(json.dumps({"game": bipartite(300, 0), "solver": ENDLESS}))
    job = remote("solve", "long.json", "--detach").out.strip()
    until(lambda: (progress := client.job(job).progress) and progress.value, 100)
    with pytest.raises(TimeoutError):
        client.wait(job, timeout=0)
    assert remote("sample", job).code == 4
    assert remote("stop", job).code == 0
    assert answer(remote("follow", job, "--json"))["result"]["termination"] == "stopped"


def test_exit_codes_tell_a_bad_game_from_a_missing_service(run, remote):
    Path("job.json").write_text(json.dumps(BRIDGES))
    ran = remote("solve", "job.json", "--targets", "Bank")
    assert (ran.code, 'did you mean "bank"' in ran.err) == (2, True)
    ran = run("list", "--url", f"127.0.0.1:{free_port()}")
    assert (ran.code, "cannot reach the service" in ran.err) == (3, True)


def test_keys_pages_cancelled_jobs_and_a_restart(run, tmp_path):
    key = "a-key-that-is-long-enough-to-be-accepted"
    with (
        Service(tmp_path / "service", workers=0, api_keys=key, port=free_port()) as service,
        Client(service.url, key, patience=120) as client,
    ):
        assert run("list", "--url", service.url).code == 3
        ids = [client.submit(BRIDGES).id for _ in range(55)]
        assert service.http.get("/v1/jobs").json()["next"]
        assert [job.id for job in client.jobs()] == ids[::-1]
        service.child("api").kill()
        assert client.stop(ids[0]).status == "cancelled"
        with pytest.raises(JobFailed, match="was cancelled"):
            client.wait(ids[0])
        assert run("follow", ids[0], "--url", service.url, "--api-key", key).code == 1
