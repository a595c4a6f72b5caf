"""The Celery app that a worker runs. Pool processes are spawned, and find Redis in `ESCOMPTE_REDIS`."""

import os
from functools import cache

from worker import queues
from worker.steps import Runner
from worker.store import JobStore, Step

URL = os.environ["ESCOMPTE_REDIS"]

app = queues.celery_app(URL)
app.conf.imports = (__name__,)


@cache
def _runner() -> Runner:
    # A finished task is worth waiting out a short outage for.
    return Runner(JobStore(URL, retries=30), app)


@app.task(name=queues.TASK_NAME)
def step(job: str, name: str) -> None:
    _runner().run(Step(job, name))
