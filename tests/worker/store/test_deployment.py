"""A service on a managed Redis: one address, a replica, and the documented least permissions."""

import shutil
import subprocess
import sys
import time
from contextlib import ExitStack
from datetime import UTC, datetime
from types import SimpleNamespace

import psutil
import pytest
from rq import Queue, Worker
from rq.job import Job

from equator_worker.store import layout
from tests import reference
from tests.harness import Program, RedisServer, Service, free_port, kill, until
from tests.manual import least_rule
from tests.service_games import refused, tiny, under_way, with_dead_ends
from tests.worker.store.relay import Relay

WEEK = {"start": "2027-01-04", "days": 7}


def replicated(stack, folder):
    reference.require(shutil.which("redis-server"), "redis-server is not installed")
    primary, replica = (stack.enter_context(RedisServer(folder / name)) for name in "ab")
    replica.follow(primary)
    for server in (primary, replica):
        server.user(least_rule())
    return primary, replica


@pytest.fixture(scope="module")
def managed(tmp_path_factory):
    folder = tmp_path_factory.mktemp("managed")
    with ExitStack() as stack:
        servers = replicated(stack, folder)
        relay = stack.enter_context(Relay(servers[0]))
        url = servers[0].user(least_rule(), relay.port)
        service = stack.enter_context(Service(folder / "service", redis_url=url))
        yield SimpleNamespace(servers=servers, relay=relay, service=service)


def test_a_lost_reply_to_any_write_changes_no_answer(managed):
    service, relay, http = managed.service, managed.relay, managed.service.http
    relay.lose_reply_to("stage", "submit", "claim", "settle", "tick", "beat", "stop", "delete")
    relay.lose_reply_to("add_entries", "replace_entry")
    body = with_dead_ends(40_000)
    job = service.solve(body)
    path = f"/v1/jobs/{job['id']}"
    assert (job["attempts"], http.get(f"{path}/body").json()) == (1, body)
    assert http.get("/v1/jobs").json()["jobs"] == [job]
    until(lambda: service.events("job_left", job=job["id"], status="succeeded"))

    week = http.post(f"{path}/roster", json=WEEK).json()["roster"]
    redraw = {"date": WEEK["start"], "reason": "lost"}
    [new] = http.post(f"{path}/roster/redraw", json=redraw).json()["roster"]
    assert [old["action"] for old in new["history"]] == [week[0]["action"]]
    assert http.get(f"{path}/roster").json()["roster"] == [new, *week[1:]]
    assert http.delete(path).status_code == 204
    refused(http.delete(path), 404)

    running = under_way(service)
    http.post(f"/v1/jobs/{running['id']}/stop").raise_for_status()
    assert service.ended(running)["status"] == "succeeded"
    until(lambda: relay.all_lost)


def test_rq_shows_our_queues_workers_and_jobs_and_cannot_lose_them(managed):
    service, server = managed.service, managed.relay.target
    store, solved, running = server.admin, service.solve(tiny()), under_way(service)
    command = [sys.executable, "-m", "rq.cli", "info", "--raw", "--url", server.url]
    shown = subprocess.check_output(command, text=True).splitlines()
    assert sorted(line.split()[1] for line in shown if line.startswith("queue")) == sorted(
        map(layout.queue_name, layout.LANES)
    )
    assert any("equator-tiny 0, 1 executing" in line for line in shown)
    workers = {worker.get_state(): worker for worker in Worker.all(store)}
    assert sorted(workers) == ["busy", "idle"]
    assert sum("worker " in line for line in shown) == 2
    assert workers["busy"].pid == service.horse(running).ppid()
    assert workers["busy"].get_current_job_id() == running["id"]
    assert abs(datetime.now(UTC) - workers["idle"].last_heartbeat).total_seconds() < 6
    assert sum(worker.successful_job_count for worker in workers.values()) >= 1

    queue = Queue("equator-tiny", store)
    assert queue.started_job_registry.get_job_ids() == [running["id"]]
    assert solved["id"] in queue.finished_job_registry
    theirs = Job.fetch(solved["id"], store)
    assert theirs.get_status() == "finished"
    assert theirs.ended_at == datetime.fromisoformat(solved["finished_at"])

    idle = psutil.Process(workers["idle"].pid)
    idle.suspend()
    try:
        until(lambda: store.info("clients")["blocked_clients"] == 0)
        waiting = service.submit(tiny())
        assert queue.job_ids == [waiting["id"]]
        queue.empty()
        assert until(lambda: queue.jobs)[0].id == waiting["id"]
    finally:
        idle.resume()
    assert service.ended(waiting)["status"] == "succeeded"
    for job in (waiting, running, solved):
        service.http.delete(f"/v1/jobs/{job['id']}")
        assert store.keys(f"*{job['id']}*") == []
    assert (queue.started_job_registry.count, solved["id"] in queue.finished_job_registry) == (0, 0)
    assert {worker.get_state() for worker in Worker.all(store)} == {"idle"}


def test_a_withdrawn_permission_shows_in_readiness_and_in_the_log(managed):
    service, server = managed.service, managed.relay.target
    server.admin.execute_command("ACL", "SETUSER", "equator", "-zadd")
    refused(service.http.get("/readyz"), 503, "permission")
    refused(service.http.post("/v1/jobs", json=tiny()), 503, "permission")
    assert "+zadd" in service.events("store_refused")[-1]["advice"]
    server.user(least_rule())
    assert service.solve(tiny())["attempts"] == 1


def test_a_job_solved_again_unannounced_is_not_served_from_its_lost_strategy(managed):
    service, store = managed.service, managed.relay.target.admin
    job, other = (service.solve(tiny(resources=count))["id"] for count in (2, 1))

    def posts():
        return len(service.http.post(f"/v1/jobs/{job}/samples").json()["samples"][0])

    assert posts() == 2
    store.copy(layout.strategy_key(other), layout.strategy_key(job), replace=True)
    store.hincrby(layout.job_key(job), "finished", 1)
    assert posts() == 1


def test_a_sound_store_keeps_its_connections(managed):
    store = managed.relay.target.admin
    before = store.info()["total_connections_received"]
    time.sleep(1.5)
    assert store.info()["total_connections_received"] <= before + 1


def survives(service, old, failover):
    """Within 15 s jobs are accepted and solved again, and what was replicated is served."""
    solved, running = service.solve(tiny()), under_way(service)
    path = f"/v1/jobs/{solved['id']}"
    roster = service.http.post(f"{path}/roster", json=WEEK).json()
    with old.admin.client() as connection:
        connection.set("marker", 1)
        assert connection.wait(1, 5000) == 1
    new, began = failover(), time.monotonic()

    def accepted():
        job = service.http.post("/v1/jobs", json=tiny()).json()
        return "id" in job and new.admin.exists(layout.job_key(job["id"])) and job

    assert service.ended(until(accepted, 15))["status"] == "succeeded"
    assert time.monotonic() - began < 15
    assert service.http.get(f"{path}/roster").json() == roster
    service.http.post(f"/v1/jobs/{running['id']}/stop")
    assert service.ended(running)["status"] == "succeeded"
    service.http.delete(path)
    for _ in range(5):
        refused(service.http.get(path), 404)
    until(lambda: new.admin.pubsub_numsub(layout.CHANNEL)[0][1], 5, "the subscription to follow")
    assert not service.events("child_died")


@pytest.mark.parametrize("fate", ["demoted", "silent"])
def test_the_service_follows_a_failover_behind_one_address(managed, fate):
    old = managed.relay.target
    [new] = [server for server in managed.servers if server is not old]

    def failover():
        new.admin.replicaof("NO", "ONE")
        managed.relay.target = new
        if fate == "demoted":
            old.follow(new)
        else:
            old.process.suspend()
        return new

    try:
        survives(managed.service, old, failover)
    finally:
        old.process.resume()


def test_the_service_follows_its_sentinels(tmp_path):
    with ExitStack() as stack:
        old, new = replicated(stack, tmp_path)
        port, absent = free_port(), free_port()
        (tmp_path / "sentinel.conf").write_text(
            f"bind 127.0.0.1\nport {port}\nrequirepass watch\n"
            f"sentinel monitor main 127.0.0.1 {old.port} 1\n"
            f"sentinel auth-pass main {old.password}\nsentinel down-after-milliseconds main 1000\n"
        )
        command = ["redis-server", tmp_path / "sentinel.conf", "--sentinel"]
        stack.enter_context(Program(tmp_path / "sentinel", command)).printed(r"\+slave")
        url = f"redis+sentinel://equator:word@127.0.0.1:{absent},127.0.0.1:{port}/main"
        service = Service(tmp_path / "service", redis_url=f"{url}?sentinel_password=watch")

        def failover():
            kill(old.process)
            return new

        survives(stack.enter_context(service), old, failover)
