"""From the body of a request to a job in the store."""

import hashlib
import logging
import tempfile
from contextlib import suppress
from pathlib import Path

import redis
from flask import abort, request
from kombu.exceptions import KombuError
from werkzeug.exceptions import HTTPException, RequestEntityTooLarge

from api import reading
from api.models import SubmitQuery
from api.service import caller, service
from escompte.errors import UsageError
from worker import queues, roster
from worker.jobs import KeyReusedError, Request, StoreFullError, TooManyJobsError
from worker.release import release

MSGPACK = ("application/msgpack", "application/x-msgpack", "application/vnd.msgpack")
_FILE_NAMES = {
    "application/zip": reading.ZIP,
    "application/x-zip-compressed": reading.ZIP,
    "application/json": "study.json",
    **dict.fromkeys(MSGPACK, "study.msgpack"),
    **reading.WORKBOOKS,
}

log = logging.getLogger(__name__)


class _InsufficientStorage(HTTPException):
    code = 507
    description = "The service's Redis is full, so it takes no new job. Delete finished jobs, or raise its maxmemory."


def submit(query: SubmitQuery, idempotency_key: str | None) -> str:
    """The study is read in full first: a bad one gets all its faults, and nothing is queued."""
    if request.mimetype not in _FILE_NAMES:
        abort(415, "Send the study as application/zip, application/json, application/msgpack or a workbook.")
    with tempfile.TemporaryDirectory(prefix="escompte-") as folder:
        upload = Path(folder, _FILE_NAMES[request.mimetype])
        asked = Request(caller(), query.options(), query.priority, idempotency_key, _receive(upload))
        try:
            return service().jobs.earlier(asked) or _create(asked, upload)
        except KeyReusedError:
            abort(422, "This Idempotency-Key was used for another study or other options. Use a new key.")
        except TooManyJobsError:
            limit = service().limits.cite("max_live_jobs")
            abort(429, f"Your queued and running jobs are at {limit}. Wait for some, or cancel them.")
        except StoreFullError:
            raise _InsufficientStorage from None


def _receive(upload: Path) -> str:
    """Returns the body's digest. It goes to disk, so that an upload costs the API no memory."""
    limits, digest, size = service().limits, hashlib.sha256(), 0
    refusal = RequestEntityTooLarge(f"The upload has more bytes than {limits.cite('max_upload_bytes')}. Split it.")
    if (request.content_length or 0) > limits.max_upload_bytes:
        raise refusal
    with upload.open("wb") as file:
        while chunk := request.stream.read(2**20):
            size += len(chunk)
            if size > limits.max_upload_bytes:
                raise refusal
            digest.update(chunk)
            file.write(chunk)
    return digest.hexdigest()


def _create(asked: Request, upload: Path) -> str:
    shared, limits = service(), service().limits
    _check_backend(asked.options.backend)
    shared.jobs.admit(asked.caller, upload.stat().st_size, limits.max_live_jobs)
    study = shared.reader.read(upload, asked.options)
    job = shared.jobs.create(asked, study, most_live=limits.max_live_jobs, keep_seconds=limits.keep_seconds)
    log.info("job submitted", extra={"job": job, "caller": asked.caller})
    with suppress(KombuError, redis.RedisError):  # The job is stored, and the workers' sweepers will find it.
        queues.wake(shared.database, shared.queue)
    return job


def _check_backend(backend: str) -> None:
    workers = [worker for worker in roster.alive(service().database) if worker.version == release()]
    if workers and not roster.serving(workers, release(), backend):
        offered = sorted({backend for worker in workers for backend in worker.backends})
        raise UsageError(f"No worker has the {backend} back end. Choose auto, {', '.join(offered)}.")
