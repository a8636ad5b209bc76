"""The service's speed beside yardsticks in the same run, and its jobs under random kills."""

import random
import sys
import tempfile
import time
from collections import Counter
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path
from statistics import median

import numpy as np
import orjson
import psutil
from rq import Queue

from benchmarks import games
from benchmarks.service_load import latencies, throughput
from tests.harness import FINAL, Program, Service, free_port, kill, until
from tests.service_games import tiny

KEY = "key-of-the-benchmark"
ROOT = Path(__file__).parents[1]


def sampling(service: Service, folder: Path) -> None:
    paths = {
        name: f"/v1/jobs/{service.solve(body)['id']}/samples"
        for name, body in [
            ("small", tiny()),
            ("geometric-1000", {"game": games.geometric(1000, 0)}),
        ]
    }
    with service.store() as store:
        store.set("bare", service.http.post(paths["small"]).content)
    port = free_port()
    command = [sys.executable, "-m", "uvicorn", "benchmarks.service_bare:api", "--no-access-log"]
    command += ["--port", str(port), "--app-dir", str(ROOT)]
    with Program(folder / "bare", command, redis_url=service.redis_url) as bare:
        bare.printed("Uvicorn running")
        targets = {"bare": (port, "/bare")}
        targets |= {name: (service.http.base_url.port, path) for name, path in paths.items()}
        rounds = [{n: throughput(*at, KEY, 1.5) for n, at in targets.items()} for _ in range(5)]
    rates = {name: median(each[name] for each in rounds) for name in targets}
    print(f"bare FastAPI route with one GET: {rates['bare']:,.0f} requests/s")
    for name, path in paths.items():
        size = len(service.http.post(path).json()["samples"][0])
        print(
            f"sampling, {name} ({size} edges a draw): {rates[name]:,.0f} requests/s, "
            f"{rates[name] / rates['bare']:.2f} of bare (aim: at least 0.5)"
        )


def round_trip(service: Service, folder: Path) -> None:
    def timed(action: Callable[[], bool]) -> float:
        time.sleep(0.02)
        began = time.perf_counter()
        if not action():
            raise RuntimeError("the job did not end")
        return time.perf_counter() - began

    def ours() -> bool:
        return service.http.post("/v1/jobs?wait=10", json=tiny()).json()["status"] == "succeeded"

    def empty() -> bool:
        return queue.enqueue("os.getpid").latest_result(timeout=10) is not None

    command = [sys.executable, "-m", "rq.cli", "worker", "--url", service.redis_url, "empty"]
    with service.store() as store, Program(folder / "rq", command) as worker:
        worker.printed("Listening")
        queue = Queue("empty", store)
        game, nothing = np.median([(timed(ours), timed(empty)) for _ in range(60)], axis=0)
        # The stock worker can take a minute to heed SIGTERM.
        kill(*worker.family())
    print(
        f"tiny game, POST to answer: {game * 1e3:.1f} ms; empty RQ job: {nothing * 1e3:.1f} ms; "
        f"ratio {game / nothing:.2f} (aim: at most 3)"
    )


def sampling_during_upload(service: Service) -> None:
    path = f"/v1/jobs/{service.solve(tiny())['id']}/samples"
    body = orjson.dumps({"game": games.streets(1_000_000, 0)})
    port, idle, busy = service.http.base_url.port, [], []
    for _ in range(3):
        end = time.monotonic() + 5
        idle += latencies(port, path, KEY, 200, lambda end=end: time.monotonic() > end)
        pieces = (body[at : at + (1 << 18)] for at in range(0, len(body), 1 << 18))
        with ThreadPoolExecutor(1) as pool:
            upload = pool.submit(service.http.post, "/v1/jobs", content=pieces)
            busy += latencies(port, path, KEY, 200, upload.done)
        service.http.delete(upload.result().raise_for_status().headers["location"])
        time.sleep(1)
    before, during = np.percentile(idle, 99), np.percentile(busy, 99)
    print(
        f"sampling's 99th percentile: {before * 1e3:.2f} ms idle, {during * 1e3:.2f} ms while "
        f"1,000,000 edges ({len(body) / 1e6:.0f} MB) go from POST to 202; "
        f"ratio {during / before:.2f} (aim: at most 5); slowest {max(busy) * 1e3:.0f} ms"
    )


def random_kills(service: Service, count: int = 1000) -> None:
    bodies = [{"game": games.geometric(100, seed)} for seed in range(10)]
    draw, kills = random.Random(0), 0

    def submit_and_wait() -> list[dict]:
        jobs = [service.submit(bodies[n % len(bodies)]) for n in range(count)]
        return [service.job(job, wait=100) for job in jobs]

    began = time.monotonic()
    with ThreadPoolExecutor(1) as pool:
        work = pool.submit(submit_and_wait)
        while not work.done():
            time.sleep(draw.uniform(0.05, 0.45))
            with suppress(psutil.NoSuchProcess, IndexError):
                kill(draw.choice(service.child("workers").children(recursive=True)))
                kills += 1
    jobs = work.result()
    endings = dict(Counter(job["status"] for job in jobs))
    print(
        f"{count:,} jobs through {kills} kills of workers and horses, in "
        f"{time.monotonic() - began:.0f} s: {endings}, "
        f"{sum(job['attempts'] > 1 for job in jobs)} tried again, "
        f"{sum(job['status'] not in FINAL for job in jobs)} lost (aim: 0)"
    )


def deletion(service: Service, folder: Path) -> None:
    with Service(folder / "second", workers=0, redis_url=service.redis_url, api_keys=KEY) as other:
        stale = 0
        for _ in range(100):
            path = f"/v1/jobs/{service.solve(tiny())['id']}"
            until(lambda path=path: other.http.post(f"{path}/samples").is_success)
            service.http.delete(path)
            stale += other.http.post(f"{path}/samples").status_code != 404
    print(f"draws served by another API process just after a delete: {stale} of 100 (aim: 0)")


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        with Service(folder, workers=2, api_keys=KEY) as service:
            sampling(service, folder)
            round_trip(service, folder)
            deletion(service, folder)
            sampling_during_upload(service)
            random_kills(service)
