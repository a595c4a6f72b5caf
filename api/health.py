"""The probes, and the list of workers."""

from dataclasses import asdict

from flask import Blueprint, Response, jsonify

from api.service import service
from escompte.version import VERSION
from worker import roster

routes = Blueprint("health", __name__)


@routes.get("/healthz")
def alive() -> Response:
    return jsonify(status="ok", version=VERSION)


@routes.get("/readyz")
def ready() -> Response:
    """Ready to take jobs, which needs Redis but no worker."""
    service().store.redis.ping()
    return jsonify(status="ok")


@routes.get("/v1/workers")
def workers() -> Response:
    return jsonify(workers=[asdict(worker) for worker in roster.alive(service().store)])
