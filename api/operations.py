"""What an operator asks: the probes, the workers, the limits and the metrics."""

from typing import Any

import prometheus_client
from flask import Response
from flask_openapi.blueprint import APIBlueprint

from api import metrics
from api.limits import Limits
from api.models import Health, Workers
from api.problems import described
from api.service import service
from worker import roster
from worker.release import release

_TAGS: list[Any] = [{"name": "operations"}]

probes = APIBlueprint("probes", __name__, abp_tags=_TAGS, abp_responses=described(400, 403))
routes = APIBlueprint(
    "operations", __name__, abp_tags=_TAGS, abp_security=[{"token": []}], abp_responses=described(400, 401, 403, 503)
)


@probes.get("/healthz", responses={200: Health})
def alive() -> Any:
    """Tell that the API's process answers."""
    return Health(version=release()).model_dump()


@probes.get("/readyz", responses={200: Health, **described(503)})
def ready() -> Any:
    """Tell that the API can take jobs, which needs Redis but no worker."""
    service().database.redis.ping()
    return Health(version=release()).model_dump()


@routes.get("/v1/workers", responses={200: Workers})
def workers() -> Any:
    """List the workers that are alive."""
    return Workers(workers=roster.alive(service().database)).model_dump()


@routes.get("/v1/limits", responses={200: Limits})
def limits() -> Any:
    """Give the limits in force."""
    return service().limits.model_dump()


@routes.get("/metrics", responses={200: {"content": {"text/plain": {"schema": {"type": "string"}}}}})
def exposition() -> Response:
    """Give the metrics, in Prometheus's text format."""
    return Response(metrics.exposition(service().database), content_type=prometheus_client.CONTENT_TYPE_LATEST)
