"""Each real process is killed in mid-job. The result keeps the bits of `run`, and no finished task is redone."""

import json
import os
import shutil
import signal
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

import escompte
from tests.commands import wait_for
from tests.service.support import (
    LONG,
    STUDY,
    database,
    extra_worker,
    freeze_in_a_task,
    http,
    is_gone,
    logged,
    running,
)
from tests.studies import load, value, without_run
from worker.schedule import MOST_LOSSES

pytestmark = [pytest.mark.slow, pytest.mark.skipif(sys.platform != "linux", reason="Looks in /proc")]


@pytest.fixture
def service(tmp_path):
    with running(tmp_path, workers=1) as service:
        yield service


@pytest.fixture
def job(service, long_study):
    return service.client().submit(long_study, **LONG)


@pytest.fixture
def finish(service, job, long_figures):
    """Returns the numbers of steps that were lost and handed back: only those may have been started twice."""

    def check(result=None):
        result, counts = result or job.result(timeout=300), database(service).counts()
        lost, handed_back = counts.get("steps_lost", 0), counts.get("steps_handed_back", 0)
        assert without_run(result) == long_figures
        assert counts["tasks_computed"] == result.run.tasks
        assert counts["steps_started"] <= counts["steps_finished"] + lost + handed_back
        return lost, handed_back

    return check


def test_a_killed_pool_process(service, job, finish):
    os.kill(freeze_in_a_task(database(service)), signal.SIGKILL)
    assert finish() == (1, 0)
    assert logged(service, "step lost")[0]["job"] == job.id


def test_a_killed_worker_and_another_that_joins(service, job, finish):
    pid = freeze_in_a_task(database(service))
    service.workers[0].process.kill()
    wait_for(lambda: is_gone(pid))
    with extra_worker(service, processes=2):
        assert finish()[0] >= 1


def test_a_stopped_worker_hands_its_work_back(service, job, finish):
    freeze_in_a_task(database(service))
    service.workers[0].process.terminate()
    assert service.workers[0].process.wait(60) == 0 and job.client.workers() == []
    service.workers[0].start()
    lost, handed_back = finish()
    assert lost == 0 and handed_back >= 1


def test_a_killed_api_while_a_client_waits(service, job, finish):
    pid = freeze_in_a_task(database(service))
    with ThreadPoolExecutor() as pool:
        waiting, master = pool.submit(job.result, timeout=300), service.api.process
        for victim in (master.pid, logged(service, "job submitted")[0]["process"]):
            os.kill(victim, signal.SIGKILL)
        master.wait()
        os.kill(pid, signal.SIGCONT)
        service.api.start()
        assert finish(waiting.result()) == (0, 0)


def test_redis_killed_and_held_down_for_ten_seconds(service, job, finish):
    pid = freeze_in_a_task(database(service))
    with ThreadPoolExecutor() as pool:
        waiting = pool.submit(job.result, timeout=300)
        service.redis.process.kill()
        service.redis.process.wait()
        os.kill(pid, signal.SIGCONT)
        assert [http(service.url, "GET", path).status for path in ("/healthz", "/readyz")] == [200, 503]
        time.sleep(10)
        service.redis.start()
        assert finish(waiting.result()) == (0, 0)
    assert job.client.submit(load(STUDY)).result(timeout=120).name == STUDY["name"]


def test_a_full_redis_refuses_new_jobs_and_finishes_the_old(service, job, finish):
    store = database(service)
    pid = freeze_in_a_task(store)
    store.redis.config_set("maxmemory", 1)
    os.kill(pid, signal.SIGCONT)
    refusal = http(service.url, "POST", "/v1/jobs", STUDY)
    assert refusal.status == 507 and "maxmemory" in refusal.body["detail"]
    assert finish() == (0, 0)
    store.redis.config_set("maxmemory", 0)
    assert job.client.submit(load(STUDY)).result(timeout=120).name == STUDY["name"]


def test_cancelling_ends_a_task_that_would_never_end(service, job):
    pid = freeze_in_a_task(database(service))
    job.cancel()
    wait_for(lambda: is_gone(pid), 30)
    assert job.client.submit(load(STUDY)).result(timeout=120).name == STUDY["name"]
    assert {json.loads(line)["level"] for line in service.log.read_text().splitlines()} == {"INFO"}


def test_a_task_that_keeps_killing_its_process_fails_its_own_job_and_no_other(tmp_path):
    """Python runs `sitecustomize` in each new process: here it makes one study's tasks crash."""
    (tmp_path / "sitecustomize.py").write_text(
        "import os, signal, escompte.plan.tasks as tasks\n"
        "def execute(task, inputs, backend, real=tasks.execute):\n"
        "    return os.kill(os.getpid(), signal.SIGSEGV) if backend.name == 'numpy' else real(task, inputs, backend)\n"
        "tasks.execute = execute\n"
    )
    with running(tmp_path) as service, extra_worker(service, processes=2, PYTHONPATH=str(tmp_path)):
        poisoned, sound = (service.client().submit(load(STUDY), backend=name) for name in ("numpy", "cpu"))
        with pytest.raises(escompte.ServiceError, match=f"lost {MOST_LOSSES} times.*Segmentation fault"):
            poisoned.result(timeout=300)
        assert without_run(sound.result(timeout=300)) == without_run(value(STUDY))


def test_another_version_refuses_a_job_until_the_api_is_upgraded_too(tmp_path, long_study, long_figures):
    newer = tmp_path / "newer"
    shutil.copytree(Path(escompte.__file__).parent, newer / "escompte")
    (newer / "escompte/version.py").write_text('VERSION = "99.0"\n')
    with running(tmp_path) as service, extra_worker(service, PYTHONPATH=str(newer)):
        job = service.client().submit(long_study, **LONG)
        (refusal,) = wait_for(lambda: logged(service, "job refused: it needs another version"))
        assert refusal["job"] == job.id and job.status()["state"] == "queued"
        assert "they run 99.0" in job.status()["obstacle"]

        with extra_worker(service):
            freeze_in_a_task(database(service), after=1)
        service.api.process.terminate()
        service.api.process.wait()
        service.api.environment = {**service.api.environment, "PYTHONPATH": str(newer)}
        service.api.start()
        result = job.result(timeout=300)
        assert database(service).counts()["tasks_computed"] > result.run.tasks
    assert result.run.version == "99.0" and without_run(result) == long_figures
