"""Prometheus metrics. They are counted in the store, so they cover every process and restart."""

from collections.abc import Iterable, Iterator, Mapping
from itertools import accumulate

from prometheus_client import generate_latest
from prometheus_client.core import (
    CounterMetricFamily,
    GaugeMetricFamily,
    HistogramMetricFamily,
    Metric,
)
from prometheus_client.registry import Collector
from redis import RedisError

from equator_worker.store.jobs import FINAL, Census, Jobs
from equator_worker.store.layout import BUCKETS

MEDIA_TYPE = "text/plain; version=0.0.4"
_RETRIED = ("worker_lost", "killed", "crashed", "memory")
_COUNTERS = [
    ("finished", "jobs_finished", "Jobs ended.", "status", FINAL),
    ("retries", "job_retries", "Tries that were lost and made again.", "cause", _RETRIED),
    (
        "failures",
        "job_failures",
        "Jobs failed.",
        "cause",
        (*_RETRIED, "overrun", "invalid", "error"),
    ),
]
_HISTOGRAMS = [
    ("wait", "job_wait_seconds", "Time from being queued to being taken."),
    ("solve", "solve_seconds", "Time from being taken to succeeding."),
    ("gap", "solve_gap", "The gap of each result."),
]


class _Snapshot(Collector):
    def __init__(self, metrics: Iterable[Metric]) -> None:
        self._metrics = metrics

    def collect(self) -> Iterable[Metric]:
        return self._metrics


async def render(jobs: Jobs) -> bytes:
    try:
        metrics = list(_metrics(await jobs.census(), await jobs.memory()))
    except RedisError:
        metrics = []
    up = GaugeMetricFamily("equator_store_up", "Whether the store answers.", bool(metrics))
    return generate_latest(_Snapshot([up, *metrics]))


def _metrics(census: Census, memory: tuple[int, int] | None) -> Iterator[Metric]:
    yield GaugeMetricFamily("equator_workers", "Worker processes alive.", census.workers)
    yield GaugeMetricFamily("equator_jobs_running", "Jobs being solved.", census.running)
    if memory:
        yield GaugeMetricFamily("equator_store_used_bytes", "The store's memory in use.", memory[0])
        yield GaugeMetricFamily("equator_store_limit_bytes", "Its limit; 0 for none.", memory[1])
    depth = GaugeMetricFamily("equator_queue_depth", "Jobs waiting.", labels=["lane"])
    for lane, waiting in census.waiting.items():
        depth.add_metric([lane], waiting)
    yield depth
    counted = census.counters
    yield CounterMetricFamily(
        "equator_jobs_submitted", "Jobs accepted.", counted.get("submitted", 0)
    )
    for stored, name, meaning, label, values in _COUNTERS:
        counter = CounterMetricFamily(f"equator_{name}", meaning, labels=[label])
        for value in values:
            counter.add_metric([value], counted.get(f"{stored}:{value}", 0))
        yield counter
    for stored, name, meaning in _HISTOGRAMS:
        total = counted.get(f"{stored}:sum", 0)
        yield HistogramMetricFamily(f"equator_{name}", meaning, _buckets(stored, counted), total)


def _buckets(name: str, counted: Mapping[str, float]) -> list[tuple[str, float]]:
    edges = [*BUCKETS[name], "+Inf"]
    counts = accumulate(counted.get(f"{name}:{edge}", 0) for edge in edges)
    return list(zip(edges, counts, strict=True))
