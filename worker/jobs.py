"""Jobs in the store: what was asked, by whom, and how it stands."""

import uuid
from dataclasses import dataclass
from typing import Literal, NamedTuple, cast, get_args

from escompte import codec
from escompte.plan.options import Options
from worker import blobs
from worker.database import Database, key
from worker.release import release

State = Literal["queued", "running", "done", "failed", "cancelled"]
Priority = Literal["high", "normal", "low"]

IDEMPOTENCY_SECONDS = 24 * 3600
_SIZE_CLASSES = 128


class KeyReusedError(Exception):
    """An idempotency key came again with another request."""


class TooManyJobsError(Exception):
    """The caller has as many live jobs as are allowed."""


class StoreFullError(Exception):
    """Redis has no room for another job."""


@dataclass(frozen=True)
class Request:
    """Who asks for what, before the study is read."""

    caller: str
    options: Options
    priority: Priority = "normal"
    idempotency_key: str | None = None
    body_digest: str = ""

    @property
    def digest(self) -> str:
        return codec.digest(f"{self.body_digest} {self.priority} ".encode() + codec.encode(self.options))


@dataclass(frozen=True)
class Submission:
    """A study that was found sound."""

    name: str
    archive: bytes  # the study's own files
    size: int  # in proportion to the work, roughly


@dataclass(frozen=True)
class Job:
    id: str
    caller: str
    name: str
    state: State
    priority: Priority
    release: str
    study: str  # the digest of its zip
    options: Options
    backend: str  # auto until a worker starts it; then the one that all its tasks use
    progress: float
    error: str | None
    created: float
    started: float | None
    finished: float | None
    expires: float | None

    @property
    def is_live(self) -> bool:
        return self.finished is None


class Page(NamedTuple):
    jobs: list[Job]
    total: int
    following: int | None  # the `before` of the next page


class LiveJob(NamedTuple):
    id: str
    state: str
    release: str
    backend: str
    open_steps: int


class Jobs:
    def __init__(self, database: Database) -> None:
        self._database = database

    def earlier(self, request: Request) -> str | None:
        """The job that the request's idempotency key already names."""
        if request.idempotency_key is None:
            return None
        found = self._database.call("earlier", request.caller, codec.digest(request.idempotency_key.encode()))
        return found and _same_request(request, *found)

    def admit(self, caller: str, size: int, most_live: int) -> None:
        if self._database.redis.scard(key("caller", caller, "live")) >= most_live:
            raise TooManyJobsError
        if not self._database.make_room(size):
            raise StoreFullError

    def create(self, request: Request, study: Submission, *, most_live: int, keep_seconds: int) -> str:
        """Returns the id of the job: an earlier one, if the idempotency key names it."""
        job, digest = uuid.uuid4().hex, codec.digest(study.archive)
        # Within a caller's jobs: by priority, then the smaller first, then by arrival.
        urgency = get_args(Priority).index(request.priority) * _SIZE_CLASSES + study.size.bit_length()
        fields: dict[str, str | bytes | int] = {
            "name": study.name,
            "priority": request.priority,
            "release": release(),
            "options": codec.encode(request.options),
            "backend": request.options.backend,
            "asked_backend": request.options.backend,
            "keep": keep_seconds,
        }
        idempotency = codec.digest((request.idempotency_key or job).encode())
        arguments = (job, request.caller, idempotency, request.digest, IDEMPOTENCY_SECONDS, most_live)
        arguments_of_study = (digest, blobs.parts(study.archive), urgency)
        pairs = [part for pair in fields.items() for part in pair]
        while (made := self._database.call("create", *arguments, *arguments_of_study, *pairs)) == b"no study":
            blobs.put(self._database, digest, study.archive)
        if made == b"too many":
            raise TooManyJobsError
        return _same_request(request, *made)

    def find(self, job: str) -> Job | None:
        fields = self._database.redis.hgetall(key("job", job))
        return _job(job, fields) if fields else None

    def page(self, caller: str, before: int | None, limit: int) -> Page:
        """The newest first. Jobs that arrive meanwhile do not shift the later pages."""
        total, found = self._database.call("page", caller, before or "+inf", limit + 1)
        ids, arrivals = found[::2], found[1::2]
        jobs = [job for job in (self.find(job.decode()) for job in ids[:limit]) if job]
        return Page(jobs, total, int(arrivals[limit - 1]) if len(ids) > limit else None)

    def live(self) -> list[LiveJob]:
        found = self._database.call("survey")
        return [LiveJob(i.decode(), s.decode(), r.decode(), b.decode(), steps) for i, s, r, b, steps in found]

    def result(self, job: str) -> bytes | None:
        result: bytes | None = self._database.redis.get(key("job", job, "result"))
        return result

    def cancel(self, job: str) -> None:
        """Does nothing to a job that has finished."""
        self._database.call("cancel", job)

    def remove(self, job: str) -> None:
        """Does nothing to a live job."""
        self._database.call("remove", job)

    def restart(self, job: str) -> bool:
        """Begin a live job of another release afresh, under this one."""
        return bool(self._database.call("restart", job, release()))


def _same_request(request: Request, job: bytes, made_by: bytes) -> str:
    if made_by.decode() != request.digest:
        raise KeyReusedError
    return job.decode()


def _job(job: str, stored: dict[bytes, bytes]) -> Job:
    fields = {name.decode(): value.decode() for name, value in stored.items() if name != b"options"}
    share = float(fields.get("work_done", 0)) / max(float(fields.get("work", 1)), 1)

    def time(name: str) -> float | None:
        return float(fields[name]) if name in fields else None

    return Job(
        id=job,
        caller=fields["caller"],
        name=fields["name"],
        state=cast(State, fields["state"]),
        priority=cast(Priority, fields["priority"]),
        release=fields["release"],
        study=fields["study"],
        options=codec.decode(Options, stored[b"options"]),
        backend=fields["backend"],
        progress=1.0 if fields["state"] == "done" else min(share, 0.99),
        error=fields.get("error"),
        created=float(fields["created"]),
        started=time("started"),
        finished=time("finished"),
        expires=time("expires"),
    )
