"""Steps in the store: whose turn it is, who holds what, and what becomes of a step that is lost."""

import logging
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import msgpack

from escompte import codec
from escompte.plan.tasks import Output, Task
from worker.blobs import BlobGoneError
from worker.database import Database, key
from worker.release import release

LEASE_SECONDS = 6.0
MOST_LOSSES = 4
_SILENT = "its worker went silent. Check the workers' logs, their memory and their link to Redis."

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Step:
    """A task, or the planning of a job's next stage, in the hands of one pool process."""

    owner: str
    name: str
    job: str  # one of those that need it
    backend: str
    task: bytes | None  # None for a planning


class Lease(NamedTuple):
    owner: str
    step: str
    wanted: bool  # false once its jobs have ended, or another process has done it


def owner_name(worker: str, pid: int) -> str:
    return f"{worker}/{pid}"


class Schedule:
    def __init__(self, database: Database) -> None:
        self._database = database

    def has_work(self, backend: str) -> bool:
        return bool(self._database.redis.exists(key("queue", _queue(backend))))

    def claim(self, owner: str, own_backend: str, backends: Sequence[str]) -> Step | None:
        """The next step in the queues of `backends`. An owner that holds one already is given it again."""
        found = self._database.call("claim", owner, LEASE_SECONDS, own_backend, *map(_queue, backends))
        if not found:
            return None
        name, job, backend, task = found
        return Step(owner, name.decode(), job.decode(), backend.decode(), task)

    def outputs(self, job: str) -> dict[str, Output]:
        outputs = {}
        for task, step in self._database.redis.hgetall(key("job", job, "tasks")).items():
            content = self._database.redis.get(key("output", step.decode()))
            if content is None:
                raise BlobGoneError(f"the output of task {task.decode()} is no longer in Redis")
            outputs[task.decode()] = codec.decode(Output, content)
        return outputs

    def open_stage(self, planning: Step, tasks: Sequence[Task], whole_work: int) -> None:
        """Equal tasks are one step, across jobs, if the release and the back end are the same too."""
        entries = [
            (task.id, f"{_queue(planning.backend)}/{task.id}", str(task.cell_years), codec.encode(task))
            for task in tasks
        ]
        # Redis's msgpack reader predates the binary type.
        packed = msgpack.packb(entries, use_bin_type=False)
        self._database.call("open_stage", planning.owner, planning.name, whole_work, packed)

    def deliver(self, step: Step, output: Output) -> None:
        self._database.call("deliver", step.owner, step.name, codec.encode(output))

    def complete(self, planning: Step, result: bytes) -> None:
        if self._database.call("complete", planning.owner, planning.name, result):
            log.info("job done", extra={"job": planning.job})

    def fail(self, step: Step, error: Exception) -> None:
        reason = f"{type(error).__name__}: {error}"
        for job in self._database.call("fail", step.owner, step.name, reason.encode(errors="replace")):
            log.error("job failed", exc_info=error, extra={"job": job.decode(), "step": step.name, "cause": reason})

    def hand_back(self, owner: str, step: str, cause: str = "") -> None:
        """With a `cause`, the step counts as lost, and fails its jobs once that has happened too often."""
        _log_return(owner, step, cause, *self._database.call("hand_back", owner, step, cause, MOST_LOSSES))

    def renew(self, worker: str) -> list[Lease]:
        held = self._database.call("renew", worker, LEASE_SECONDS)
        return [Lease(owner.decode(), step.decode(), bool(wanted)) for owner, step, wanted in held]

    def reclaim(self) -> None:
        """Hand back the steps whose leases have run out."""
        for owner, step, outcome in self._database.call("reclaim", _SILENT, MOST_LOSSES):
            _log_return(owner.decode(), step.decode(), _SILENT, *outcome)


def _queue(backend: str) -> str:
    return f"{release()}/{backend}"


def _log_return(owner: str, step: str, cause: str, jobs: list[bytes], failed: int) -> None:
    for job in jobs:
        facts = {"job": job.decode(), "step": step, "owner": owner}
        if failed:
            log.error("job failed", extra=facts | {"cause": cause})
        elif cause:
            log.warning("step lost", extra=facts | {"cause": cause})
        else:
            log.info("step handed back", extra=facts)
