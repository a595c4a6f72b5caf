"""Every error as an RFC 9457 problem document."""

from dataclasses import asdict
from typing import Any

import redis
from flask import Flask, Response, jsonify
from werkzeug.exceptions import HTTPException
from werkzeug.http import HTTP_STATUS_CODES

from escompte.errors import StudyError, UsageError


def problem(status: int, detail: str, **more: Any) -> Response:
    response = jsonify(type="about:blank", title=HTTP_STATUS_CODES[status], status=status, detail=detail, **more)
    response.status_code, response.mimetype = status, "application/problem+json"
    return response


def register(app: Flask) -> None:
    @app.errorhandler(HTTPException)
    def http(error: HTTPException) -> Response:
        response = problem(error.code or 500, error.description or "")
        response.headers.extend((name, value) for name, value in error.get_headers() if name != "Content-Type")
        return response

    @app.errorhandler(StudyError)
    def bad_study(error: StudyError) -> Response:
        return problem(422, str(error), faults=[asdict(fault) for fault in error.faults])

    @app.errorhandler(UsageError)
    def bad_option(error: UsageError) -> Response:
        return problem(422, str(error))

    @app.errorhandler(redis.RedisError)
    def no_redis(error: redis.RedisError) -> Response:
        app.logger.warning("Redis failed: %s", error)
        return problem(503, "The service cannot use its Redis. Try again shortly.")
