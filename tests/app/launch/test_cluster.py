"""Several APIs and workers that share the system's Redis, which has a password."""

import shutil
import signal
import subprocess
import sys
import time
from contextlib import ExitStack
from pathlib import Path
from types import SimpleNamespace

import pytest
import yaml

from tests import reference
from tests.harness import RedisServer, Service, Worker, alive, environment, equator, kill, until
from tests.service_games import refused, slow, tiny, under_way, with_dead_ends

COMPOSE = yaml.safe_load((Path(__file__).parents[3] / "docker-compose.yml").read_text())
KEY = "key-of-the-cluster"


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    reference.require(shutil.which("redis-server"), "redis-server is not installed")
    folder = tmp_path_factory.mktemp("cluster")
    with ExitStack() as stack:
        redis = stack.enter_context(RedisServer(folder / "redis"))
        apis = [
            Service(
                folder / f"api{n}", workers=0, api_processes=n, redis_url=redis.url, api_keys=KEY
            )
            for n in (1, 2)
        ]
        workers = [Worker(folder / f"worker{n}", redis.url, "--workers=2") for n in (1, 2)]
        for program in apis + workers:
            stack.enter_context(program)
        # The last to start, since the first may have grown by compiling.
        idle = workers[-1].process.memory_info().rss
        yield SimpleNamespace(redis=redis, apis=apis, workers=workers, idle=idle)


@pytest.fixture(scope="module")
def spare(cluster, tmp_path_factory):
    """A worker with little memory and little patience, in place of all the others."""
    for worker in cluster.workers:
        worker.stop()
    limits = {"max_memory_bytes": cluster.idle + 20_000_000, "max_overrun_seconds": 1}
    with Worker(tmp_path_factory.mktemp("spare"), cluster.redis.url, **limits) as worker:
        yield worker


def worker_of(cluster, job):
    def starter():
        return [w for w in cluster.workers if w.events("job_started", job=job["id"])]

    return until(starter)[0]


def test_every_api_serves_a_job_until_any_one_deletes_it(cluster):
    first, second = cluster.apis
    jobs = [second.ended(job) for job in [first.submit(tiny()) for _ in range(12)]]
    assert {job["status"] for job in jobs} == {"succeeded"}
    assert len({worker_of(cluster, job) for job in jobs}) == 2
    path = f"/v1/jobs/{jobs[0]['id']}"
    clients = [api.client(KEY) for api in cluster.apis for _ in range(4)]
    key = {"Idempotency-Key": "today"}
    draws = [http.post(f"{path}/samples", json={"count": 30}, headers=key) for http in clients]
    assert len({draw.raise_for_status().text for draw in draws}) == 1
    second.http.delete(path)
    for http in clients:
        refused(http.post(f"{path}/samples"), 404)


def test_everything_recovers_by_itself_after_the_store_is_away_for_30_seconds(cluster):
    api = cluster.apis[0]
    solved = api.solve(tiny())
    ending, continuing = under_way(api, slow(8)), under_way(api)
    processes = [p for program in cluster.apis for p in program.family()]
    processes += [p for worker in cluster.workers for p in worker.process.children()]
    cluster.redis.stop(signal.SIGKILL)
    back = time.monotonic() + 30
    while time.monotonic() < back:
        for response in (
            api.http.post(f"/v1/jobs/{solved['id']}/samples", timeout=5),
            api.http.post("/v1/jobs", json=tiny(), timeout=5),
            api.http.get("/readyz", timeout=5),
        ):
            refused(response, 503)
            assert int(response.headers["retry-after"]) > 0
        time.sleep(1)
    assert api.http.get("/healthz").status_code == 200
    assert "equator_store_up 0.0" in api.http.get("/metrics").text

    cluster.redis.start()
    assert api.job(solved) == solved
    assert api.solve(tiny())["attempts"] == 1
    api.http.post(f"/v1/jobs/{continuing['id']}/stop")
    for job in map(api.ended, (ending, continuing)):
        assert (job["status"], job["attempts"]) == ("succeeded", 1)
    assert all(map(alive, processes))


def test_a_store_that_hangs_gives_503_too(cluster):
    cluster.redis.process.suspend()
    try:
        refused(cluster.apis[0].http.get("/v1/jobs", timeout=10), 503)
    finally:
        cluster.redis.process.resume()
    assert cluster.apis[0].solve(tiny())["status"] == "succeeded"


def test_the_password_is_in_no_output_and_a_wrong_one_is_a_clear_error(cluster):
    for program in cluster.apis + cluster.workers:
        assert RedisServer.password not in program.output
    ran = equator("worker", "--redis-url", cluster.redis.url.replace("s3cret", "guess"))
    assert (ran.returncode, "password" in ran.stderr, "guess" in ran.stderr) == (1, True, False)


def test_a_store_of_a_later_format_is_refused(cluster):
    with cluster.apis[0].store() as store:
        assert store.getset("equator:format", 99) == b"1"
        ran = equator("worker", redis_url=cluster.redis.url)
        store.set("equator:format", 1)
    assert (ran.returncode, "upgrade" in ran.stderr) == (1, True)


def test_another_worker_takes_over_from_one_that_is_killed(cluster):
    api = cluster.apis[0]
    job = under_way(api)
    worker = worker_of(cluster, job)
    family = worker.family()
    kill(worker.process)
    until(lambda: not any(map(alive, family)))
    cluster.workers.remove(worker)
    worker_of(cluster, job)
    api.http.delete(f"/v1/jobs/{job['id']}")


def test_the_compose_health_check_passes_only_while_a_worker_is_there(cluster):
    _, _, *arguments = COMPOSE["services"]["worker"]["healthcheck"]["test"]

    def healthy():
        settings = environment(redis_url=cluster.redis.url)
        return subprocess.run([sys.executable, *arguments], env=settings).returncode == 0

    assert healthy()
    assert [worker.stop() for worker in cluster.workers] == [0] * len(cluster.workers)
    until(lambda: not healthy())


def test_a_solver_that_hangs_past_its_time_limit_fails_the_job(cluster, spare):
    api = cluster.apis[0]
    job = under_way(api, slow(3))
    spare.horse(job).suspend()
    assert "EQUATOR_MAX_OVERRUN_SECONDS" in api.ended(job)["error"]


def test_a_job_that_keeps_running_out_of_memory_fails_and_the_worker_lives(cluster, spare):
    api, crew = cluster.apis[0], spare.process.children()
    reach = [[f"c{n % 999}", f"a{n}", 0.1] for n in range(200_000)]
    failed = api.ended(api.submit({"game": {"kind": "budget", "budget": 50, "reach": reach}}))
    assert (failed["status"], failed["attempts"]) == ("failed", 3)
    assert "out of memory" in failed["error"]
    assert api.solve(with_dead_ends(100))["attempts"] == 1
    assert all(map(alive, crew))


def test_the_compose_file_requires_a_key_and_keeps_the_store_private_and_durable():
    api, redis = COMPOSE["services"]["api"], COMPOSE["services"]["redis"]
    assert api["environment"]["EQUATOR_API_KEYS"].startswith("${EQUATOR_API_KEYS:?")
    assert "--appendonly yes --appendfsync always" in " ".join(redis["command"])
    assert redis["volumes"] == ["store:/data"]
    assert "ports" not in redis
