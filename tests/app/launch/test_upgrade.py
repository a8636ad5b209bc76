"""What release 0.1 stored, answered and accepted. Users have such files: never regenerate them.

In released/, `data.tar.gz` is a data folder that it left when killed with jobs ended, queued and
running. `exchanges.jsonl.gz` is what it answered about them, and `interface.json.gz` lists its
routes, flags and variables. `format-1.jsonl` is the text of one of its backups.
"""

import gzip
import json
import tarfile
from pathlib import Path

import pytest
import typer

from equator_app.cli import cli
from equator_worker.settings import Settings, variable
from equator_worker.store import backup, layout
from tests.harness import Service

RELEASED = Path(__file__).with_name("released")
EXCHANGES = [
    json.loads(line)
    for line in gzip.decompress((RELEASED / "exchanges.jsonl.gz").read_bytes()).splitlines()
]
INTERFACE = json.loads(gzip.decompress((RELEASED / "interface.json.gz").read_bytes()))


@pytest.fixture(scope="module")
def upgraded(tmp_path_factory):
    folder = tmp_path_factory.mktemp("upgraded")
    with tarfile.open(RELEASED / "data.tar.gz") as archive:
        archive.extractall(folder, filter="data")
    with Service(folder, api_keys="key-of-the-release") as service:
        yield service


def test_each_stored_job_answers_and_draws_as_it_did(upgraded):
    # The recorded listing is of a time when these had not yet succeeded.
    later = [upgraded.ended({"id": INTERFACE[was]}) for was in ("queued", "running")]
    cursor = upgraded.http.get(f"/v1/jobs?status=succeeded&limit={len(later)}").json()["next"]
    for asked in EXCHANGES:
        path = asked["path"].replace("/v1/jobs?", f"/v1/jobs?cursor={cursor}&")
        headers = {"Idempotency-Key": asked["key"]} if asked["key"] else {}
        now = upgraded.http.request(asked["method"], path, json=asked["body"], headers=headers)
        answer = now.json() if "json" in now.headers["content-type"] else now.text
        assert (now.status_code, answer) == (asked["status"], asked["answer"]), asked["path"]


def test_the_jobs_that_were_queued_and_running_are_solved(upgraded):
    queued, running = (upgraded.ended({"id": INTERFACE[was]}) for was in ("queued", "running"))
    assert (queued["result"]["value"], queued["attempts"]) == (pytest.approx(6), 1)
    assert (running["status"], running["attempts"]) == ("succeeded", 2)
    assert not upgraded.events("job_mended")
    with upgraded.store() as store:
        assert store.get(layout.FORMAT_KEY) == b"1"


def test_its_jobs_get_reports_and_rosters(upgraded):
    for job in [asked["answer"] for asked in EXCHANGES if asked["path"] == "/v1/jobs"]:
        path = f"/v1/jobs/{job['id']}"
        assert upgraded.http.get(f"{path}/report").json()["kind"] == job["kind"]
        week = upgraded.http.post(f"{path}/roster", json={"start": "2027-01-04", "days": 7})
        assert len(week.json()["roster"]) == 7


def test_every_route_flag_and_variable_is_still_there(upgraded):
    paths = upgraded.http.get("/openapi.json").json()["paths"]
    for route, parameters in INTERFACE["routes"].items():
        method, path = route.split()
        assert {p["name"] for p in paths[path][method].get("parameters", [])} >= set(parameters)
    for name, flags in INTERFACE["flags"].items():
        options = typer.main.get_command(cli).get_command(None, name).params
        now = {flag: o.envvar for o in options for flag in o.opts + o.secondary_opts}
        assert {flag: now.get(flag, "gone") for flag in flags} == flags
    assert set(map(variable, Settings.model_fields)) >= set(INTERFACE["variables"])


def test_its_backup_opens_whole(service, tmp_path):
    (tmp_path / "backup").write_bytes(gzip.compress((RELEASED / "format-1.jsonl").read_bytes()))
    assert backup.load(service.redis_url, tmp_path / "backup") == (2, 0)
    _, *lines = map(json.loads, (RELEASED / "format-1.jsonl").read_text().splitlines())
    solved, waiting = sorted(map(service.job, lines), key=lambda job: job["created_at"])
    assert (solved["name"], solved["result"]["value"]) == ("Zürich", pytest.approx(4.5))
    path = f"/v1/jobs/{solved['id']}"
    assert service.http.get(f"{path}/game").json()["targets"] == [["bank", 9]]
    drawn = service.http.post(f"{path}/samples", json={"count": 100}).json()["samples"]
    actions = {tuple(sorted(edge["id"] for edge in action)) for action in drawn}
    assert actions == {("north",), ("old",), ("north", "south"), ("old", "south")}
    assert service.ended(waiting)["result"]["value"] == pytest.approx(6)
