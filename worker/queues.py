"""Celery's part: one queue for each back end, and messages that carry ids only."""

from collections.abc import Iterable

from celery import Celery

from worker.store import Step

TASK_NAME = "escompte.step"


def celery_app(url: str) -> Celery:
    app = Celery("escompte", broker=url)
    app.conf.update(
        task_serializer="msgpack",
        accept_content=["msgpack"],
        task_ignore_result=True,
        broker_connection_max_retries=None,
        broker_connection_retry_on_startup=True,
        # Forking after Numba's threads or CUDA have started kills the child.
        worker_pool_start_method="spawn",
        worker_proc_alive_timeout=120,
        worker_prefetch_multiplier=1,
        worker_enable_remote_control=False,
    )
    return app


def queue_name(backend: str) -> str:
    """Every worker reads the queue of `auto`, and that of each back end that it has."""
    return f"escompte.{backend}"


def send(app: Celery, steps: Iterable[Step], backend: str) -> None:
    for step in steps:
        app.send_task(TASK_NAME, args=list(step), queue=queue_name(backend))
