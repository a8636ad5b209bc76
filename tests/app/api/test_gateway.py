"""A service under a prefix behind nginx, set up as the manual says, that lists one other origin."""

import re
import shutil
from contextlib import ExitStack
from types import SimpleNamespace

import httpx
import pytest
from playwright.sync_api import expect

from equator.client import Client
from equator_worker.settings import Settings, SetupError
from tests import manual, reference
from tests.app.web.browser import chromium, find_chromium, visit
from tests.harness import Program, Service, free_port, until
from tests.service_games import refused, tiny, under_way

KEY, PREFIX = "key-behind-the-proxy", "/equator"
NGINX = shutil.which("nginx") or shutil.which("/usr/sbin/nginx")
CONFIGURATION = """
daemon off; master_process off; pid nginx.pid; error_log stderr notice; events {{}}
http {{
  access_log off;
  client_body_temp_path a; proxy_temp_path b; fastcgi_temp_path c;
  uwsgi_temp_path d; scgi_temp_path e;
  server {{ listen 127.0.0.1:{port}; {location} }}
  server {{ listen 127.0.0.1:{listed}; listen 127.0.0.1:{unlisted};
            default_type text/html; return 200 ""; }}
}}
"""


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    reference.require(NGINX, "nginx is not installed")
    folder = tmp_path_factory.mktemp("site")
    ports = {name: free_port() for name in ("port", "listed", "unlisted")}
    url, listed, unlisted = (f"http://127.0.0.1:{port}" for port in ports.values())
    with ExitStack() as stack:
        settings = {"api_keys": KEY, "cors_origins": f"HTTPS://Maps.example:443/, {listed}"}
        service = stack.enter_context(Service(folder, "--root-path", "equator/", **settings))
        location = manual.block("nginx").replace(":8000", f":{service.http.base_url.port}")
        (folder / "nginx.conf").write_text(CONFIGURATION.format(location=location, **ports))
        command = [NGINX, "-e", "stderr", "-p", folder / "nginx", "-c", folder / "nginx.conf"]
        nginx = stack.enter_context(Program(folder / "nginx", command))
        until(nginx.process.net_connections, what="nginx to listen")
        until(lambda: len(nginx.process.net_connections()) == len(ports))
        headers = {"Authorization": f"Bearer {KEY}"}
        http = stack.enter_context(httpx.Client(base_url=url, headers=headers, trust_env=False))
        yield SimpleNamespace(service=service, http=http, url=url, listed=listed, unlisted=unlisted)


@pytest.fixture(scope="module")
def browser():
    reference.require(find_chromium(), "there is no chromium on PATH")
    with chromium() as browser:
        yield browser


def test_addresses_that_the_service_gives_have_the_prefix(site):
    # Over nginx's own limit on a body.
    answer = site.http.post(f"{PREFIX}/v1/jobs", content=b'{"game": %b}' % (b" " * 2_000_000))
    refused(answer, 422)
    answer = site.http.post(f"{PREFIX}/v1/jobs", json=tiny())
    assert answer.headers["location"] == f"{PREFIX}/v1/jobs/{answer.json()['id']}"
    assert site.http.get(f"{PREFIX}/v1/jobs/?limit=1").headers["location"] == (
        f"{PREFIX}/v1/jobs?limit=1"
    )
    assert site.http.get(f"{PREFIX}/openapi.json").json()["servers"] == [{"url": PREFIX}]
    with Client(site.url + PREFIX, api_key=KEY) as client:
        assert client.wait(answer.json()["id"]).result.value == pytest.approx(3)


def test_a_key_is_needed_whether_or_not_a_proxy_strips_the_prefix(site):
    direct = site.service.url.removesuffix(PREFIX)
    for path in (f"{PREFIX}/v1/jobs", "/v1/jobs"):
        refused(site.service.client().get(direct + path), 401)
        assert site.service.http.get(direct + path).headers["cache-control"] == "no-store"
    assert site.service.http.get(direct + PREFIX).headers["location"] == f"{PREFIX}/"


def test_the_page_its_events_and_the_reference_work_behind_nginx(site, browser):
    job = under_way(site.service)
    with visit(browser, site.url + PREFIX, refusals=[401]) as page:
        page.goto(f"{site.url}{PREFIX}/#/jobs/{job['id']}")
        with page.expect_response(re.compile(r"/events$")):
            page.get_by_role("dialog").locator("input:not([type=checkbox])").fill(KEY)
            page.keyboard.press("Enter")
        site.service.http.post(f"/v1/jobs/{job['id']}/stop")
        expect(page.locator(".answer")).to_be_visible()

        page.goto(f"{site.url}{PREFIX}/docs#/operations/health")
        page.get_by_role("button", name="Try it out").click()
        with page.expect_response(f"{site.url}{PREFIX}/healthz") as tried:
            page.get_by_role("button", name="Execute").click()
        assert tried.value.ok


def test_events_pass_nginx_as_they_happen(site):
    job = under_way(site.service)
    path = f"{PREFIX}/v1/jobs/{job['id']}"
    with site.http.stream("GET", f"{path}/events") as stream:
        assert next(stream.iter_lines()) == "event: status"
    site.http.delete(path)


CALL = """async ([url, key, game]) => {
  const headers = {Authorization: `Bearer ${key}`, "Idempotency-Key": "from a page"};
  try {
    const body = JSON.stringify(game);
    const made = await fetch(`${url}/v1/jobs`, {method: "POST", headers, body});
    const job = new URL(made.headers.get("Location"), url);
    const [deleted, keyless] = [await fetch(job, {method: "DELETE", headers}), await fetch(job)];
    return [made.status, deleted.status, keyless.status];
  } catch (error) {
    return error.name;
  }
}"""


def test_a_listed_origins_page_can_call_the_api_and_no_other_can(site, browser):
    outcomes = []
    with browser.new_context() as context:
        for origin in (site.listed, site.unlisted):
            page = context.new_page()
            page.goto(origin)
            outcomes.append(page.evaluate(CALL, [site.url + PREFIX, KEY, tiny()]))
    assert outcomes == [[202, 204, 401], "TypeError"]


def test_only_a_listed_origin_gets_any_cors_header(site, service):
    def shared(target, origin):
        preflight = {"Origin": origin, "Access-Control-Request-Method": "POST"}
        answers = [
            target.client().options("/v1/jobs", headers=preflight),
            target.http.get("/v1/jobs", headers={"Origin": origin}),
        ]
        return [any(name.startswith("access-control") for name in a.headers) for a in answers]

    assert shared(site.service, "https://maps.example") == [True, True]
    for origin in ("https://maps.example.org", "http://maps.example", "null"):
        assert shared(site.service, origin) == [False, False]
    assert shared(service, "https://maps.example") == [False, False]


@pytest.mark.parametrize(
    "setting",
    [
        {"cors_origins": "*"},
        {"cors_origins": "maps.example"},
        {"cors_origins": "https://maps.example/app"},
        {"root_path": "https://host/equator"},
        {"root_path": "/a/../b"},
        {"root_path": "/v1"},
    ],
)
def test_a_bad_origin_or_prefix_is_a_clear_error(setting):
    with pytest.raises(SetupError, match=f"EQUATOR_{next(iter(setting)).upper()}"):
        Settings.from_environment(**setting)
