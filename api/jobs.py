"""The job routes. A caller sees only their own jobs."""

import io
import logging
import re
from typing import Any

import msgpack
from flask import Response, abort, g, jsonify, request, send_file, url_for
from flask_openapi.blueprint import APIBlueprint

from api import submitting
from api.models import (
    BYTES,
    JobPage,
    JobPath,
    JobsPath,
    JobStatus,
    LanguageQuery,
    PageQuery,
    SubmitHeaders,
    SubmitQuery,
)
from api.problems import described
from api.reading import WORKBOOKS
from api.service import caller, service
from escompte.figures import Valuation
from escompte.reports import diff_page, stored
from escompte.reports.blocks import Page
from escompte.reports.page import as_html, content_policy
from escompte.reports.report import report
from escompte.reports.workbook import workbook
from worker import roster
from worker.jobs import Job

_WORKBOOK = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
_HTML = {"content": {"text/html": {"schema": {"type": "string"}}}}
_EXAMPLE = {
    "format": 1,
    "valuation_date": "2025-12-31",
    "economy": {"curve": 0.02, "scenarios": 0},
    "entities": {"vie": {"funds": {"general": {"policies": [{"euro": 1000}], "mortality": 0.01}}}},
}
_STUDY = {
    "description": "A zip of the study's folder, its workbook, or a study whose tables are inline.",
    "required": True,
    "content": {
        "application/json": {"schema": {"type": "object"}, "example": _EXAMPLE},
        "application/zip": BYTES,
        "application/msgpack": BYTES,
        **dict.fromkeys(WORKBOOKS, BYTES),
    },
}

routes = APIBlueprint(
    "jobs",
    __name__,
    url_prefix="/v1",
    abp_tags=[{"name": "jobs"}],
    abp_security=[{"token": []}],
    abp_responses=described(400, 401, 403, 422, 503),
)
log = logging.getLogger(__name__)


@routes.post("/jobs", request_body=_STUDY, responses={202: JobStatus, **described(413, 415, 429, 507)})
def submit(query: SubmitQuery, header: SubmitHeaders) -> tuple[Any, int, dict[str, str]]:
    """Check a study and queue it."""
    job = submitting.submit(query, header.idempotency_key)
    return _status(job), 202, {"Location": url_for(".status", id=job)}


@routes.get("/jobs", responses={200: JobPage})
def page(query: PageQuery) -> Any:
    """List your jobs, the newest first."""
    found, workers = service().jobs.page(caller(), query.before, query.limit), roster.alive(service().database)
    following = url_for(".page", before=found.following, limit=query.limit) if found.following else None
    jobs = [JobStatus.of(job, workers) for job in found.jobs]
    return JobPage(jobs=jobs, total=found.total, next=following).model_dump(mode="json")


@routes.get("/jobs/<id>", responses={200: JobStatus, **described(404)})
def status(path: JobPath) -> Any:
    """Tell how a job stands."""
    return _status(path.id)


@routes.get("/jobs/<id>/result", responses={200: Valuation, **described(404, 409)})
def result(path: JobPath) -> Response:
    """Give the result as JSON, or as msgpack if Accept asks for it."""
    packed = _result(path.id)
    wanted = request.accept_mimetypes.best_match(["application/json", *submitting.MSGPACK])
    response = Response(packed, mimetype=wanted) if wanted in submitting.MSGPACK else jsonify(msgpack.unpackb(packed))
    response.vary.add("Accept")
    return response


@routes.get("/jobs/<id>/result.xlsx", responses={200: {"content": {_WORKBOOK: BYTES}}, **described(404, 409)})
def result_workbook(path: JobPath, query: LanguageQuery) -> Response:
    """Give the result as a workbook."""
    content = workbook(_valuation(path.id), query.language)
    return send_file(io.BytesIO(content), mimetype=_WORKBOOK, as_attachment=True, download_name="result.xlsx")


@routes.get("/jobs/<id>/report.html", responses={200: _HTML, **described(404, 409)})
def result_report(path: JobPath, query: LanguageQuery) -> Response:
    """Give the report, as one file."""
    return _page(report(_valuation(path.id), query.language), "report.html")


@routes.get("/jobs/<id>/diff/<other>", responses={200: _HTML, **described(404, 409)})
def result_diff(path: JobsPath, query: LanguageQuery) -> Response:
    """Show what changed from this job to the other, in the inputs and in the figures."""
    _find(path.other)
    found = diff_page.diff_page(_valuation(path.id), _valuation(path.other), query.language, diff_page.MOST_ROWS)
    return _page(found, "diff.html")


@routes.post("/jobs/<id>/cancel", responses={200: JobStatus, **described(404)})
def cancel(path: JobPath) -> Any:
    """Cancel a live job, and leave a finished one as it is."""
    _cancel(_find(path.id))
    return _status(path.id)


@routes.delete("/jobs/<id>", responses={200: JobStatus, 204: None, **described(404)})
def delete(path: JobPath) -> Any:
    """Cancel a live job, or remove a finished one."""
    job = _find(path.id)
    if job.is_live:
        _cancel(job)
        return _status(job.id)
    service().jobs.remove(job.id)
    log.info("job removed", extra={"job": job.id, "caller": job.caller})
    return Response(status=204)


def _find(job: str) -> Job:
    found = service().jobs.find(job) if re.fullmatch(r"[0-9a-f]{32}", job) else None
    if found is None or found.caller != caller():
        abort(404, "You have no such job: it may have expired. `escompte jobs` and GET /v1/jobs list yours.")
    g.job = found.id
    return found


def _status(job: str) -> dict[str, Any]:
    return JobStatus.of(_find(job), roster.alive(service().database)).model_dump(mode="json")


def _result(job: str) -> bytes:
    found = _find(job)
    return service().jobs.result(job) or abort(409, f"The job is {found.state}, so it has no result.")


def _valuation(job: str) -> Valuation:
    return stored.from_tree(Valuation, msgpack.unpackb(_result(job)))


def _page(content: Page, name: str) -> Response:
    """No header carries a study's name."""
    response = send_file(io.BytesIO(as_html(content).encode()), mimetype="text/html", download_name=name)
    response.headers["Content-Security-Policy"] = content_policy()
    return response


def _cancel(job: Job) -> None:
    if job.is_live:
        service().jobs.cancel(job.id)
        log.info("job cancelled", extra={"job": job.id, "caller": job.caller})
