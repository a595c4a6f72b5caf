"""What the routes share."""

from dataclasses import dataclass

from celery import Celery
from flask import current_app

from worker.store import JobStore


@dataclass(frozen=True)
class Service:
    store: JobStore
    queue: Celery


def service() -> Service:
    found: Service = current_app.extensions["escompte"]
    return found
