import pytest
from prometheus_client.parser import text_string_to_metric_families

from tests.harness import Service, equator, until
from tests.service_games import refused, tiny

ANN, BOB = "ann-4f1c9a7e2b6d", "bob-83d05c6e1a9f"


@pytest.fixture(scope="module")
def keyed(tmp_path_factory):
    folder = tmp_path_factory.mktemp("keyed")
    with Service(folder, api_keys=f"{ANN}, {BOB}", log_level="debug") as service:
        yield service


@pytest.mark.parametrize("authorization", [None, "Bearer", "Bearer wrong", f"Basic {ANN}"])
def test_without_a_known_key_the_api_is_401(keyed, authorization):
    headers = {"Authorization": authorization} if authorization else {}
    for method, path in [("GET", "jobs"), ("POST", "jobs"), ("POST", "imports/network")]:
        response = keyed.client().request(method, f"/v1/{path}", headers=headers)
        refused(response, 401)
        assert response.headers["www-authenticate"] == "Bearer"


def test_probes_and_pages_need_no_key(keyed):
    for path in ("/healthz", "/readyz", "/metrics", "/openapi.json", "/docs", "/"):
        assert keyed.client().get(path).status_code == 200


def test_a_key_sees_only_its_own_jobs(keyed):
    key = {"Idempotency-Key": "shared"}
    job = keyed.http.post("/v1/jobs?wait=60", json=tiny(), headers=key).json()
    path, bob = f"/v1/jobs/{job['id']}", keyed.client(BOB)
    assert keyed.http.post(f"{path}/samples").status_code == 200
    for route in ("", "/game", "/events", "/marginals", "/strategy", "/body", "/roster"):
        refused(bob.get(path + route), 404)
    for route in ("/stop", "/samples"):
        refused(bob.post(path + route), 404)
    week, redraw = {"start": "2027-01-04", "days": 7}, {"date": "2027-01-04", "reason": "lost"}
    assert keyed.http.post(f"{path}/roster", json=week).status_code == 200
    refused(bob.post(f"{path}/roster", json=week), 404, "no such job")
    refused(bob.post(f"{path}/roster/redraw", json=redraw), 404, "no such job")
    refused(bob.delete(path), 404)
    assert bob.get("/v1/jobs").json() == {"jobs": [], "next": None}
    assert bob.post("/v1/jobs?wait=60", json=tiny(), headers=key).json()["id"] != job["id"]
    assert keyed.job(job) == job


def test_no_game_strategy_or_key_reaches_logs_or_metrics(keyed):
    secret = tiny(edges=[["gate", "bank", "SECRET-road"]], nodes=[]) | {"name": "SECRET-name"}
    job = keyed.solve(secret)
    assert "SECRET-road" in keyed.http.post(f"/v1/jobs/{job['id']}/samples").text
    refused(keyed.http.post("/v1/jobs", json=tiny(sources=["SECRET-node"])), 422, "SECRET")
    refused(keyed.http.get(f"/v1/jobs/SECRET-path?key={ANN}"), 404)
    refused(keyed.client("SECRET-key").get("/v1/jobs"), 401)
    assert keyed.events("request", operation="draw_samples", status=200)
    assert until(lambda: keyed.events("job_left", job=job["id"], status="succeeded"))
    for text in (keyed.output, keyed.http.get("/metrics").text):
        assert not any(word in text for word in ("SECRET", ANN, BOB))
    stored = b"".join(file.read_bytes() for file in keyed.folder.glob("data/store/*/*"))
    assert job["id"].encode() in stored
    assert ANN.encode() not in stored


def test_metrics_count_jobs_waits_solves_and_gaps(keyed):
    def read():
        families = text_string_to_metric_families(keyed.http.get("/metrics").text)
        return {(s.name, *s.labels.values()): s.value for f in families for s in f.samples}

    before = read()
    keyed.solve(tiny())
    after = read()
    for metric in [
        ("equator_jobs_submitted_total",),
        ("equator_jobs_finished_total", "succeeded"),
        ("equator_job_wait_seconds_count",),
        ("equator_solve_seconds_bucket", "+Inf"),
        ("equator_solve_gap_bucket", "0.001"),
    ]:
        assert after[metric] == before[metric] + 1
    assert after["equator_queue_depth", "tiny"] == 0
    assert after["equator_job_failures_total", "memory"] == 0


@pytest.mark.parametrize(
    "headers",
    [
        {"Origin": "https://elsewhere.example"},
        {"Origin": "http://127.0.0.1:1"},
        {"Origin": "null"},
        {"Sec-Fetch-Site": "cross-site"},
        {"Host": "rebound.example", "Origin": "http://rebound.example"},
        {"Host": "127.0.0.1.rebound.example"},
    ],
)
def test_without_keys_another_origin_can_neither_read_nor_submit(service, headers):
    refused(service.http.get("/v1/jobs", headers=headers), 403)
    refused(service.http.post("/v1/jobs", json=tiny(), headers=headers), 403)


@pytest.mark.parametrize("host", ["localhost:8000", "[::1]:8000", "127.0.0.1"])
def test_without_keys_our_own_page_can(service, host):
    headers = {"Host": host, "Origin": f"http://{host}", "Sec-Fetch-Site": "same-origin"}
    assert service.http.get("/v1/jobs", headers=headers).status_code == 200


def test_with_keys_any_host_name_will_do(keyed):
    assert keyed.http.get("/v1/jobs", headers={"Host": "patrols.example"}).status_code == 200


@pytest.mark.parametrize("keys", ["", " , "])
def test_listening_beyond_loopback_needs_a_key(tmp_path, keys):
    ran = equator("serve", "--host", "0.0.0.0", "--port", 0, data_dir=tmp_path, api_keys=keys)
    assert ran.returncode == 1
    assert "EQUATOR_API_KEYS" in ran.stderr
