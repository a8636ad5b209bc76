import gzip
import json
import random
import re
import time
from concurrent.futures import ThreadPoolExecutor
from uuid import uuid4

import pytest

from tests.harness import FINAL, alive, until
from tests.service_games import BRIDGES, refused, slow, tiny, under_way, with_dead_ends


def events(response):
    name = None
    for line in response.iter_lines():
        if line.startswith("event: "):
            name = line.removeprefix("event: ")
        elif line.startswith("data: "):
            yield name, json.loads(line.removeprefix("data: "))


def test_a_job_is_accepted_solved_and_kept(service):
    response = service.http.post("/v1/jobs", json={**tiny(), "name": "Pont é\n<b>"})
    assert response.status_code == 202
    queued = response.json()
    assert re.fullmatch("[0-9a-f]{32}", queued["id"])
    assert response.headers["location"] == f"/v1/jobs/{queued['id']}"
    assert (queued["status"], queued["result"], queued["started_at"]) == ("queued", None, None)

    job = service.ended(queued)
    assert (job["status"], job["kind"], job["name"]) == ("succeeded", "network", "Pont é\n<b>")
    assert job["created_at"] <= job["started_at"] <= job["finished_at"]
    assert job["result"]["value"] == pytest.approx(3)
    assert job["progress"]["bound"] == job["result"]["bound"] == pytest.approx(3)
    assert (job["attempts"], job["error"]) == (1, None)


def test_waiting_answers_200_only_if_the_job_ended(service):
    assert service.http.post("/v1/jobs?wait=60", json=tiny()).status_code == 200
    response = service.http.post("/v1/jobs?wait=0.05", json=slow())
    assert response.status_code == 202
    assert service.http.delete(response.headers["location"]).status_code == 204


@pytest.mark.parametrize("roads", [0, 60_000])
def test_the_game_comes_back_as_it_was_sent(service, roads):
    body = {"name": "first", **with_dead_ends(roads), "solver": {"gap": 0.01}}
    job = service.solve(body)
    assert job["solver"] == {"gap": 0.01}
    assert job["result"]["value"] == pytest.approx(3)
    assert service.http.get(f"/v1/jobs/{job['id']}/game").json() == body["game"]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be"])
@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_a_body_is_read_however_it_was_saved(service, encoding, pack):
    text = json.dumps({**tiny(), "name": "Zürich"}, ensure_ascii=False)
    job = service.http.post("/v1/jobs?wait=60", content=pack(text.encode(encoding))).json()
    assert (job["name"], job["status"]) == ("Zürich", "succeeded")


def test_a_client_that_offers_http2_is_served_as_any_other(service):
    offer = {"Connection": "Upgrade, HTTP2-Settings", "Upgrade": "h2c", "HTTP2-Settings": ""}
    assert service.http.post("/v1/jobs?wait=60", json=tiny(), headers=offer).status_code == 200


@pytest.mark.parametrize(
    ("body", "pointer"),
    [
        (tiny(targets=[{"node": "Bank"}]), "/game/targets/0/node"),
        (tiny(targets=[]), "/game/targets"),
        (tiny(targets=[{"node": "bank", "value": float("nan")}]), "/game/targets/0/value"),
        (tiny(edges=[["gate", "bank", "a"], ["gate", "bank", "a"]]), "/game/edges/1"),
        (tiny(resorces=2), "/game/resorces"),
        ({"game": {"kind": "budget", "budget": 1, "reach": [["tv", "a", 1.5]]}}, "/game/reach/0"),
        ({**tiny(), "name": "n" * 1001}, "/name"),
        ({"game": {**with_dead_ends(5000)["game"], "sources": ["nowhere"]}}, "/game/sources/0"),
        ([], ""),
    ],
)
def test_a_bad_job_is_pointed_at_and_not_queued(service, body, pointer):
    before = service.http.get("/v1/jobs?limit=1").json()["jobs"]
    problem = refused(service.http.post("/v1/jobs", content=json.dumps(body)), 422)
    assert problem["errors"][0]["pointer"].startswith(pointer)
    after = service.http.get("/v1/jobs?limit=1").json()["jobs"]
    assert [job["id"] for job in after] == [job["id"] for job in before]


@pytest.mark.parametrize(
    ("content", "cause"),
    [(b"", "empty"), (b'{"game": ', "line 1"), (gzip.compress(b"{}", mtime=0)[:-6], "damaged")],
)
def test_an_unreadable_body_names_its_fault(service, content, cause):
    refused(service.http.post("/v1/jobs", content=content), 422, cause)


@pytest.mark.parametrize("suffix", ["", ":body", ":strategy"])
def test_unknown_jobs_are_404_on_every_route(service, suffix):
    unknown = service.solve(tiny())["id"] + suffix if suffix else "0" * 32
    for route in ("", "/game", "/events", "/marginals", "/strategy"):
        refused(service.http.get(f"/v1/jobs/{unknown}{route}"), 404)
    for route in ("/stop", "/samples"):
        refused(service.http.post(f"/v1/jobs/{unknown}{route}"), 404)
    refused(service.http.delete(f"/v1/jobs/{unknown}"), 404)


def test_pages_run_newest_first_and_survive_deletion(service):
    ids = [service.solve(tiny())["id"] for _ in range(5)][::-1]
    first = service.http.get("/v1/jobs?limit=2&status=succeeded").json()
    service.http.delete(f"/v1/jobs/{ids[1]}")
    second = service.http.get("/v1/jobs", params={"limit": 3, "cursor": first["next"]}).json()
    assert [job["id"] for job in first["jobs"] + second["jobs"]] == ids
    cancelled = service.http.get("/v1/jobs?status=cancelled").json()["jobs"]
    assert not {job["id"] for job in cancelled} & set(ids)
    refused(service.http.get("/v1/jobs?status=done"), 422, "status")


def test_events_show_progress_and_end_with_the_final_status(service):
    job = service.submit(slow())
    seen = []
    with service.http.stream("GET", f"/v1/jobs/{job['id']}/events") as response:
        assert response.headers["content-type"].startswith("text/event-stream")
        for name, data in events(response):
            seen.append((name, data))
            if (data if name == "progress" else data["progress"] or {}).get("value") is not None:
                service.http.post(f"/v1/jobs/{job['id']}/stop")
    assert seen[0][0] == "status"
    assert seen[-1] == ("status", service.job(job))
    values = [data["value"] for name, data in seen if name == "progress" and data["value"]]
    assert values == sorted(values)
    assert values[-1] == seen[-1][1]["result"]["value"]


def test_a_stopped_job_succeeds_with_its_best_so_far(service):
    job = under_way(service)
    refused(service.http.post(f"/v1/jobs/{job['id']}/samples"), 409, "running")
    refused(service.http.get(f"/v1/jobs/{job['id']}/marginals"), 409)
    assert service.http.post(f"/v1/jobs/{job['id']}/stop").status_code == 200
    stopped = service.ended(job)
    assert (stopped["status"], stopped["result"]["termination"]) == ("succeeded", "stopped")
    assert stopped["result"]["value"] >= job["progress"]["value"]
    assert service.http.post(f"/v1/jobs/{job['id']}/stop").json() == stopped


def test_the_time_limit_ends_a_job_with_an_answer(service):
    assert service.solve(slow(0.3))["result"]["termination"] == "time_limit"


def test_deleting_a_running_job_ends_its_solver_its_stream_and_its_data(service):
    job = under_way(service)
    horse = service.horse(job)
    with service.http.stream("GET", f"/v1/jobs/{job['id']}/events") as response:
        assert service.http.delete(f"/v1/jobs/{job['id']}").status_code == 204
        assert list(events(response))[-1][0] == "deleted"
    until(lambda: not alive(horse))
    assert traces(service, [job["id"]]) == []


def traces(service, ids):
    """The keys that hold anything of these jobs."""
    with service.store() as store:
        read = {b"zset": lambda k: store.zrange(k, 0, -1), b"set": store.smembers}
        read |= {b"list": lambda k: store.lrange(k, 0, -1), b"string": store.get}
        dumps = {k: repr((k, read.get(store.type(k), store.hgetall)(k))) for k in store.scan_iter()}
    return [key for key, dump in dumps.items() if any(job_id in dump for job_id in ids)]


def test_stop_and_delete_may_race_with_completion(service):
    def race(seed):
        job = service.submit(tiny())
        path = f"/v1/jobs/{job['id']}"
        time.sleep(random.Random(seed).uniform(0, 0.02))
        if seed % 2:
            assert service.http.delete(path).status_code == 204
            return job["id"], None
        service.http.post(f"{path}/stop")
        return job["id"], service.ended(job)

    with ThreadPoolExecutor(3) as pool:
        outcomes = dict(pool.map(race, range(80)))
    service.solve(tiny())
    assert traces(service, [job_id for job_id, job in outcomes.items() if job is None]) == []
    for job in filter(None, outcomes.values()):
        assert job["status"] in set(FINAL) - {"failed"}
        assert service.job(job) == job
        drawn = service.http.post(f"/v1/jobs/{job['id']}/samples")
        assert drawn.status_code == (200 if job["status"] == "succeeded" else 409)


def test_retries_with_one_idempotency_key_make_one_job(service):
    key = {"Idempotency-Key": str(uuid4())}

    def post(body):
        return service.http.post("/v1/jobs", json=body, headers=key)

    with ThreadPoolExecutor(8) as pool:
        [job_id] = {response.json()["id"] for response in pool.map(post, [tiny()] * 8)}
    refused(post(tiny(resources=1)), 422, "Idempotency-Key")
    service.http.delete(f"/v1/jobs/{job_id}")
    assert post(tiny(resources=1)).json()["id"] != job_id


def test_a_plan_is_scored(service):
    plan = [{"probability": 1, "items": ["north", "old"]}]
    job = service.solve({"game": BRIDGES, "plan": plan})
    assert (job["result"]["value"], job["solver"]) == (9, None)


def test_small_jobs_pass_long_ones_that_fill_every_worker(service):
    long_jobs = [service.submit(slow()) for _ in range(3)]
    until(lambda: any(service.events("job_left", job=job["id"]) for job in long_jobs), 60)
    assert service.solve(tiny())["attempts"] == 1
    statuses = [service.job(job)["status"] for job in long_jobs]
    assert sorted(statuses) == ["queued", "running", "running"]

    waiting = long_jobs.pop(statuses.index("queued"))
    service.http.delete(f"/v1/jobs/{long_jobs.pop()['id']}")
    assert until(lambda: service.job(waiting)["attempts"]) == 1
    for job in (waiting, *long_jobs):
        service.http.delete(f"/v1/jobs/{job['id']}")


def test_the_whole_body_comes_back_as_it_was_accepted(service):
    for body in (tiny() | {"plan": [{"items": ["old"]}], "name": "Zürich"}, with_dead_ends(40_000)):
        job = service.solve(body)
        assert service.http.get(f"/v1/jobs/{job['id']}/body").json() == body


def test_summaries_show_where_jobs_differ(service):
    changed = tiny(resources=1, targets=[["bank", 8]]) | {"plan": [{"items": ["old"]}]}
    first, second = (service.solve(body)["summary"] for body in (tiny(), changed))
    assert (first["settings"], second["settings"]) == ({"resources": 2}, {"resources": 1})
    assert first["lists"]["edges"]["count"] == 4
    differing = [name for name, rows in second["lists"].items() if rows != first["lists"].get(name)]
    assert differing == ["targets", "plan"]
