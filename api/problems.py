"""Every error as an RFC 9457 problem document."""

import logging
from typing import Any

import redis
from flask import Flask, Response, jsonify
from pydantic import ValidationError
from werkzeug.exceptions import HTTPException
from werkzeug.http import HTTP_STATUS_CODES

from api.models import Problem, SubmitQuery
from escompte.errors import Fault, StudyError, UsageError
from escompte.study.text import quoted, suggestion

MEDIA_TYPE = "application/problem+json"
MOST_FAULTS = 10_000

log = logging.getLogger(__name__)


def problem(status: int, detail: str, faults: list[Fault] | None = None) -> Response:
    document = Problem(type="about:blank", title=HTTP_STATUS_CODES[status], status=status, detail=detail, faults=faults)
    response = jsonify(document.model_dump(mode="json", exclude=None if faults else {"faults"}))
    response.status_code, response.mimetype = status, MEDIA_TYPE
    return response


def described(*statuses: int) -> dict[Any, Any]:
    """These errors, for the OpenAPI description."""
    content = {MEDIA_TYPE: {"schema": {"$ref": "#/components/schemas/Problem"}}}
    return {status: {"description": HTTP_STATUS_CODES[status], "content": content} for status in statuses}


def bad_parameters(error: ValidationError) -> Response:
    def explain(found: Any) -> str:
        name = str(found["loc"][0])
        if found["type"] != "extra_forbidden":
            return f"{name} is {quoted(found['input'])}. {found['msg']}."
        remedy = suggestion(name, SubmitQuery.model_fields) if error.title == SubmitQuery.__name__ else "Leave it out."
        return f"There is no option {quoted(name)}. {remedy}"

    return problem(422, " ".join(map(explain, error.errors())))


def register(app: Flask) -> None:
    @app.errorhandler(HTTPException)
    def http(error: HTTPException) -> Response:
        response = problem(error.code or 500, error.description or "")
        response.headers.extend((name, value) for name, value in error.get_headers() if name != "Content-Type")
        return response

    @app.errorhandler(StudyError)
    def bad_study(error: StudyError) -> Response:
        listed, others = StudyError(error.faults[:MOST_FAULTS]), len(error.faults) - MOST_FAULTS
        return problem(422, f"{listed}\nAnd {others:,} more." if others > 0 else str(listed), list(listed.faults))

    @app.errorhandler(UsageError)
    def bad_option(error: UsageError) -> Response:
        return problem(422, str(error))

    @app.errorhandler(redis.RedisError)
    def no_redis(error: redis.RedisError) -> Response:
        log.warning("Redis failed", extra={"cause": str(error)})
        response = problem(503, "The service cannot use its Redis. Try again shortly.")
        response.headers["Retry-After"] = "1"
        return response
