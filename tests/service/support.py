"""Real services for tests, and ways to look inside them."""

import json
import os
import signal
import time
import urllib.error
import urllib.request
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple
from unittest import mock

from escompte.cli import parts
from escompte.cli.embedded import embedded_service
from tests.commands import wait_for
from tests.studies import one_fund
from worker.database import Database, key

STUDY = one_fund([{"euro": 100, "guaranteed_rate": 0.01}], ppb={2: 5}, lapses=0.1)
LONG = {"scenarios": 600, "backend": "cpu"}
JSON = {"Content-Type": "application/json"}
ZIP = {"Content-Type": "application/zip"}


class Reply(NamedTuple):
    status: int
    headers: Any
    body: Any


def http(url, method, path, body=None, token=None, **headers):
    if isinstance(body, dict):
        body, headers = json.dumps(body).encode(), JSON | headers
    if token:
        headers["Authorization"] = f"Bearer {token}"
    request = urllib.request.Request(url + path, body, headers, method=method)
    try:
        response = urllib.request.build_opener(urllib.request.ProxyHandler({})).open(request, timeout=300)
    except urllib.error.HTTPError as error:
        response = error
    with response:
        content = response.read()
    is_json = "json" in response.headers.get_content_type()
    return Reply(response.status, response.headers, json.loads(content) if is_json else content)


@contextmanager
def running(folder, workers=0, **variables):
    """Nothing starts a dead process again, unless the test does."""
    with (
        mock.patch.dict(os.environ, variables),
        embedded_service(0, workers, data=folder / "data", log=folder / "service.log") as service,
    ):
        service.wait_until_ready()
        yield service


@contextmanager
def extra_worker(service, processes=1, **variables):
    variables = parts.environment(service.redis_url) | variables
    worker = parts.Part("worker", parts.worker_command(processes), variables, service.api.log)
    try:
        yield worker
    finally:
        parts.stop([worker])


def database(service):
    return Database(service.redis_url, retries=30)


def logged(service, message=None):
    lines = [json.loads(line) for line in service.log.read_text().splitlines() if line.startswith("{")]
    return [line for line in lines if message in (None, line["message"])]


def freeze_in_a_task(store, after=2):
    """Stop a pool process while it holds a task, once `after` tasks are done, and return its id.

    The job cannot end before the test has struck, however fast the engine is.
    """

    def frozen():
        if store.counts().get("tasks_computed", 0) < after:
            return None
        for owner, step in store.redis.hgetall(key("busy")).items():
            if not step.startswith(b"plan-"):
                pid = int(owner.rpartition(b"/")[2])
                os.kill(pid, signal.SIGSTOP)
                if not _changes(lambda owner=owner: store.redis.hget(key("busy"), owner), step):
                    return pid
                os.kill(pid, signal.SIGCONT)
        return None

    return wait_for(frozen)


def _changes(read, value):
    time.sleep(0.1)  # for a command that was already on its way
    return read() != value


def is_gone(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[0] == "Z"
    except (FileNotFoundError, ProcessLookupError):
        return True
