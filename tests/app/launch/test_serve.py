"""`equator serve`, `backup` and `restore`, as an operator meets them."""

import gzip
import shutil

import pytest

from tests import reference
from tests.harness import RedisServer, Service, equator, until
from tests.service_games import refused, tiny, under_way, with_dead_ends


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
        ({"redis_url": "unix:///nowhere/redis.sock?timeout=5"}, "'timeout'"),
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
    kept = f"/v1/jobs/{solved['id']}/roster"
    service.http.post(kept, json={"start": "2027-01-04", "days": 7, "teams": ["Äpfel", "B"]})
    service.http.post(f"{kept}/redraw", json={"date": "2027-01-05", "reason": "lost"})
    week = service.http.get(kept).json()["roster"]
    assert week[1]["history"]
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
            assert new.http.get(kept).json()["roster"] == week
            until(lambda: new.job(running)["status"] == "running")


@pytest.mark.parametrize(
    "content", [b"plain", gzip.compress(b'{"equator_backup":1}\n{"id"', mtime=0)]
)
def test_a_damaged_backup_is_a_clear_error(service, tmp_path, content):
    (tmp_path / "backup").write_bytes(content)
    ran = equator("restore", tmp_path / "backup", "--data-dir", service.folder / "data")
    assert (ran.returncode, "damaged" in ran.stderr) == (1, True)
