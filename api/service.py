"""What the routes share."""

from dataclasses import dataclass

from celery import Celery
from flask import current_app, g

from api.access import Access
from api.limits import Limits
from api.reading import Reader
from worker.database import Database
from worker.jobs import Jobs


@dataclass(frozen=True)
class Service:
    database: Database
    queue: Celery
    access: Access
    limits: Limits
    reader: Reader

    @property
    def jobs(self) -> Jobs:
        return Jobs(self.database)


def service() -> Service:
    found: Service = current_app.extensions["escompte"]
    return found


def caller() -> str:
    return str(g.caller)
