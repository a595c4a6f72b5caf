"""Recover what other workers left behind, and wake idle processes. Every worker sweeps, and any number may."""

import logging
import time

from celery import Celery

from worker import queues, roster
from worker.database import Database, key
from worker.jobs import Jobs
from worker.release import release
from worker.schedule import LEASE_SECONDS, Schedule

_REVIEW_SECONDS = 5

log = logging.getLogger(__name__)


class Sweeper:
    def __init__(self, database: Database, app: Celery) -> None:
        self._database = database
        self._app = app
        self._last_contact = self._next_review = self._calm_until = time.monotonic()
        self._refused: set[str] = set()

    def sweep(self) -> None:
        self._database.redis.ping()
        now = time.monotonic()
        if now - self._last_contact > LEASE_SECONDS / 2:
            # After an outage every worker looks dead. They get the time to show that they are not.
            self._calm_until = now + LEASE_SECONDS
        self._last_contact = now
        if now >= self._calm_until:
            Schedule(self._database).reclaim()
            if now >= self._next_review:
                self._next_review = now + _REVIEW_SECONDS
                self._review_other_releases()
                self._database.make_room()
        queues.wake(self._database, self._app)

    def _review_other_releases(self) -> None:
        """Refuse their jobs; but if this is the API's release, and their own workers are gone, start them again."""
        jobs = Jobs(self._database)
        foreign = [job for job in jobs.live() if job.release != release()]
        staffed = {worker.version for worker in roster.alive(self._database)}
        is_current = self._database.redis.get(key("release")) == release().encode()
        for job in foreign:
            facts = {"job": job.id, "job_version": job.release, "worker_version": release()}
            if is_current and job.release not in staffed:
                if jobs.restart(job.id):
                    log.warning("job restarted under this version", extra=facts)
            elif job.id not in self._refused:
                log.warning("job refused: it needs another version", extra=facts)
        self._refused = {job.id for job in foreign}
