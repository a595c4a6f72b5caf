"""Time a study through a real service, and count what it asks of Redis."""

import socket
import time
from contextlib import ExitStack
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import redis

import escompte
from benchmarks import measuring

_COUNTERS = (
    "total_net_input_bytes",
    "total_net_output_bytes",
    "total_commands_processed",
    "used_cpu_sys",
    "used_cpu_user",
)


@dataclass(frozen=True)
class Served:
    seconds: float  # from submitting to holding the result
    tasks: int
    megabytes_in: float
    megabytes_out: float
    commands: int
    redis_seconds: float


def through_service(study: Path, workers: int) -> Served:
    """Each worker has one process. A small job first loads their kernels."""
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    url, loaded = f"redis://127.0.0.1:{port}", escompte.load(study)
    with measuring.started("serve", "--port=0", "--workers=0", f"--redis-port={port}") as service, ExitStack() as stack:
        assert service.stdout
        client = escompte.Client(service.stdout.readline().split()[-1])
        for _ in range(workers):
            stack.enter_context(measuring.started("worker", f"--redis={url}", "--processes=1"))
        while len(client.workers()) < workers:
            time.sleep(0.2)
        client.submit(loaded, backend="cpu", scenarios=8).result()
        store: Any = redis.Redis.from_url(url)
        before, started = store.info(), time.perf_counter()
        result = client.submit(loaded, backend="cpu").result()
        seconds, after = time.perf_counter() - started, store.info()
    received, sent, commands, system, user = (after[name] - before[name] for name in _COUNTERS)
    return Served(seconds, result.run.tasks, received / 1e6, sent / 1e6, commands, system + user)
