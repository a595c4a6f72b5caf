"""Celery's part: one queue for each back end. A message gives a pool process a turn; the store says on what.

A message carries nothing, so one that is lost, doubled or late does no harm, and the order of work is not fixed
at the time of sending.
"""

import ssl
from urllib.parse import parse_qsl, urlsplit

from celery import Celery
from celery.loaders.app import AppLoader

from gpu_kernels.choice import NAMES
from worker import roster
from worker.database import Database, password
from worker.release import release
from worker.schedule import Schedule

TASK_NAME = "escompte.turn"


class _Loader(AppLoader):
    """Celery's own looks in the current folder first, where a user may have a `worker` or an `escompte`."""

    def import_from_cwd(self, module: str, imp: object = None, package: str | None = None) -> object:
        return self.import_module(module, package)


def celery_app(url: str) -> Celery:
    app = Celery("escompte", loader=_Loader, broker=urlsplit(url)._replace(query="").geturl())
    app.conf.update(
        task_serializer="msgpack",
        accept_content=["msgpack"],
        task_ignore_result=True,
        task_publish_retry=False,
        broker_password=password(),
        broker_use_ssl=_tls(url),
        broker_connection_max_retries=None,
        broker_connection_retry_on_startup=True,
        broker_channel_error_retry=True,
        broker_transport_options={
            "ack_emulation": False,
            "socket_timeout": 5,
            "socket_connect_timeout": 3,
            "health_check_interval": 5,
        },
        # Forking after Numba's threads or CUDA have started kills the child.
        worker_pool_start_method="spawn",
        worker_proc_alive_timeout=120,
        worker_prefetch_multiplier=1,
        worker_enable_prefetch_count_reduction=False,
        worker_cancel_long_running_tasks_on_connection_loss=False,
        worker_enable_remote_control=False,
        worker_lost_wait=1,
    )
    return app


def queue_name(backend: str) -> str:
    return f"escompte.{release()}.{backend}"


def wake(database: Database, app: Celery) -> None:
    """Where steps are waiting, see that the queue has a message for each process that could take one."""
    schedule, workers = Schedule(database), roster.alive(database)
    for backend in filter(schedule.has_work, ("auto", *NAMES)):
        able = roster.serving(workers, release(), backend)
        if able:
            queue = queue_name(able[0].backend if backend == "auto" else backend)
            for _ in range(sum(worker.processes for worker in able) - database.redis.llen(queue)):
                app.send_task(TASK_NAME, queue=queue)


def _tls(url: str) -> dict[str, object] | None:
    """Left to itself, Celery would accept any certificate."""
    if urlsplit(url).scheme != "rediss":
        return None
    written = {name: value for name, value in parse_qsl(urlsplit(url).query) if name.startswith("ssl_")}
    return {**written, "ssl_cert_reqs": ssl.CERT_REQUIRED, "ssl_check_hostname": True}
