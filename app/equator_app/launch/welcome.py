"""What `equator serve` prints once it answers: its address and, with --demo, a worked example."""

import hashlib
import time
from collections.abc import Sequence
from typing import Any

import httpx
import orjson

from equator_app import examples

_EXAMPLE = "river-town"


def greet(url: str, keys: Sequence[str], demo: bool) -> None:
    headers = {b"Authorization": f"Bearer {keys[0]}".encode()} if keys else {}
    with httpx.Client(base_url=url, headers=headers, timeout=60, trust_env=False) as http:
        try:
            _say("Starting. The first start on a machine compiles the solver, for about a minute.")
            _patiently(http, "GET", "/healthz")
            _say(f"Equator is listening on {url} (API reference: {url}/docs). Ctrl-C stops it.")
            if demo:
                _demonstrate(http, url, bool(keys))
        except httpx.HTTPStatusError as error:
            _say(f"The example was refused: {error.response.json()['detail']}")


def _demonstrate(http: httpx.Client, url: str, keyed: bool) -> None:
    example = examples.load(_EXAMPLE)
    body = orjson.dumps(example)
    _say(f"Solving the example ({example['name']}).")
    # Under this key, every later start finds the same job rather than adding another.
    key = {"Idempotency-Key": f"demo-{hashlib.sha256(body).hexdigest()}"}
    job = _patiently(http, "POST", "/v1/jobs", content=body, headers=key)
    path = f"/v1/jobs/{job['id']}"
    while job["status"] in ("queued", "running"):
        job = _patiently(http, "GET", path, params={"wait": 30})
    if job["status"] != "succeeded":
        _say(f"The example's job ended as {job['status']}. {job['error'] or ''}")
        http.delete(path)
        return
    report = _patiently(http, "GET", f"{path}/report")
    [action] = _patiently(http, "POST", f"{path}/samples")["samples"]
    authorization = ' -H "Authorization: Bearer $EQUATOR_API_KEY"' if keyed else ""
    _say(
        "",
        "{before}{value}{after}".format_map(report["headline"]),
        report["proof"],
        "",
        "Today's checkpoints, drawn at random:",
        *(f"  {report['posts'][post['id']]['label']}" for post in action),
        "",
        "Draw tomorrow's:",
        f"  curl -X POST{authorization} {url}{path}/samples",
        f"Or see it on the map at {url}/",
    )


def _patiently(http: httpx.Client, method: str, path: str, **options: Any) -> Any:
    while True:
        try:
            response = http.request(method, path, **options)
            if response.status_code != 503:
                return response.raise_for_status().json()
        except httpx.TransportError:
            pass
        time.sleep(0.5)


def _say(*lines: str) -> None:
    print("\n".join(lines), flush=True)
