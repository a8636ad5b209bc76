"""kill -9 on each kind of process, against one service that must come through them all."""

import signal
from contextlib import contextmanager

import pytest
from rq import Queue
from rq.job import Job
from rq.serializers import JSONSerializer

from equator_worker.store import layout
from tests.harness import Service, alive, kill, until
from tests.service_games import BRIDGES, refused, slow, tiny, under_way, with_dead_ends


@pytest.fixture(scope="module")
def victim(tmp_path_factory):
    with Service(tmp_path_factory.mktemp("victim")) as service:
        yield service


def taken_up_again(service, job, attempts=2):
    def running():
        now = service.http.get(f"/v1/jobs/{job['id']}").json()
        return now.get("attempts") == attempts and (now["progress"] or {}).get("value") is not None

    until(running, 15, "the job to be taken up again")


def stopped(service, job):
    service.http.post(f"/v1/jobs/{job['id']}/stop")
    return service.ended(job)


def test_a_job_outlives_two_killed_horses_but_not_three(victim):
    job = under_way(victim)
    worker = victim.horse(job).parent()
    for attempt in (1, 2):
        kill(victim.horse(job, attempt))
        taken_up_again(victim, job, attempt + 1)
    kill(victim.horse(job, 3))
    failed = victim.ended(job)
    assert (failed["status"], failed["attempts"]) == ("failed", 3)
    assert "3 tries" in failed["error"]
    refused(victim.http.post(f"/v1/jobs/{job['id']}/samples"), 409, "failed")
    assert alive(worker)
    assert 'equator_job_failures_total{cause="killed"} 1.0' in victim.http.get("/metrics").text


def test_a_horse_killed_while_idle_costs_no_job_a_try(victim):
    horse = victim.horse(victim.solve(tiny()))
    kill(horse)
    until(lambda: not alive(horse))
    assert [victim.solve(tiny())["attempts"] for _ in range(6)] == [1] * 6


def test_a_killed_worker_takes_its_horse_along_and_the_job_goes_on(victim):
    job = under_way(victim)
    horse = victim.horse(job)
    kill(horse.parent())
    until(lambda: not alive(horse))
    taken_up_again(victim, job)
    assert stopped(victim, job)["status"] == "succeeded"


def test_a_worker_that_wakes_after_its_job_moved_on_gives_no_second_result(victim):
    job = under_way(victim, slow(5))
    sleeper = victim.horse(job).parent()
    sleeper.suspend()
    try:
        until(lambda: victim.job(job)["attempts"] == 2)
        result = stopped(victim, job)
    finally:
        sleeper.resume()
    until(lambda: victim.events("job_left", job=job["id"], pid=sleeper.pid, status="lost"))
    assert victim.job(job) == result


@contextmanager
def workers_paused(service):
    """The store, while no worker is taking jobs."""
    crew = service.child("workers").children()
    for worker in crew:
        worker.suspend()
    try:
        with service.store() as store:
            until(lambda: store.info("clients")["blocked_clients"] == 0)
            yield store
    finally:
        for worker in crew:
            worker.resume()


def test_an_id_lost_between_the_queue_and_a_worker_is_delivered_again(victim):
    with workers_paused(victim) as store:
        job = victim.submit(tiny())
        queue = Queue("equator-tiny", store, serializer=JSONSerializer)
        assert queue.fetch_job(queue.pop_job_id()).args == [job["id"]]
    assert victim.ended(job)["status"] == "succeeded"


def test_a_job_that_the_solver_cannot_read_fails_at_once_with_the_reason(victim):
    with workers_paused(victim) as store:
        invalid, garbled = victim.submit(tiny()), victim.submit(tiny())
        store.lset(layout.body_key(invalid["id"]), 0, layout.pack(b'{"game": {}}'))
        store.lset(layout.body_key(garbled["id"]), 0, b"not gzip")
    for job, reason in [(invalid, "kind"), (garbled, "incorrect header check")]:
        failed = victim.ended(job)
        assert (failed["status"], failed["attempts"]) == ("failed", 1)
        assert reason in failed["error"]
    assert victim.events("solver_crashed")[0]["trace"]
    assert "incorrect header check" not in victim.output


def test_a_large_network_is_read_from_its_handover_or_failing_that_from_its_body(victim):
    body = tiny(edges=BRIDGES["edges"] + [["yard", f"{n:02000}"] for n in range(2500)])
    with workers_paused(victim) as store:
        whole, torn, foreign = (victim.submit(body)["id"] for _ in range(3))
        store.lset(layout.body_key(whole), 0, b"not to be read")
        store.rpop(layout.handover_key(torn))
        store.lset(layout.handover_key(foreign), 0, b"not to be read")
        chunks = store.llen(layout.handover_key(foreign))
        store.hset(layout.job_key(foreign), "handover", f"0.0 {chunks}")
    paths = [f"/v1/jobs/{job}" for job in (whole, torn, foreign)]
    for job in (whole, torn, foreign):
        assert victim.ended({"id": job})["result"]["value"] == pytest.approx(3)
    assert len({victim.http.get(f"{path}/strategy").text for path in paths}) == 1
    with victim.store() as store:
        assert store.keys("*:handover") == []


@pytest.mark.parametrize("role", ["api", "store"])
def test_a_killed_api_or_store_is_restarted_and_no_job_notices(victim, role):
    solved, job = victim.solve(with_dead_ends(9000)), under_way(victim)
    doomed = [victim.child(role), *victim.child(role).children(recursive=True)]
    kill(doomed[0])
    until(lambda: not any(map(alive, doomed)))
    victim.http = victim.client()
    until(lambda: victim.http.get("/readyz").is_success)
    assert victim.job(solved) == solved
    after = stopped(victim, job)
    assert (after["status"], after["attempts"]) == ("succeeded", 1)


def test_a_running_job_and_idle_workers_write_nothing_to_disk(victim):
    job = under_way(victim)
    with victim.store() as store:
        running = Job.fetch(job["id"], store)
        size, beat = store.info()["aof_current_size"], running.get_executions()[0].last_heartbeat
        until(lambda: (running.get_executions()[0].last_heartbeat - beat).total_seconds() > 1.2)
        assert store.info()["aof_current_size"] == size
    assert stopped(victim, job)["status"] == "succeeded"


def test_an_api_that_loses_its_helpers_makes_way_for_a_new_one(victim):
    api = victim.child("api")
    kill(*api.children())
    until(lambda: not alive(api))
    assert victim.solve(with_dead_ends(9000))["status"] == "succeeded"


def test_a_full_store_refuses_jobs_but_finishes_serves_and_deletes_them(victim):
    solved, job = victim.solve(tiny()), under_way(victim)
    with victim.store() as store:
        # `serve` would put the limit back.
        victim.process.suspend()
        try:
            store.config_set("maxmemory", 1)
            for body in (tiny(), with_dead_ends(40_000)):
                refused(victim.http.post("/v1/jobs", json=body), 507, "full")
            kill(victim.horse(job))
            taken_up_again(victim, job)
            assert stopped(victim, job)["status"] == "succeeded"
            key = {"Idempotency-Key": "today"}
            assert victim.http.post(f"/v1/jobs/{job['id']}/samples", headers=key).is_success
            assert victim.http.delete(f"/v1/jobs/{solved['id']}").status_code == 204
        finally:
            victim.process.resume()
    until(lambda: victim.http.post("/v1/jobs", json=tiny()).status_code == 202)


def test_everything_killed_at_once_loses_nothing(victim):
    solved, job = victim.solve(tiny()), under_way(victim)
    draw = f"/v1/jobs/{solved['id']}/samples", {"Idempotency-Key": "today"}
    roster = victim.http.post(draw[0], json={"count": 30}, headers=draw[1]).json()
    family, kept = victim.family(), f"/v1/jobs/{solved['id']}/roster"
    week = victim.http.post(kept, json={"start": "2027-01-04", "days": 7}).raise_for_status()
    last = victim.submit(tiny())
    kill(*family)
    victim.stop()
    victim.start()
    taken_up_again(victim, job)
    assert victim.job(solved) == solved
    assert victim.http.post(draw[0], json={"count": 30}, headers=draw[1]).json() == roster
    assert victim.http.get(kept).json() == week.json()
    assert victim.ended(last)["status"] == stopped(victim, job)["status"] == "succeeded"


def test_sigterm_hands_a_running_job_back_at_no_cost(victim):
    job = under_way(victim)
    with victim.client().stream("GET", f"/v1/jobs/{job['id']}/events") as stream:
        victim.process.send_signal(signal.SIGTERM)
        assert b"event: status" in stream.read()
    assert victim.stop() == 0
    assert victim.events("job_left", job=job["id"], status="queued", cause="shutdown")
    victim.start()
    taken_up_again(victim, job, attempts=1)
    assert stopped(victim, job)["status"] == "succeeded"
