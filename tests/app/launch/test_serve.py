"""`equator serve`, `backup` and `restore`, as an operator meets them."""

import gzip
import json
import os
import re
import shlex
import shutil
import signal
import subprocess
from pathlib import Path

import pytest

from tests import reference
from tests.harness import RedisServer, Service, alive, equator, kill, until
from tests.service_games import refused, tiny, under_way, with_dead_ends


def test_the_demo_prints_an_answer_and_a_curl_line_and_ctrl_c_stops_everything(tmp_path):
    reference.require(shutil.which("curl"), "curl is not installed")
    # A long path does not fit a socket's, and a user's own `app` must not be imported.
    folder = tmp_path / ("a long folder name " * 6).strip()
    (folder / "app").mkdir(parents=True)
    (folder / "app" / "__init__.py").write_text("raise SystemExit(9)")
    with Service(folder, "--demo") as service:
        curl = shlex.split(service.printed(r"curl .*")[0])
        [job] = service.http.get("/v1/jobs").json()["jobs"]
        printed = re.search(r"at most ([\d.]+), down from", service.output)[1]
        assert float(printed) == pytest.approx(job["result"]["value"], rel=1e-3)
        assert json.loads(subprocess.check_output([*curl, "-s", "--noproxy", "*"]))["samples"][0]

        family = service.family()
        os.killpg(service.process.pid, signal.SIGINT)
        assert service.process.wait(20) == 0
        until(lambda: not any(map(alive, family)), 10)
        assert "Traceback" not in service.output
        assert not re.search('"level":"(warning|error)"', service.output)

        service.start().printed("curl")
        assert service.http.get("/v1/jobs").json()["jobs"] == [job]
        family = service.family()
        kill(service.process)
        until(lambda: not any(map(alive, family)), 10)


def test_a_folder_or_a_port_in_use_is_a_clear_error(service, tmp_path):
    same_folder = equator("serve", "--port", 0, "--data-dir", service.folder / "data")
    same_port = equator("serve", "--port", service.http.base_url.port, "--data-dir", tmp_path)
    assert same_folder.returncode == same_port.returncode == 1
    assert "already using" in same_folder.stderr
    assert "already in use" in same_port.stderr
    assert service.http.get("/readyz").is_success


@pytest.mark.parametrize(
    ("settings", "advice"),
    [
        ({"max_edges": "many"}, "EQUATOR_MAX_EDGES"),
        ({"redis_url": "localhost:6379"}, "redis://"),
        ({"data_dir": __file__}, "data folder"),
    ],
)
def test_a_bad_setting_is_a_clear_error(tmp_path, settings, advice):
    ran = equator("serve", **{"port": 0, "data_dir": tmp_path, **settings})
    assert (ran.returncode, advice in ran.stderr, "Traceback" in ran.stderr) == (1, True, False)


def test_a_nearly_full_disk_refuses_jobs(tmp_path):
    with Service(tmp_path, workers=0, min_free_disk_bytes="1EB") as service:
        refused(service.http.post("/v1/jobs", json=tiny()), 507, "disk")
        assert service.http.get("/v1/jobs").status_code == 200


def test_a_live_backup_restores_into_a_folder_and_from_there_into_redis(service, tmp_path):
    reference.require(shutil.which("redis-server"), "redis-server is not installed")
    body = {**with_dead_ends(40_000), "name": "Zürich"}
    solved, running = service.solve(body), under_way(service)
    draw = {"json": {"count": 30}, "headers": {"Idempotency-Key": "today"}}
    roster = service.http.post(f"/v1/jobs/{solved['id']}/samples", **draw).json()
    first, second, folder = tmp_path / "first.gz", tmp_path / "second.gz", tmp_path / "folder"
    assert equator("backup", first, "--data-dir", service.folder / "data").returncode == 0
    service.http.delete(f"/v1/jobs/{running['id']}")
    assert first.stat().st_mode & 0o077 == 0

    assert "; 0 were already" in equator("restore", first, "--data-dir", folder).stdout
    assert equator("backup", second, "--data-dir", folder).returncode == 0
    with RedisServer(tmp_path / "redis") as redis:
        assert equator("restore", second, "--redis-url", redis.url).returncode == 0
        assert "Restored 0 jobs" in equator("restore", first, "--redis-url", redis.url).stdout
        with Service(tmp_path / "new", redis_url=redis.url) as new:
            assert new.job(solved) == solved
            assert solved in new.http.get("/v1/jobs?status=succeeded").json()["jobs"]
            assert new.http.get(f"/v1/jobs/{solved['id']}/game").json() == body["game"]
            assert new.http.post(f"/v1/jobs/{solved['id']}/samples", **draw).json() == roster
            until(lambda: new.job(running)["status"] == "running")


def test_jobs_stored_in_format_1_open_whole(tmp_path):
    # Users have files like this one, so it is never regenerated.
    stored = Path(__file__).with_name("format-1.jsonl").read_bytes()
    (tmp_path / "backup").write_bytes(gzip.compress(stored))
    assert equator("restore", tmp_path / "backup", "--data-dir", tmp_path / "data").returncode == 0
    with Service(tmp_path) as service:
        waiting, solved = service.http.get("/v1/jobs").json()["jobs"]
        assert (solved["name"], solved["result"]["value"]) == ("Zürich", pytest.approx(4.5))
        path = f"/v1/jobs/{solved['id']}"
        assert service.http.get(f"{path}/game").json()["targets"] == [["bank", 9]]
        drawn = service.http.post(f"{path}/samples", json={"count": 100}).json()["samples"]
        actions = {tuple(sorted(edge["id"] for edge in action)) for action in drawn}
        assert actions == {("north",), ("old",), ("north", "south"), ("old", "south")}
        assert service.ended(waiting)["result"]["value"] == pytest.approx(6)


@pytest.mark.parametrize(
    "content", [b"plain", gzip.compress(b'{"equator_backup":1}\n{"id"', mtime=0)]
)
def test_a_damaged_backup_is_a_clear_error(service, tmp_path, content):
    (tmp_path / "backup").write_bytes(content)
    ran = equator("restore", tmp_path / "backup", "--data-dir", service.folder / "data")
    assert (ran.returncode, "damaged" in ran.stderr) == (1, True)
