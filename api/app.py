"""The Flask app."""

import logging
import time

from flask import Flask, Response, g, request
from flask_openapi.openapi import OpenAPI

from api import description, examples, jobs, metrics, operations, page, problems
from api.access import Access
from api.limits import Limits
from api.models import Problem
from api.reading import Reader
from api.service import Service, service
from escompte.version import VERSION
from worker.database import Database
from worker.queues import celery_app

# Any other route needs a token, if the service has tokens.
_OPEN_BLUEPRINTS = ("probes", "description", "swagger", "page")

log = logging.getLogger(__name__)


def create_app(redis_url: str, access: Access, limits: Limits) -> Flask:
    app = OpenAPI(
        __name__,
        info={"title": "Escompte", "version": VERSION, "description": "Valuation jobs for life insurers."},
        security_schemes={"token": {"type": "http", "scheme": "bearer"}},
        validation_error_model=Problem,
        validation_error_callback=problems.bad_parameters,
        doc_ui=False,
        static_folder=None,
    )
    app.openapi_version = "3.1.0"
    app.url_map.merge_slashes = False
    app.json.sort_keys = False  # type: ignore[attr-defined]
    app.extensions["escompte"] = Service(Database(redis_url), celery_app(redis_url), access, limits, Reader(limits))
    for routes in (jobs.routes, examples.routes, operations.routes, operations.probes):
        app.register_api(routes)
    description.register(app)
    app.register_blueprint(page.routes)
    problems.register(app)
    app.before_request(_admit)
    app.after_request(_account)
    return app


def _admit() -> None:
    g.started = time.perf_counter()
    service().access.check_origin(request)
    if request.url_rule and request.blueprint not in _OPEN_BLUEPRINTS:
        g.caller = service().access.caller(request)


def _account(response: Response) -> Response:
    """Only the route's pattern is noted: the address and headers are the caller's text, and may hold a secret."""
    method, route = (request.method, request.url_rule.rule) if request.url_rule else ("other", "other")
    seconds, status = time.perf_counter() - g.started, response.status_code
    metrics.REQUESTS.labels(method, route, status).observe(seconds)
    facts = {"method": method, "route": route, "status": status, "seconds": round(seconds, 4)}
    facts |= {name: g.get(name) for name in ("caller", "job") if name in g}
    log.log(logging.INFO if status >= 400 else logging.DEBUG, "request", extra=facts)
    response.headers["X-Content-Type-Options"] = "nosniff"
    if "caller" in g:
        response.headers["Cache-Control"] = "no-store"
    return response
