"""What the routes take and give. The OpenAPI description is made from these."""

from collections.abc import Sequence
from datetime import UTC, datetime
from typing import Literal

from pydantic import BaseModel, ConfigDict, Field

from escompte.errors import Fault
from escompte.plan.options import Options
from escompte.study.schema import MOST_SCENARIOS
from worker import roster
from worker.jobs import Job, Priority, State

BYTES = {"schema": {"type": "string", "format": "binary"}}


class SubmitQuery(BaseModel):
    """Beside `priority`, each field is that of `Options` with the same name."""

    model_config = ConfigDict(extra="forbid")

    scenarios: int | None = Field(None, ge=0, le=MOST_SCENARIOS, description="Replaces the study's count.")
    backend: Literal["auto", "cuda", "cpu", "numpy"] = "auto"
    only: Literal["valuation"] | None = Field(None, description="The best estimate, with no shocks.")
    compress: bool = Field(True, description="False projects every row as a point of its own.")
    regime: Literal["2016", "2027", "both"] | None = Field(None, description="Replaces the study's, or compares both.")
    priority: Priority = Field("normal", description="Among the caller's own jobs.")

    def options(self) -> Options:
        return Options(**self.model_dump(exclude={"priority"}))


class SubmitHeaders(BaseModel):
    idempotency_key: str | None = Field(
        None, alias="Idempotency-Key", min_length=1, max_length=255, description="Sent again, it gives the same job."
    )


class PageQuery(BaseModel):
    model_config = ConfigDict(extra="forbid")

    limit: int = Field(50, ge=1, le=500)
    before: int | None = Field(None, ge=1, le=2**40, description="As in the `next` of the page before.")


class JobPath(BaseModel):
    id: str


class JobsPath(JobPath):
    other: str


class ExamplePath(BaseModel):
    name: str


class LanguageQuery(BaseModel):
    model_config = ConfigDict(extra="forbid")

    language: Literal["en", "fr"] = "en"


class Examples(BaseModel):
    examples: list[str]


class JobStatus(BaseModel):
    id: str
    name: str
    state: State
    progress: float = Field(ge=0, le=1)
    error: str | None
    obstacle: str | None = Field(description="Why no worker can take this live job, if none can.")
    priority: Priority
    backend: str
    version: str
    created: datetime
    started: datetime | None
    finished: datetime | None
    expires: datetime | None = Field(description="When this finished job and its result will be removed.")

    @classmethod
    def of(cls, job: Job, workers: Sequence[roster.Worker]) -> "JobStatus":
        def when(time: float | None) -> datetime | None:
            return None if time is None else datetime.fromtimestamp(time, UTC)

        return cls(
            id=job.id,
            name=job.name,
            state=job.state,
            progress=job.progress,
            error=job.error,
            obstacle=roster.obstacle(workers, job.release, job.backend) if job.is_live else None,
            priority=job.priority,
            backend=job.backend,
            version=job.release,
            created=datetime.fromtimestamp(job.created, UTC),
            started=when(job.started),
            finished=when(job.finished),
            expires=when(job.expires),
        )


class JobPage(BaseModel):
    jobs: list[JobStatus]
    total: int
    next: str | None


class Workers(BaseModel):
    workers: list[roster.Worker]


class Health(BaseModel):
    status: Literal["ok"] = "ok"
    version: str


class Problem(BaseModel):
    """RFC 9457."""

    type: str
    title: str
    status: int
    detail: str
    faults: list[Fault] | None = Field(None, description="What is wrong in a study that was refused.")
