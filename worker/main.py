"""Start a worker: a Celery pool, and beside it a thread that reports in and sweeps."""

import argparse
import logging
import os
import socket
import sys
import threading
from contextlib import suppress

import redis
from celery import Celery, signals
from kombu.exceptions import KombuError

from escompte.errors import ServiceError
from escompte.version import VERSION
from gpu_kernels import choice
from gpu_kernels.host import cores
from worker import queues, roster, sweeper
from worker.store import JobStore

log = logging.getLogger(__name__)


def main() -> None:
    parser = argparse.ArgumentParser(description="An Escompte worker, on the Redis named by ESCOMPTE_REDIS.")
    parser.add_argument("--processes", type=int, help="default: one for a GPU, else one for each core")
    arguments = parser.parse_args()
    try:
        store = JobStore(os.environ["ESCOMPTE_REDIS"])
        store.check_format()
    except (ServiceError, redis.RedisError, ValueError) as error:
        sys.exit(f"The worker cannot use its Redis: {error}")

    from worker.tasks import app

    best = choice.backend()
    me = roster.Worker(
        name=f"{socket.gethostname()}-{os.getpid()}",
        backend=best.name,
        backends=choice.available(),
        device=best.device,
        processes=1 if best.name == "cuda" else arguments.processes or cores(),
        version=VERSION,
    )
    stopping = threading.Event()
    keeper = threading.Thread(target=_keep_house, args=(store, app, me, stopping), daemon=True)
    signals.worker_ready.connect(lambda **_: keeper.start(), weak=False)
    worker = app.Worker(
        hostname=f"escompte@{me.name}",
        concurrency=me.processes,
        queues=[queues.queue_name(backend) for backend in ("auto", *me.backends)],
        loglevel="WARNING",
        quiet=True,
        without_gossip=True,
        without_mingle=True,
        without_heartbeat=True,
    )
    try:
        worker.start()
    finally:
        stopping.set()
        with suppress(redis.RedisError):
            roster.leave(store, me)
    sys.exit(worker.exitcode)


def _keep_house(store: JobStore, app: Celery, me: roster.Worker, stopping: threading.Event) -> None:
    print(f"Worker {me.name} is ready: {me.processes} x {me.backend} on {me.device}.", file=sys.__stderr__)
    while not stopping.is_set():
        try:
            roster.report(store, me)
            sweeper.sweep(store, app)
        except (redis.RedisError, KombuError) as error:
            log.warning("Redis is out of reach: %s", error)
        stopping.wait(1)
