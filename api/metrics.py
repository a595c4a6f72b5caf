"""Prometheus metrics. Those of jobs and workers are read from Redis, so every API gives the same."""

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import redis
from prometheus_client import CollectorRegistry, Histogram, Metric, generate_latest
from prometheus_client.core import CounterMetricFamily, GaugeMetricFamily
from prometheus_client.registry import Collector

from gpu_kernels.choice import NAMES
from worker import roster
from worker.database import Database
from worker.jobs import Jobs

_OWN = CollectorRegistry()
REQUESTS = Histogram(
    "escompte_http_request_seconds",
    "The time that this API took to answer.",
    ("method", "route", "status"),
    buckets=(0.01, 0.05, 0.25, 1, 5, 30, 300),
    registry=_OWN,
)
_TOTALS = {
    "jobs_submitted": "Jobs accepted.",
    "jobs_done": "Jobs that ended with a result.",
    "jobs_failed": "Jobs that ended with an error.",
    "jobs_cancelled": "Jobs cancelled.",
    "steps_started": "Tasks and plannings given to a process.",
    "steps_finished": "Tasks and plannings finished.",
    "steps_lost": "Steps whose process or worker died.",
    "steps_handed_back": "Steps that a stopping worker gave back.",
    "tasks_computed": "Outputs stored.",
    "tasks_shared": "Tasks that another job had already asked for.",
}


def exposition(database: Database) -> bytes:
    try:
        stored = [*_from_store(database), GaugeMetricFamily("escompte_redis_up", "Whether Redis answers.", 1)]
    except redis.RedisError:
        stored = [GaugeMetricFamily("escompte_redis_up", "Whether Redis answers.", 0)]
    return generate_latest(_Snapshot(stored)) + generate_latest(_OWN)


@dataclass
class _Snapshot(Collector):
    metrics: list[Metric]

    def collect(self) -> list[Metric]:
        return self.metrics


def _from_store(database: Database) -> Iterator[Metric]:
    counts, jobs, workers = database.counts(), Jobs(database).live(), roster.alive(database)
    for name, meaning in _TOTALS.items():
        yield CounterMetricFamily(f"escompte_{name}", meaning, counts.get(name, 0))
    depth, processes, blocked = Counter(dict.fromkeys(NAMES, 0)), Counter(dict.fromkeys(NAMES, 0)), 0
    for job in jobs:
        able = roster.serving(workers, job.release, job.backend)
        depth[job.backend if job.backend != "auto" else able[0].backend if able else "cpu"] += job.open_steps
        blocked += not able
    for worker in workers:
        processes[worker.backend] += worker.processes
    states = {"queued": 0, "running": 0, **Counter(job.state for job in jobs)}
    yield _gauge("escompte_jobs", "Live jobs.", "state", states)
    yield GaugeMetricFamily("escompte_jobs_blocked", "Live jobs that no worker can take.", blocked)
    yield _gauge("escompte_queue_depth", "Steps that are waiting or running.", "backend", depth)
    yield _gauge("escompte_worker_processes", "Pool processes of the workers that are alive.", "backend", processes)
    used, most = database.memory()
    yield GaugeMetricFamily("escompte_redis_used_bytes", "Redis's memory in use.", used)
    yield GaugeMetricFamily("escompte_redis_max_bytes", "Redis's maxmemory; 0 if it has none.", most)


def _gauge(name: str, meaning: str, label: str, values: Mapping[str, int]) -> Metric:
    gauge = GaugeMetricFamily(name, meaning, labels=[label])
    for key, value in values.items():
        gauge.add_metric([key], value)
    return gauge
