"""Logs of the API and the workers: one JSON object a line, on standard error."""

import logging.config
import os
from typing import Any

_LEVELS = ("DEBUG", "INFO", "WARNING", "ERROR")


def configuration() -> dict[str, Any]:
    """`ESCOMPTE_LOG_LEVEL` concerns Escompte's own lines. Libraries speak from WARNING, so they quote no request."""
    level = os.environ.get("ESCOMPTE_LOG_LEVEL", "").upper()
    ours = {"level": level if level in _LEVELS else "INFO"}
    return {
        "version": 1,
        "disable_existing_loggers": False,
        "formatters": {
            "json": {
                "()": "pythonjsonlogger.json.JsonFormatter",
                "fmt": "%(levelname)s %(name)s %(process)s %(message)s",
                "rename_fields": {"levelname": "level", "name": "logger"},
                "timestamp": "time",
            }
        },
        "handlers": {"stderr": {"class": "logging.StreamHandler", "formatter": "json", "stream": "ext://sys.stderr"}},
        "root": {"level": "WARNING", "handlers": ["stderr"]},
        "loggers": {
            "api": ours,
            "worker": ours,
            # These two report each death in the pool, even one that was meant. The keeper says it, with the job.
            "celery.worker.request": {"level": "CRITICAL"},
            "multiprocessing": {"level": "CRITICAL", "handlers": ["stderr"]},
            "gunicorn.error": {"level": "WARNING", "propagate": True},
            "gunicorn.access": {"level": "ERROR"},
        },
    }


def set_up() -> None:
    logging.config.dictConfig(configuration())
    logging.captureWarnings(True)
