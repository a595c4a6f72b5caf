"""Carry out one step of a job, with the same plan and functions as `escompte run`."""

import logging
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import lru_cache

import msgpack
import redis
from celery import Celery

from escompte import codec
from escompte.plan.assembly import assemble
from escompte.plan.options import Options
from escompte.plan.plan import Plan
from escompte.plan.tasks import Input, execute
from escompte.study.loading import read_study
from escompte.study.source import from_zip
from gpu_kernels import choice
from worker import queues
from worker.store import LEASE_SECONDS, Job, JobStore, Step

log = logging.getLogger(__name__)


class Runner:
    """One for each pool process. It keeps the last plan and inputs, since the next step is likely to need them."""

    def __init__(self, store: JobStore, app: Celery) -> None:
        self._store = store
        self._app = app
        self._plan = lru_cache(maxsize=1)(self._make_plan)
        self._input = lru_cache(maxsize=8)(self._fetch_input)

    def run(self, step: Step) -> None:
        """If Redis is out of reach, the step's lease runs out and a sweeper sends it again."""
        job = self._store.claim(step, choice.backend().name) and self._store.job(step.job)
        if not job:
            return
        try:
            with self._lease(step):
                following = self._advance(job, step) if step.is_planning else self._compute(job, step)
        except (redis.ConnectionError, redis.TimeoutError):
            raise
        except Exception as error:
            # The same inputs would fail in the same way, so the job ends here, with the cause.
            log.exception("job %s: step %s failed", step.job, step.name)
            self._store.fail(step, f"{type(error).__name__}: {error}")
            return
        queues.send(self._app, following, job.backend)

    def _compute(self, job: Job, step: Step) -> list[Step]:
        task = self._store.task(step)
        output = execute(task, {digest: self._input(digest) for digest in task.inputs}, choice.backend(job.backend))
        return self._store.deliver(step, output, task.cell_years)

    def _advance(self, job: Job, step: Step) -> list[Step]:
        """Open the first stage that lacks an output; with none left, write the result."""
        plan, outputs = self._plan(job.study, job.options), self._store.outputs(job.id)
        for stage in plan.stages(outputs):
            missing = [task for task in stage if task.id not in outputs]
            if missing:
                for digest in {digest for task in missing for digest in task.inputs}:
                    if not self._store.holds(job.id, digest):
                        self._store.hold(job.id, digest, codec.encode(plan.inputs[digest]))
                return self._store.open_stage(step, missing, plan.size().cell_years)
        seconds = self._store.now() - (job.started or job.created)
        valuation = assemble(plan, outputs, choice.backend(job.backend), seconds)
        self._store.complete(step, msgpack.packb(valuation.model_dump(mode="json")))
        return []

    def _make_plan(self, study: str, options: Options) -> Plan:
        return Plan(read_study(from_zip(self._store.input(study))), options)

    def _fetch_input(self, digest: str) -> Input:
        return codec.decode(Input, self._store.input(digest))

    @contextmanager
    def _lease(self, step: Step) -> Iterator[None]:
        done = threading.Event()

        def beat() -> None:
            while not done.wait(LEASE_SECONDS / 4):
                with suppress(redis.RedisError):
                    self._store.renew(step)

        threading.Thread(target=beat, daemon=True).start()
        try:
            yield
        finally:
            done.set()
