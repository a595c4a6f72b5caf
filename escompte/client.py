"""Send studies to a service, and fetch their results."""

import os
import time
import urllib.parse
import uuid
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import asdict, dataclass
from typing import TYPE_CHECKING, Any

from escompte.errors import ServiceError, UsageError, printable
from escompte.transport import NotFoundError, Transport

if TYPE_CHECKING:
    from escompte.result import Result
    from escompte.study.study import Study

_POLL_SECONDS = 0.2


class Client:
    """A service at `url`, such as `http://127.0.0.1:8000`.

    `token` is `ESCOMPTE_TOKEN` by default. A call is repeated for up to `patience` seconds while the service is away.
    """

    def __init__(self, url: str, *, token: str | None = None, patience: float = 600) -> None:
        self._transport = Transport(url, (token or os.environ.get("ESCOMPTE_TOKEN", "")).strip(), patience)
        self.url = self._transport.url

    def submit(
        self,
        study: "Study",
        *,
        scenarios: int | None = None,
        backend: str = "auto",
        only: str | None = None,
        compress: bool = True,
        regime: int | str | None = None,
        priority: str = "normal",
        idempotency_key: str | None = None,
    ) -> "Job":
        """Queue a study from `escompte.load`. The first options are those of `escompte.run`.

        `priority` is high, normal or low, among your own jobs. For a day, the same `idempotency_key` gives the same
        job; with none, the call makes up its own, so that its retries never make two.
        """
        from escompte.plan.options import Options
        from escompte.study.source import to_zip
        from escompte.study.study import Study

        if not isinstance(study, Study):
            raise UsageError("submit takes a study. Write client.submit(escompte.load(path)).")
        options = asdict(Options(scenarios, backend, only, compress, None if regime is None else str(regime))) | {
            "priority": priority
        }
        query = urllib.parse.urlencode({name: value for name, value in options.items() if value is not None})
        archive = to_zip(study.main_file, study.files)
        # Asked first, because a refusal in the middle of an upload looks like a broken connection.
        most = self._transport.call("GET", "/v1/limits")["max_upload_bytes"]
        if len(archive) > most:
            raise UsageError(f"The study zips to {len(archive):,} bytes; the service's limit is {most:,}. Split it.")
        key = urllib.parse.quote(idempotency_key or uuid.uuid4().hex)
        headers = {"Content-Type": "application/zip", "Idempotency-Key": key}
        return Job(self, self._transport.call("POST", f"/v1/jobs?{query}", archive, headers)["id"])

    def job(self, job_id: str) -> "Job":
        """A job that was submitted earlier."""
        return Job(self, job_id)

    def jobs(self) -> Iterator[dict[str, Any]]:
        """The status of each of your jobs, the newest first."""
        path = "/v1/jobs?limit=200"
        while path:
            page = self._transport.call("GET", path)
            yield from page["jobs"]
            path = page["next"]

    def workers(self) -> list[dict[str, Any]]:
        """The workers that are alive, each with its back end and device."""
        return list(self._transport.call("GET", "/v1/workers")["workers"])


@dataclass(frozen=True)
class Job:
    """A study on a service."""

    client: Client
    id: str

    def status(self) -> dict[str, Any]:
        """Its `state` (queued, running, done, failed or cancelled), its `progress` from 0 to 1, and its `error`."""
        return dict(self._call("GET"))

    def result(self, *, timeout: float | None = None, progress: Callable[[float], None] | None = None) -> "Result":
        """Wait for the job. Raises `ServiceError` if it fails, and `TimeoutError` after `timeout` seconds."""
        from escompte.reports.stored import from_tree
        from escompte.result import Result

        started = time.monotonic()
        while True:
            status = self.status()
            if progress:
                progress(status["progress"])
            if status["state"] == "done":
                return from_tree(Result, self._call("GET", "/result"))
            if status["state"] == "cancelled":
                raise ServiceError(f"Job {self.id} was cancelled.")
            if status["state"] == "failed":
                raise ServiceError(f"Job {self.id} failed: {printable(status['error'])}")
            if timeout is not None and time.monotonic() - started > timeout:
                message = f"Job {self.id} is still {status['state']} after {timeout:g} seconds."
                raise TimeoutError(f"{message} {printable(status['obstacle'] or '')}".strip())
            time.sleep(_POLL_SECONDS)

    def cancel(self) -> dict[str, Any]:
        """Stop the job if it is live; a finished one keeps its result. Returns its status."""
        return dict(self._call("POST", "/cancel"))

    def delete(self) -> None:
        """Cancel the job if it is live, and remove it with its result."""
        self.cancel()
        with suppress(NotFoundError):  # The first of two attempts removed it.
            self._call("DELETE")

    def _call(self, method: str, part: str = "") -> Any:
        return self.client._transport.call(method, f"/v1/jobs/{urllib.parse.quote(self.id, safe='')}{part}")
