"""Start a worker: a Celery pool, and beside it a thread that keeps its leases and another that sweeps."""

import argparse
import json
import logging
import os
import secrets
import signal
import socket
import sys
import threading
import warnings
from collections.abc import Callable
from dataclasses import asdict

import redis
from celery import signals
from celery.exceptions import SecurityWarning
from kombu.exceptions import KombuError

from escompte.errors import ServiceError
from gpu_kernels.host import cores
from worker import hardware, logs, queues, roster
from worker.database import Database, connect
from worker.keeper import Keeper
from worker.release import release
from worker.sweeper import Sweeper

BEAT_SECONDS = 0.5

log = logging.getLogger(__name__)


def main() -> None:
    parser = argparse.ArgumentParser(description="An Escompte worker, on the Redis named by ESCOMPTE_REDIS.")
    parser.add_argument("--processes", type=int, help="with no GPU; by default, one for each core")
    arguments = parser.parse_args()
    url = os.environ["ESCOMPTE_REDIS"]
    try:
        connect(url)
    except ServiceError as error:
        sys.exit(f"The worker cannot use its Redis: {error}")
    try:
        me = _identity(arguments.processes or cores())
    except ServiceError as error:
        sys.exit(f"The worker cannot start. {error}")
    logs.set_up()
    warnings.filterwarnings("ignore", category=SecurityWarning)  # It is about pickle, which is never read.
    sys.warnoptions.append("ignore:semaphore_tracker")  # The pool's tracker is meant to clean up after `os._exit`.

    from worker.tasks import IDENTITY, app

    os.environ[IDENTITY] = json.dumps(asdict(me))
    database, stopping = Database(url, retries=1, timeout=2), threading.Event()
    keeper, sweeper = Keeper(database, me), Sweeper(database, app)

    def keep() -> None:
        log.info("worker ready", extra={"worker": asdict(me)})
        _repeat(keeper.beat, stopping)
        keeper.retire()
        log.info("worker stopped", extra={"worker": me.name})
        # Celery's own shutdown would wait for turns to end, and for a Redis that may be out of reach.
        os._exit(0)

    def start_threads(**_: object) -> None:
        threading.Thread(target=keep, daemon=True).start()
        threading.Thread(target=_repeat, args=(sweeper.sweep, stopping), daemon=True).start()
        for number in (signal.SIGTERM, signal.SIGINT, signal.SIGHUP):
            signal.signal(number, lambda *_: stopping.set())

    signals.worker_ready.connect(start_threads)
    worker = app.Worker(
        hostname=f"escompte@{me.name}",
        concurrency=me.processes,
        queues=[queues.queue_name(backend) for backend in me.backends],
        quiet=True,
        redirect_stdouts=False,
        without_gossip=True,
        without_mingle=True,
        without_heartbeat=True,
    )
    worker.start()
    sys.exit(worker.exitcode)


def _identity(processes: int) -> roster.Worker:
    """A container that starts again has the same host name and process ids, so the name has a random part."""
    found = hardware.probe()
    return roster.Worker(
        name=f"{socket.gethostname()}-{secrets.token_hex(3)}-{os.getpid()}",
        backend=found.served[0],
        backends=found.served,
        device=found.device,
        processes=found.processes(processes),
        version=release(),
    )


def _repeat(action: Callable[[], None], stopping: threading.Event) -> None:
    """An outage is logged once, not at every beat."""
    failing = False
    while not stopping.is_set():
        try:
            action()
            if failing:
                log.info("Redis is back")
            failing = False
        except (redis.RedisError, KombuError, OSError) as error:
            if not failing:
                log.warning("Redis failed", extra={"cause": str(error)})
            failing = True
        except Exception:
            log.exception("upkeep failed")
        stopping.wait(BEAT_SECONDS)
