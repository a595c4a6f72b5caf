"""Send studies to a service, and fetch their results."""

import http.client
import json
import time
import urllib.error
import urllib.parse
import urllib.request
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import msgpack

from escompte.errors import Fault, ServiceError, StudyError, UsageError, printable
from escompte.result import Result
from escompte.study.model import Study
from escompte.study.source import to_zip

_TIMEOUT_SECONDS = 600
_POLL_SECONDS = 0.2


class Client:
    """A service at `url`, such as `http://127.0.0.1:8000`."""

    def __init__(self, url: str) -> None:
        try:
            parts = urllib.parse.urlsplit(url)
            valid = parts.scheme in ("http", "https") and bool(parts.hostname) and parts.port != 0
        except ValueError:
            valid = False
        if not valid:
            raise UsageError(f"{url!r} is not a service's address. Write it as http://127.0.0.1:8000.")
        self.url = url.rstrip("/")
        # A company's proxy cannot reach this machine's own loopback.
        proxies: dict[str, str] | None = {} if parts.hostname in ("127.0.0.1", "localhost") else None
        self._opener = urllib.request.build_opener(urllib.request.ProxyHandler(proxies))

    def submit(
        self, study: Study, *, scenarios: int | None = None, backend: str = "auto", only: str | None = None
    ) -> "Job":
        """Queue a study from `escompte.load`. The options are those of `escompte.run`."""
        if not isinstance(study, Study):
            raise UsageError("submit takes a study. Write client.submit(escompte.load(path)).")
        options = {"scenarios": scenarios, "backend": backend, "only": only}
        query = urllib.parse.urlencode({name: value for name, value in options.items() if value is not None})
        return Job(self, self._call("POST", f"/v1/jobs?{query}", to_zip(study.main_file, study.files))["id"])

    def job(self, job_id: str) -> "Job":
        """A job that was submitted earlier."""
        return Job(self, job_id)

    def workers(self) -> list[dict[str, Any]]:
        """The workers that are alive, each with its back end and device."""
        return list(self._call("GET", "/v1/workers")["workers"])

    def _call(self, method: str, path: str, archive: bytes | None = None) -> Any:
        headers = {"Accept": "application/msgpack, application/json;q=0.9"}
        headers |= {} if archive is None else {"Content-Type": "application/zip"}
        request = urllib.request.Request(self.url + path, archive, headers, method=method)
        try:
            with self._opener.open(request, timeout=_TIMEOUT_SECONDS) as response:
                body = response.read()
                packed = response.headers.get_content_type() == "application/msgpack"
                return msgpack.unpackb(body) if packed else json.loads(body or "null")
        except urllib.error.HTTPError as error:
            raise self._refusal(error) from None
        except (OSError, http.client.HTTPException) as error:
            reason = getattr(error, "reason", error)
            raise ServiceError(f"Cannot reach {self.url}: {reason}. Is `escompte serve` running there?") from None
        except ValueError:
            raise ServiceError(f"{self.url} does not answer as an Escompte service. Check the address.") from None

    def _refusal(self, error: urllib.error.HTTPError) -> Exception:
        if error.headers.get_content_type() != "application/problem+json":
            return ServiceError(f"{self.url} answered {error.code}, and not as an Escompte service. Check the address.")
        problem = json.load(error)
        if "faults" in problem:
            return StudyError(Fault(**fault) for fault in problem["faults"])
        return (UsageError if error.code in (413, 422) else ServiceError)(printable(problem.get("detail", "")))


@dataclass(frozen=True)
class Job:
    """A study on a service."""

    client: Client
    id: str

    def status(self) -> dict[str, Any]:
        """Its `state` (queued, running, done, failed or cancelled), its `progress` from 0 to 1, and its `error`."""
        return dict(self.client._call("GET", self._path))

    def result(self, *, timeout: float | None = None, progress: Callable[[float], None] | None = None) -> Result:
        """Wait for the job. Raises `ServiceError` if it fails, and `TimeoutError` after `timeout` seconds."""
        started = time.monotonic()
        while True:
            status = self.status()
            if progress:
                progress(status["progress"])
            if status["state"] == "done":
                return Result.model_validate(self.client._call("GET", f"{self._path}/result"))
            if status["state"] == "cancelled":
                raise ServiceError(f"Job {self.id} was cancelled.")
            if status["state"] == "failed":
                raise ServiceError(f"Job {self.id} failed: {printable(status['error'])}")
            if timeout is not None and time.monotonic() - started > timeout:
                raise TimeoutError(f"Job {self.id} is still {status['state']} after {timeout:g} seconds.")
            time.sleep(_POLL_SECONDS)

    def delete(self) -> None:
        """Cancel the job if it is live; remove it, with its result, if it has finished."""
        self.client._call("DELETE", self._path)

    @property
    def _path(self) -> str:
        return f"/v1/jobs/{urllib.parse.quote(self.id, safe='')}"
