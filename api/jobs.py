"""The job routes."""

import io
import re
from contextlib import suppress
from datetime import UTC, datetime
from typing import Any

import msgpack
from flask import Blueprint, Response, abort, jsonify, request, send_file, url_for
from kombu.exceptions import KombuError

from api.service import service
from escompte.errors import UsageError
from escompte.figures import Valuation
from escompte.plan.options import Options
from escompte.reports.workbook import workbook
from escompte.study import source
from escompte.study.loading import read_study
from escompte.study.text import quoted, suggestion
from worker import queues, roster
from worker.store import Job, KeyReusedError

routes = Blueprint("jobs", __name__, url_prefix="/v1/jobs")

MSGPACK = ("application/msgpack", "application/x-msgpack", "application/vnd.msgpack")
_OPTIONS = ("scenarios", "backend", "only")
_MOST_A_PAGE = 500


@routes.post("")
def submit() -> tuple[Response, int, dict[str, str]]:
    """The study is read in full first: a bad one gets all its faults, and nothing is queued."""
    options = _options()
    study = read_study(_source())
    store = service().store
    try:
        job, first = store.create(
            study.name, source.to_zip(study.main_file, study.files), options, request.headers.get("Idempotency-Key", "")
        )
    except KeyReusedError:
        abort(422, "This Idempotency-Key was used for another study or other options. Use a new key.")
    if first:
        with suppress(KombuError):  # The job is stored, so a sweeper will send what is lost here.
            queues.send(service().queue, [first], options.backend)
    return jsonify(_describe(_find(job))), 202, {"Location": url_for(".status", job=job)}


@routes.get("")
def page() -> Response:
    offset, limit = _whole_number("offset", 0, 0, 10**9), _whole_number("limit", 50, 1, _MOST_A_PAGE)
    jobs, count = service().store.page(offset, limit)
    following = url_for(".page", offset=offset + limit, limit=limit) if offset + limit < count else None
    return jsonify(jobs=[_describe(job) for job in jobs], total=count, next=following)


@routes.get("/<job>")
def status(job: str) -> Response:
    return jsonify(_describe(_find(job)))


@routes.get("/<job>/result")
def result(job: str) -> Response:
    stored = _result(job)
    wanted = request.accept_mimetypes.best_match(["application/json", *MSGPACK])
    response = Response(stored, mimetype=wanted) if wanted in MSGPACK else jsonify(msgpack.unpackb(stored))
    response.vary.add("Accept")
    return response


@routes.get("/<job>/result.xlsx")
def result_workbook(job: str) -> Response:
    content = workbook(Valuation.model_validate(msgpack.unpackb(_result(job))))
    kind = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
    return send_file(io.BytesIO(content), mimetype=kind, as_attachment=True, download_name="result.xlsx")


@routes.delete("/<job>")
def delete(job: str) -> Response:
    if service().store.delete(_find(job).id) == "cancelled":
        return jsonify(_describe(_find(job)))
    return Response(status=204)


def _source() -> source.Source:
    kind = request.mimetype
    if kind in ("application/zip", "application/x-zip-compressed"):
        return source.from_zip(request.get_data())
    if kind != "application/json" and kind not in MSGPACK:
        abort(415, "Send the study as application/zip, application/json or application/msgpack.")
    return source.from_document("study.msgpack" if kind in MSGPACK else "study.json", request.get_data())


def _options() -> Options:
    for name in request.args.keys() - set(_OPTIONS):
        raise UsageError(f"There is no option {quoted(name)}. {suggestion(name, _OPTIONS)}")
    scenarios = _whole_number("scenarios", 0, 0, 10**9) if "scenarios" in request.args else None
    options = Options(scenarios, request.args.get("backend", "auto"), request.args.get("only"))
    workers = roster.alive(service().store)
    offered = {backend for worker in workers for backend in worker.backends}
    if workers and options.backend not in {"auto", *offered}:
        raise UsageError(f"No worker has the {options.backend} back end. Choose auto, {', '.join(sorted(offered))}.")
    return options


def _whole_number(name: str, default: int, low: int, high: int) -> int:
    written = request.args.get(name, str(default))
    if not re.fullmatch(r"[0-9]{1,10}", written) or not low <= int(written) <= high:
        raise UsageError(f"{name} is {quoted(written)}. Give a whole number from {low} to {high:,}.")
    return int(written)


def _find(job: str) -> Job:
    found = service().store.job(job) if re.fullmatch(r"[0-9a-f]{32}", job) else None
    return found or abort(404, "There is no such job. GET /v1/jobs lists them.")


def _result(job: str) -> bytes:
    found = _find(job)
    return service().store.result(job) or abort(409, f"The job is {found.state}, so it has no result.")


def _describe(job: Job) -> dict[str, Any]:
    def when(time: float | None) -> str | None:
        return None if time is None else datetime.fromtimestamp(time, UTC).isoformat(timespec="milliseconds")

    return {
        "id": job.id,
        "name": job.name,
        "state": job.state,
        "progress": job.progress,
        "error": job.error,
        "backend": job.backend,
        "created": when(job.created),
        "started": when(job.started),
        "finished": when(job.finished),
    }
