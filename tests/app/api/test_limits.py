import bz2
import gzip
import json
import socket
from contextlib import ExitStack

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from equator_app.api.limits.excesses import nesting
from tests.harness import Service, until
from tests.service_games import BRIDGES, refused, slow, tiny, with_dead_ends

TRICKY = st.text('[]{}"\\a', max_size=4)
RING = {"type": "Polygon", "coordinates": [[[n, n * n] for n in range(51)]]}
LIMITS = {
    "max_body_bytes": "24MB",
    "max_memory_bytes": "400MB",
    "max_edges": 50_000,
    "max_rows": 500,
    "max_junctions": 100,
    "max_area_vertices": 100,
    "max_waiting_jobs": 3,
    "max_streams": 2,
    "max_waits": 1,
    "max_large_requests": 1,
    "max_silence_seconds": 2,
    "max_time_limit": 20,
    "retention_seconds": 1,
    "allowed_hosts": "patrols.example",
}


@pytest.fixture(scope="module")
def strict(tmp_path_factory):
    """A service with low limits and no worker, so that its jobs stay queued."""
    with Service(tmp_path_factory.mktemp("strict"), workers=0, **LIMITS) as service:
        yield service


@pytest.fixture(autouse=True)
def _no_jobs_left(strict):
    yield
    for job in strict.http.get("/v1/jobs").json()["jobs"]:
        strict.http.delete(f"/v1/jobs/{job['id']}")


def connect(service, start):
    """A request that has been begun by hand."""
    link = socket.create_connection(("127.0.0.1", service.http.base_url.port), timeout=30)
    link.sendall(start)
    return link


def upload(length):
    return b"POST /v1/jobs HTTP/1.1\r\nHost: localhost\r\nContent-Length: %d\r\n\r\n" % length


def test_a_declared_excess_is_refused_before_it_is_sent(strict):
    with connect(strict, upload(10**12)) as link:
        assert link.recv(4096).startswith(b"HTTP/1.1 413")


@pytest.mark.parametrize("route", ["/v1/jobs", "/v1/imports/network"])
def test_a_body_of_no_declared_length_is_refused_without_being_held(strict, route):
    api = strict.child("api")
    before = api.memory_info().rss

    def chunks():
        for _ in range(200):
            yield b" " * 10**6
            assert api.memory_info().rss < before + 100e6

    refused(strict.http.post(route, content=chunks()), 413, "EQUATOR_MAX_BODY_BYTES")


@pytest.mark.parametrize("route", ["/v1/jobs", "/v1/imports/network"])
def test_a_body_that_unpacks_past_the_limit_is_refused(strict, route):
    two_gigabytes = gzip.compress(b" " * 10**7) * 200
    refused(strict.http.post(route, content=two_gigabytes), 413, "EQUATOR_MAX_BODY_BYTES")


def test_a_body_packed_another_way_is_held_to_the_same_limit(strict):
    bomb = bz2.compress(b" " * 10**6) * 100
    refused(strict.http.post("/v1/jobs", content=bomb), 413, "EQUATOR_MAX_BODY_BYTES")


def test_a_body_that_takes_too_much_memory_to_read_is_refused(strict):
    body = b'{"game": {"kind": "network", "edges": [%b[]]}}' % (b"[[]]," * 4_700_000)
    refused(strict.http.post("/v1/jobs", content=body), 413, "EQUATOR_MAX_MEMORY_BYTES")
    assert strict.submit(with_dead_ends(9000))["status"] == "queued"


@pytest.mark.parametrize(
    ("body", "pointer", "limit"),
    [
        (with_dead_ends(50_000), "/game/edges", "EDGES"),
        (tiny(nodes=[[n] for n in range(501)]), "/game/nodes", "ROWS"),
        ({"game": {"kind": "budget", "reach": [[0, 0, 1]] * 501}}, "/game/reach", "ROWS"),
        (tiny(targets=[["bank", 1]] * 10_001), "/game/targets", "TARGETS"),
        (tiny(resources=10**7), "/game/resources", "RESOURCES"),
        ({"game": {**slow()["game"], "budget": 10**9}}, "/game/budget", "RESOURCES"),
        ({**tiny(), "solver": {"time_limit": 21}}, "/solver/time_limit", "TIME_LIMIT"),
        ({**tiny(), "solver": {"iterations": 10**8}}, "/solver/iterations", "ITERATIONS"),
        ({**tiny(), "solver": {"gradient_samples": 1e8}}, "/solver/gradient_samples", "GRADIENT"),
        ({**tiny(), "solver": {"components": 10**8}}, "/solver/components", "COMPONENTS"),
        (
            {"game": {"kind": "budget", "max_cost": 1e8, "reach": [[0, 0, 0.1]]}},
            "/game/max_cost",
            "RESOURCES",
        ),
        (tiny(junctions=["bank"] * 101), "/game/junctions", "JUNCTIONS"),
        (tiny(sources=[{"outside": RING}] * 2), "/game/sources", "AREA_VERTICES"),
        (tiny(targets=[{"area": {"geometry": RING}}] * 2), "/game/targets", "AREA_VERTICES"),
        (tiny() | {"curve": {"at": [*range(101)]}}, "/curve/at", "CURVE_POINTS"),
        (tiny() | {"curve": {"over": "resources", "at": [1, 10**7]}}, "/curve/at/1", "RESOURCES"),
        (tiny() | {"current": [{"items": []}] * 501}, "/current", "ROWS"),
        (tiny(limits=json.loads("[" * 400 + "]" * 400)), "", "NESTING"),
        (tiny(limits=json.loads("[" * 40 + "]" * 40)), "", "NESTING"),
    ],
)
def test_a_job_past_a_limit_is_told_which(strict, body, pointer, limit):
    problem = refused(strict.http.post("/v1/jobs", json=body), 422, f"EQUATOR_MAX_{limit}")
    assert problem["errors"][0]["pointer"] == pointer


@given(
    st.recursive(
        TRICKY,
        lambda inner: st.lists(inner, max_size=3) | st.dictionaries(TRICKY, inner, max_size=3),
    )
)
@settings(derandomize=True, database=None, deadline=None)
def test_brackets_and_quotes_in_text_do_not_count_as_nesting(value):
    def depth(part):
        children = part.values() if isinstance(part, dict) else part
        return 0 if isinstance(part, str) else 1 + max(map(depth, children), default=0)

    assert nesting(json.dumps(value).encode()) == depth(value)


def test_bottomless_nesting_is_refused(strict):
    refused(strict.http.post("/v1/jobs", content=b"[" * 10**6), 422, "nest")


def test_the_default_time_limit_is_lowered_to_the_most_allowed(strict):
    assert strict.submit(tiny())["solver"] == {"time_limit": 20}


def test_samples_past_a_limit_are_told_which(service):
    roads = [["gate", "bank"]] * 300
    path = f"/v1/jobs/{service.solve(tiny(edges=roads, resources=200))['id']}/samples"
    refused(service.http.post(path, json={"count": 100_001}), 422, "EQUATOR_MAX_SAMPLES")
    refused(service.http.post(path, json={"count": 60_000}), 422, "EQUATOR_MAX_SAMPLE_ENTRIES")
    refused(service.http.post(path, content=b" " * 20_000), 413)


def test_waiting_jobs_are_limited_until_one_is_cancelled(strict):
    jobs = [strict.submit(tiny()) for _ in range(3)]
    response = strict.http.post("/v1/jobs", json=with_dead_ends(40_000))
    refused(response, 429, "EQUATOR_MAX_WAITING_JOBS")
    assert int(response.headers["retry-after"]) > 0
    with strict.store() as store:
        assert len(store.keys("*:body")) == 3
    assert strict.http.post(f"/v1/jobs/{jobs[0]['id']}/stop").json()["status"] == "cancelled"
    strict.submit(tiny())


def test_open_streams_are_limited_until_one_closes(strict):
    path = f"/v1/jobs/{strict.submit(tiny())['id']}/events"

    def opens():
        with strict.http.stream("GET", path) as response:
            return response.status_code == 200

    with ExitStack() as streams:
        for _ in range(2):
            assert streams.enter_context(strict.http.stream("GET", path)).status_code == 200
        refused(strict.http.get(path), 429, "EQUATOR_MAX_STREAMS")
    until(opens)


def test_waits_are_limited_and_end_when_the_client_leaves(strict):
    path = f"/v1/jobs/{strict.submit(tiny())['id']}"
    with connect(strict, f"GET {path}?wait=600 HTTP/1.1\r\nHost: localhost\r\n\r\n".encode()):
        strict.http.get("/healthz")
        refused(strict.http.get(f"{path}?wait=0.01"), 429, "EQUATOR_MAX_WAITS")
    until(lambda: strict.http.get(f"{path}?wait=0.01").status_code == 200)


def test_a_stalled_upload_holds_its_place_only_until_it_times_out(strict):
    large = json.dumps(tiny(sources=[])).encode().ljust(200_000)
    with connect(strict, upload(10**6) + large) as link:
        strict.http.get("/v1/jobs")
        refused(strict.http.post("/v1/jobs", content=large), 429, "EQUATOR_MAX_LARGE_REQUESTS")
        assert link.recv(4096).startswith(b"HTTP/1.1 408")
    refused(strict.http.post("/v1/jobs", content=large), 422)


def test_a_large_answer_holds_its_place_until_it_is_read(strict):
    table = "from,to\n" + "".join(f"{n:0>1000},{n + 1:0>1000}\n" for n in range(8000))
    with strict.http.stream("POST", "/v1/imports/network", content=table) as unread:
        assert unread.status_code == 200
        refused(strict.http.post("/v1/imports/network", content="from,to\na,b"), 429)
    until(lambda: strict.http.post("/v1/imports/network", content="from,to\na,b").is_success)


def test_endless_headers_are_cut_off(strict):
    with connect(strict, b"GET / HTTP/1.1\r\nCookie: " + b"a" * 66_000) as link:
        assert link.recv(4096).startswith(b"HTTP/1.1 431")


def test_retention_removes_ended_jobs_only(strict):
    waiting, cancelled = strict.submit(tiny()), strict.submit(tiny())
    strict.http.post(f"/v1/jobs/{cancelled['id']}/stop")
    until(lambda: strict.http.get(f"/v1/jobs/{cancelled['id']}").status_code == 404)
    assert strict.http.get(f"/v1/jobs/{waiting['id']}/game").json() == BRIDGES


def test_with_no_worker_the_service_is_alive_but_not_ready(strict):
    assert strict.http.get("/healthz").status_code == 200
    refused(strict.http.get("/readyz"), 503, "worker")


def test_an_allowed_host_name_is_served(strict):
    assert strict.http.get("/v1/jobs", headers={"Host": "Patrols.example:80"}).status_code == 200
