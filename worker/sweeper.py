"""Send again the steps that a dead worker took with it. Every worker sweeps, and any number may."""

import logging

from celery import Celery

from worker import queues
from worker.store import JobStore

MOST_ATTEMPTS = 4
OVERDUE_SECONDS = 5.0

log = logging.getLogger(__name__)


def sweep(store: JobStore, app: Celery) -> None:
    expired, overdue = store.sweep(OVERDUE_SECONDS)
    backends = {job: found.backend for job in {step.job for step in expired + overdue} if (found := store.job(job))}
    # A step that has long waited while its queue is empty had a message, which was lost.
    empty = {backend for backend in set(backends.values()) if not store.redis.llen(queues.queue_name(backend))}
    again = [step for step in overdue if backends.get(step.job) in empty]
    for step in expired:
        log.warning("job %s: the worker of step %s has gone silent", step.job, step.name)
        if store.attempts(step) < MOST_ATTEMPTS:
            again.append(step)
        else:
            store.fail(step, f"A task's process died {MOST_ATTEMPTS} times. Check the workers' logs and their memory.")
    for step in again:
        if step.job in backends:
            queues.send(app, [step], backends[step.job])
