"""What a pool process does: carry out steps, with the same plan and functions as `escompte run`."""

import logging
import os
import time
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache

import msgpack
import redis
from celery import Celery
from kombu.exceptions import KombuError

from escompte import codec
from escompte.plan.options import Options
from escompte.plan.programme import Programme
from escompte.plan.tasks import Input, Task, execute
from escompte.study.loading import read_study
from escompte.study.source import from_zip
from gpu_kernels import choice
from worker import blobs, queues, roster
from worker.database import Database
from worker.jobs import Jobs
from worker.schedule import Schedule, Step, owner_name

log = logging.getLogger(__name__)


class Runner:
    """One for each pool process. It keeps the last plan and inputs, since the next step is likely to need them."""

    def __init__(self, database: Database, app: Celery, worker: roster.Worker) -> None:
        self._database = database
        self._app = app
        self._worker = worker
        self._schedule = Schedule(database)
        self._plan = lru_cache(maxsize=1)(self._make_plan)
        self._input = lru_cache(maxsize=8)(self._fetch_input)

    def take_turn(self) -> None:
        """Work until no step is waiting. It must not end while it holds one, which its worker would renew for ever."""
        while True:
            try:
                if step := self._claim():
                    self._run(step)
                elif self._database.is_full():
                    time.sleep(1)  # A full Redis takes no message, so nothing could wake this process again.
                else:
                    return
            except redis.RedisError as error:
                log.warning("Redis failed", extra={"cause": str(error)})
                time.sleep(1)

    def _claim(self) -> Step | None:
        me = self._worker
        takes_auto = me in roster.serving([me, *roster.alive(self._database)], me.version, "auto")
        backends = (*me.backends, "auto") if takes_auto else me.backends
        return self._schedule.claim(owner_name(me.name, os.getpid()), me.backend, backends)

    def _run(self, step: Step) -> None:
        log.debug("step started", extra={"job": step.job, "step": step.name})
        try:
            if step.task is None:
                self._advance(step)
            else:
                self._compute(step, codec.decode(Task, step.task))
        except redis.RedisError:
            raise
        except blobs.BlobGoneError as error:
            self._schedule.hand_back(step.owner, step.name, f"{error}. Submit the study again.")
        except MemoryError:
            self._schedule.hand_back(step.owner, step.name, "its process ran out of memory. Give the workers more.")
        except Exception as error:  # noqa: BLE001 - the same inputs would fail alike, so the job ends with the cause.
            self._schedule.fail(step, error)

    def _compute(self, step: Step, task: Task) -> None:
        inputs = {digest: self._input(digest) for digest in task.inputs}
        self._schedule.deliver(step, execute(task, inputs, choice.backend(step.backend)))

    def _advance(self, step: Step) -> None:
        """Open the first stage that lacks an output; with none left, write the result."""
        job = Jobs(self._database).find(step.job)
        if job is None:
            raise blobs.BlobGoneError("its job is no longer in Redis")
        plan = self._plan(job.study, replace(job.options, backend=step.backend))
        outputs = self._schedule.outputs(job.id)
        for stage in plan.stages(outputs):
            if missing := [task for task in stage if task.id not in outputs]:
                for digest in {digest for task in missing for digest in task.inputs}:
                    if not blobs.is_held(self._database, job.id, digest):
                        blobs.hold(self._database, job.id, digest, codec.encode(plan.inputs[digest]))
                self._schedule.open_stage(step, missing, plan.size().cell_years)
                with suppress(KombuError, redis.RedisError):  # The sweepers wake them too, a moment later.
                    queues.wake(self._database, self._app)
                return
        seconds = self._database.now() - (job.started or job.created)
        valuation = plan.result(outputs, choice.backend(step.backend), seconds)
        self._schedule.complete(step, msgpack.packb(valuation.model_dump(mode="json")))
        self._plan.cache_clear()

    def _make_plan(self, study: str, options: Options) -> Programme:
        return Programme(read_study(from_zip(blobs.get(self._database, study))), options)

    def _fetch_input(self, digest: str) -> Input:
        return codec.decode(Input, blobs.get(self._database, digest))
