"""Very large games through the HTTP API, each beside one a tenth of its size."""

import tempfile
import time
from contextlib import suppress
from threading import Event, Thread

import orjson
import psutil

from benchmarks import games
from benchmarks.timing import header, row
from tests.harness import Service

PAIRS = {
    "edges": (games.streets, 1_000_000),
    "channels": (games.audience, 10_000),
}


def measure(game):
    """The result, the seconds from POST to answer, and the largest process's peak in MB."""
    body, peaks, done = orjson.dumps({"game": game}), [0], Event()
    with tempfile.TemporaryDirectory() as folder, Service(folder) as service:

        def watch():
            while not done.wait(0.02):
                for process in service.family():
                    with suppress(psutil.Error):
                        peaks.append(process.memory_info().rss)

        watcher = Thread(target=watch)
        watcher.start()
        try:
            began, headers = time.perf_counter(), {"Content-Type": "application/json"}
            answer = service.http.post("/v1/jobs", content=body, headers=headers)
            job = service.ended(answer.raise_for_status().json())
            seconds = time.perf_counter() - began
        finally:
            done.set()
            watcher.join()
    assert job["status"] == "succeeded", job
    return job["result"], seconds, max(peaks) / 1e6


def main():
    header(
        "Game", "Gap", "Ended as", "Worker's seconds", "POST to answer", "Ratio", "Peak MB", "Ratio"
    )
    for unit, (generate, size) in PAIRS.items():
        first = None
        for count in size // 10, size:
            result, seconds, peak = measure(generate(count, 0))
            first = first or (seconds, peak)
            ended = f"{result['gap']:.4f}", result["termination"], result["seconds"]
            row(
                f"{count:,} {unit}",
                *ended,
                seconds,
                seconds / first[0],
                round(peak),
                peak / first[1],
            )
