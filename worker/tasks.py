"""The Celery app that a worker runs. Pool processes are spawned, and learn who they are from the environment."""

import logging
import os
import signal
from functools import cache

from celery import signals
from celery.utils.log import current_process_index
from pydantic import TypeAdapter

from worker import hardware, logs, queues, roster
from worker.database import FOREVER, Database
from worker.release import release
from worker.runner import Runner

IDENTITY = "ESCOMPTE_WORKER"

app = queues.celery_app(os.environ["ESCOMPTE_REDIS"])
app.conf.imports = (__name__,)
log = logging.getLogger(__name__)


@signals.setup_logging.connect
def _set_up_logs(**_: object) -> None:
    logs.set_up()


@signals.worker_process_init.connect
def _warm_up(**_: object) -> None:
    _runner()


@cache
def _runner() -> Runner:
    me = TypeAdapter(roster.Worker).validate_json(os.environ[IDENTITY])
    if me.version != release():
        log.error("Escompte was changed under this worker, which stops. Start it again.")
        os.kill(os.getppid(), signal.SIGTERM)
        signal.pause()
    if me.backend == "cuda":
        hardware.take_gpu(current_process_index(base=0))
    # An output that took minutes to compute is worth waiting out an outage for.
    return Runner(Database(os.environ["ESCOMPTE_REDIS"], retries=FOREVER), app, me)


@app.task(name=queues.TASK_NAME)
def turn() -> None:
    _runner().take_turn()
