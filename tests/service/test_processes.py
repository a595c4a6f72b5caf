"""Starting, stopping and killing the service's real processes."""

import os
import signal
import socket
import subprocess
import sys

import pytest

from tests.commands import command, free_port, group_is_empty, served, started, wait_for
from tests.service.support import LONG, STUDY, freeze_in_a_task
from tests.studies import load, value, without_run
from worker.database import Database


def test_ctrl_c_stops_everything_quietly():
    with served("--workers=1", stderr=subprocess.PIPE) as service:
        os.killpg(service.process.pid, signal.SIGINT)
        assert service.process.wait(30) == 0
        wait_for(lambda: group_is_empty(service.process), 20)
        assert "Traceback" not in service.process.stderr.read()


def test_a_busy_port_is_a_usage_error():
    with socket.create_server(("127.0.0.1", 0)) as taken:
        done = command("serve", "--port", taken.getsockname()[1])
    assert done.returncode == 2 and "Choose another --port" in done.stderr


def test_a_worker_with_no_redis_says_so():
    done = command("worker", "--redis", f"redis://127.0.0.1:{free_port()}")
    assert done.returncode == 1 and "cannot use its Redis" in done.stderr and "Traceback" not in done.stderr


@pytest.mark.slow
def test_ctrl_c_stops_the_demo_and_all_that_it_started(tmp_path):
    with started("demo", "--scenarios=20000", cwd=tmp_path, stderr=subprocess.PIPE) as demo:
        wait_for(lambda: "Submitted" in demo.stderr.readline())
        os.killpg(demo.pid, signal.SIGINT)
        assert demo.wait(30) != 0
        wait_for(lambda: group_is_empty(demo), 20)
        assert "Traceback" not in demo.stderr.read()


@pytest.mark.slow
def test_three_workers_give_the_bits_of_run(small_group, small_group_result):
    with served("--workers=3") as service:
        result = service.client.submit(small_group, scenarios=24, backend="cpu").result(timeout=300)
    assert without_run(result) == without_run(small_group_result)


@pytest.mark.slow
def test_a_data_folder_keeps_results_and_finishes_open_jobs(long_study, long_figures, tmp_path):
    with served("--data", tmp_path) as service:
        done = service.client.submit(long_study, scenarios=0)
        first = done.result(timeout=300)
        store = Database(service.redis_url)
        computed, begun = store.counts()["tasks_computed"], service.client.submit(long_study, **LONG)
        freeze_in_a_task(store, after=computed + 2)
        assert command("serve", "--port=0", "--data", tmp_path).returncode == 2
    with served("--workers=0", "--data", tmp_path) as service:
        assert service.client.job(done.id).result(timeout=0) == first
        assert service.client.job(begun.id).status()["state"] == "running"
    with served("--data", tmp_path) as service:
        assert without_run(service.client.job(begun.id).result(timeout=300)) == long_figures


@pytest.mark.slow
@pytest.mark.skipif(sys.platform != "linux", reason="Only Linux tells a process that its parent has died")
def test_serve_starts_a_dead_redis_again_and_leaves_no_orphan_when_killed():
    with served() as service:
        os.kill(Database(service.redis_url).redis.info()["process_id"], signal.SIGKILL)
        assert without_run(service.client.submit(load(STUDY), backend="cpu").result(timeout=120)) == without_run(
            value(STUDY)
        )
        service.process.kill()
        service.process.wait()
        wait_for(lambda: group_is_empty(service.process), 60)
