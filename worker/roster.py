"""The workers that are alive, as each reports itself, and which of them a job can go to."""

from collections.abc import Sequence
from dataclasses import dataclass

from escompte import codec
from gpu_kernels.choice import NAMES
from worker.database import Database, key

SILENCE_SECONDS = 10


@dataclass(frozen=True)
class Worker:
    name: str
    backend: str  # the one that it takes for `auto`
    backends: tuple[str, ...]
    device: str
    processes: int
    version: str  # its release


def report(database: Database, worker: Worker) -> None:
    database.call("report", codec.encode(worker))


def leave(database: Database, worker: Worker) -> None:
    database.redis.zrem(key("workers"), codec.encode(worker))


def alive(database: Database) -> list[Worker]:
    workers = (codec.decode(Worker, entry) for entry in database.call("roster", SILENCE_SECONDS))
    return sorted(workers, key=lambda worker: worker.name)


def serving(workers: Sequence[Worker], release: str, backend: str) -> list[Worker]:
    """`auto` goes to the fastest back end that any of them has, so a job's bits do not depend on who was idle."""
    workers = [worker for worker in workers if worker.version == release]
    if backend == "auto":
        backend = min((worker.backend for worker in workers), key=NAMES.index, default=backend)
        return [worker for worker in workers if worker.backend == backend]
    return [worker for worker in workers if backend in worker.backends]


def obstacle(workers: Sequence[Worker], release: str, backend: str) -> str | None:
    """Why no worker can take a job, if none can."""
    if serving(workers, release, backend):
        return None
    if not workers:
        return "No worker is alive. Start one with `escompte worker`."
    versions = sorted({worker.version for worker in workers})
    if release not in versions:
        return f"The job needs version {release}. The workers refuse it: they run {', '.join(versions)}."
    return f"No worker has the {backend} back end."
