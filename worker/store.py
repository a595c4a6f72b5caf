"""The job store: what was asked, what is done, and who is working on the rest. `scripts` gives its layout."""

import uuid
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import redis
from redis.backoff import ExponentialBackoff
from redis.retry import Retry

from escompte import codec
from escompte.errors import ServiceError
from escompte.plan.options import Options
from escompte.plan.tasks import Output, Task
from worker import scripts
from worker.scripts import PREFIX

FORMAT = 1
LEASE_SECONDS = 8.0
IDEMPOTENCY_SECONDS = 24 * 3600


class KeyReusedError(Exception):
    """An idempotency key came again with another request."""


class Step(NamedTuple):
    """A task of a job, or the planning of its next stage."""

    job: str
    name: str

    @property
    def is_planning(self) -> bool:
        return self.name.startswith("plan-")


@dataclass(frozen=True)
class Job:
    id: str
    name: str
    state: str  # queued, running, done, failed or cancelled
    study: str  # the digest of its zip
    options: Options
    backend: str  # auto until a worker starts it; then the one that all its tasks use
    progress: float
    error: str | None
    created: float
    started: float | None
    finished: float | None


class JobStore:
    def __init__(self, url: str, *, retries: int = 3) -> None:
        self.redis: Any = redis.Redis.from_url(
            url, socket_timeout=30, socket_connect_timeout=5, retry=Retry(ExponentialBackoff(1, 0.05), retries)
        )
        self._scripts: dict[str, Any] = {}

    def check_format(self) -> None:
        self.redis.set(f"{PREFIX}format", FORMAT, nx=True)
        found = int(self.redis.get(f"{PREFIX}format"))
        if found != FORMAT:
            raise ServiceError(
                f"This Redis holds jobs of format {found}, not {FORMAT}. Use the version that wrote them."
            )

    def now(self) -> float:
        seconds, microseconds = self.redis.time()
        return float(seconds + microseconds / 1e6)

    # What the API asks.

    def create(self, name: str, study: bytes, options: Options, key: str = "") -> tuple[str, Step | None]:
        """Returns the job's id, and its first step unless `key` names a job that already exists."""
        digest, encoded = codec.digest(study), codec.encode(options)
        request = codec.digest(digest.encode() + encoded)
        job, made_by, *first = self._run(
            scripts.CREATE,
            *(uuid.uuid4().hex, name, digest, study, encoded, options.backend),
            *(key and codec.digest(key.encode()), request, IDEMPOTENCY_SECONDS),
        )
        if made_by.decode() != request:
            raise KeyReusedError
        return job.decode(), Step(job.decode(), first[0].decode()) if first else None

    def job(self, job: str) -> Job | None:
        fields = {name.decode(): value for name, value in self.redis.hgetall(_key(job)).items()}
        if not fields:
            return None
        state, share = fields["state"].decode(), int(fields.get("work_done", 0)) / max(int(fields.get("work", 1)), 1)
        return Job(
            id=job,
            name=fields["name"].decode(),
            state=state,
            study=fields["study"].decode(),
            options=codec.decode(Options, fields["options"]),
            backend=fields["backend"].decode(),
            progress=1.0 if state == "done" else min(share, 0.99),
            error=fields["error"].decode() if "error" in fields else None,
            created=float(fields["created"]),
            started=float(fields["started"]) if "started" in fields else None,
            finished=float(fields["finished"]) if "finished" in fields else None,
        )

    def page(self, offset: int, limit: int) -> tuple[list[Job], int]:
        """The newest first, and how many there are in all."""
        ids = self.redis.zrevrange(f"{PREFIX}jobs", offset, offset + limit - 1)
        return [job for job in (self.job(job.decode()) for job in ids) if job], self.redis.zcard(f"{PREFIX}jobs")

    def result(self, job: str) -> bytes | None:
        result: bytes | None = self.redis.get(_key(job, "result"))
        return result

    def delete(self, job: str) -> str | None:
        """Returns "cancelled" for a live job, "removed" for a finished one, and None if there is none."""
        done = self._run(scripts.DELETE, job)
        return done.decode() if done else None

    # What workers ask.

    def claim(self, step: Step, backend: str) -> bool:
        """False if the step is done, cancelled or another worker's: a message sent twice is then harmless."""
        return bool(self._run(scripts.CLAIM, *step, LEASE_SECONDS, backend))

    def renew(self, step: Step) -> None:
        self._run(scripts.RENEW, *step, LEASE_SECONDS)

    def input(self, digest: str) -> bytes:
        """Raises `LookupError` if every job that held it has ended."""
        content: bytes | None = self.redis.get(f"{PREFIX}input:{digest}")
        if content is None:
            raise LookupError(f"input {digest} is no longer in Redis")
        return content

    def holds(self, job: str, digest: str) -> bool:
        return bool(self.redis.sismember(_key(job, "inputs"), digest))

    def hold(self, job: str, digest: str, content: bytes) -> None:
        self._run(scripts.HOLD, job, digest, content)

    def task(self, step: Step) -> Task:
        content = self.redis.hget(_key(step.job, "tasks"), step.name)
        if content is None:
            raise LookupError(f"task {step.name} is no longer in Redis")
        return codec.decode(Task, content)

    def outputs(self, job: str) -> dict[str, Output]:
        stored = self.redis.hscan_iter(_key(job, "outputs"))
        return {task.decode(): codec.decode(Output, output) for task, output in stored}

    def open_stage(self, planning: Step, tasks: Sequence[Task], whole_work: int) -> list[Step]:
        """Returns the steps to send: none if another worker was first."""
        contents = [part for task in tasks for part in (task.id, codec.encode(task))]
        opened = self._run(scripts.OPEN_STAGE, *planning, whole_work, *contents)
        return [Step(planning.job, task.id) for task in tasks] if opened else []

    def deliver(self, step: Step, output: Output, work: int) -> list[Step]:
        """Returns the step to send: the next planning, if this output ends its stage."""
        planning = self._run(scripts.DELIVER, *step, codec.encode(output), work)
        return [Step(step.job, planning.decode())] if planning else []

    def complete(self, planning: Step, result: bytes) -> None:
        self._run(scripts.COMPLETE, *planning, result)

    def fail(self, step: Step, error: str) -> None:
        self._run(scripts.FAIL, *step, error)

    def attempts(self, step: Step) -> int:
        return int(self.redis.hget(_key(step.job, "attempts"), step.name) or 0)

    def sweep(self, overdue_after: float) -> tuple[list[Step], list[Step]]:
        """The steps whose lease ran out, now waiting again; and those that have waited long for a worker."""
        expired, overdue = self._run(scripts.SWEEP, "", overdue_after)
        return list(_steps(expired)), list(_steps(overdue))

    def _run(self, script: str, *arguments: str | bytes | float) -> Any:
        if script not in self._scripts:
            self._scripts[script] = self.redis.register_script(script)
        return self._scripts[script](args=arguments)


def _key(job: str, part: str = "") -> str:
    return f"{PREFIX}job:{job}{part and ':'}{part}"


def _steps(members: list[bytes]) -> Iterator[Step]:
    return (Step(*member.decode().split("/")) for member in members)
