"""The workers that are alive, as each reports itself."""

from dataclasses import dataclass

from escompte import codec
from worker.scripts import PREFIX
from worker.store import JobStore

_KEY = f"{PREFIX}workers"
_SILENCE_SECONDS = 10


@dataclass(frozen=True)
class Worker:
    name: str
    backend: str  # the one that it takes for `auto`
    backends: tuple[str, ...]
    device: str
    processes: int
    version: str


def report(store: JobStore, worker: Worker) -> None:
    store.redis.zadd(_KEY, {codec.encode(worker): store.now()})


def leave(store: JobStore, worker: Worker) -> None:
    store.redis.zrem(_KEY, codec.encode(worker))


def alive(store: JobStore) -> list[Worker]:
    store.redis.zremrangebyscore(_KEY, "-inf", store.now() - _SILENCE_SECONDS)
    workers = (codec.decode(Worker, entry) for entry in store.redis.zrange(_KEY, 0, -1))
    return sorted(workers, key=lambda worker: worker.name)
