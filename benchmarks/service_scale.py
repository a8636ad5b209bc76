"""The largest games through the HTTP API at default settings, beside games a tenth their size."""

import json
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from statistics import median

import orjson
import psutil

from benchmarks import games
from tests.harness import Service, until

GAMES = [
    ("network", "edges", games.streets, 1_000_000),
    ("budget", "reach", games.audience, 10_000),
]


def solve(service: Service, body: bytes) -> tuple[float, float, dict]:
    """Seconds from POST to answer, the most memory of any one process, and the result."""
    began, peak = time.perf_counter(), 0
    with ThreadPoolExecutor(1) as pool:
        answer = pool.submit(service.http.post, "/v1/jobs?wait=100", content=body)
        while not answer.done():
            for process in service.family():
                with suppress(psutil.Error):
                    peak = max(peak, process.memory_info().rss)
            time.sleep(0.02)
    job = answer.result().raise_for_status().json()
    if job["status"] != "succeeded":
        raise RuntimeError(job)
    return time.perf_counter() - began, peak, job["result"]


def stop(service: Service, body: bytes, after: float) -> str:
    job = service.http.post("/v1/jobs", content=body).raise_for_status().json()
    until(lambda: service.job(job)["started_at"])
    if service.job(job, wait=after)["status"] != "running":
        return f"ended before {after} s"
    began = time.perf_counter()
    service.http.post(f"/v1/jobs/{job['id']}/stop")
    status = service.ended(job)["status"]
    return f"at {after} s, {status} in {time.perf_counter() - began:.2f} s"


def beside_parsing(service: Service, rounds: int = 3) -> None:
    """A grid's POST to answer, against what Python takes merely to parse its body."""
    game = games.streets(1_000_000, 0, sources=100)
    rows = [
        [edge["from"], edge["to"]] if isinstance(edge, dict) else edge for edge in game["edges"]
    ]
    objects = [{"from": start, "to": end} for start, end in rows]
    bodies = {
        shape: json.dumps({"game": game | {"edges": edges}}).encode()
        for shape, edges in [("arrays", rows), ("objects", objects)]
    }
    del game, rows, objects
    for shape, body in bodies.items():
        parsing, answering = [], []
        for _ in range(rounds):
            began = time.perf_counter()
            parsed = json.loads(body)
            parsing.append(time.perf_counter() - began)
            del parsed
            began = time.perf_counter()
            job = service.http.post("/v1/jobs?wait=100", content=body).raise_for_status().json()
            answering.append(time.perf_counter() - began)
            service.http.delete(f"/v1/jobs/{job['id']}")
        print(
            f"1,000,000 two-way edges as {shape}, 100 sources: {median(answering):.1f} s from POST "
            f"to answer, gap {job['result']['gap']:.4f}; json.loads {median(parsing):.2f} s; "
            f"ratio {median(answering) / median(parsing):.1f} (aim: at most 5)"
        )


def main() -> None:
    with tempfile.TemporaryDirectory() as folder, Service(folder) as service:
        # The first body of any size starts the process that forks are forked from.
        service.solve({"game": games.streets(10_000, 0)})
        beside_parsing(service)
        for kind, rows, generate, size in GAMES:
            figures = []
            for game in (generate(size // 10, 0), generate(size, 0)):
                body = orjson.dumps({"game": game})
                seconds, peak, result = solve(service, body)
                figures.append((seconds, peak))
                print(
                    f"{kind}, {len(game[rows]):,} rows, {len(body) / 1e6:.0f} MB: {seconds:.1f} s "
                    f"from POST to answer, {result['seconds']:.1f} s of it in the worker; "
                    f"{peak / 1e6:,.0f} MB; gap {result['gap']:.4f} ({result['termination']})"
                )
            (small_time, small_peak), (large_time, large_peak) = figures
            print(
                f"  ten times the size: {large_time / small_time:.1f} times the time, "
                f"{large_peak / small_peak:.1f} times the memory (aim: at most 15)"
            )
            print("  stopped", "; ".join(stop(service, body, after) for after in (1, 4, 10)))
            for limit in (1, 10):
                *_, result = solve(
                    service, orjson.dumps({"game": game, "solver": {"time_limit": limit}})
                )
                print(
                    f"  time limit {limit} s: {result['seconds']:.1f} s ({result['termination']})"
                )
