"""Starting, stopping and killing the service's real processes."""

import os
import signal
import socket
import subprocess

import pytest

import escompte
from tests.commands import command, free_port, group_is_empty, served, started, wait_for
from tests.studies import without_run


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
@pytest.mark.parametrize("workers", [1, 3])
def test_any_number_of_workers_gives_the_bits_of_run(workers, small_group, small_group_result):
    with served(f"--workers={workers}") as service:
        result = service.client.submit(small_group, scenarios=24, backend="cpu").result(timeout=300)
    assert without_run(result) == without_run(small_group_result)


@pytest.mark.slow
def test_a_job_outlives_a_killed_worker(small_group):
    with served("--workers=0") as service:
        job = service.client.submit(small_group, scenarios=1000)
        with started("worker", "--redis", service.redis_url, "--processes=1") as doomed:
            wait_for(lambda: job.status()["progress"] > 0.05)
            os.killpg(doomed.pid, signal.SIGKILL)
        assert job.status()["state"] == "running"
        with started("worker", "--redis", service.redis_url):
            result = job.result(timeout=300)
    assert without_run(result) == without_run(escompte.run(small_group, scenarios=1000))


@pytest.mark.slow
def test_a_data_folder_keeps_open_jobs_and_results(small_group, small_group_result, tmp_path):
    with served("--workers=0", "--data", tmp_path) as service:
        job = service.client.submit(small_group, scenarios=24, backend="cpu").id
        assert command("serve", "--port=0", "--data", tmp_path).returncode == 2
    for workers in (1, 0):
        with served(f"--workers={workers}", "--data", tmp_path) as service:
            assert without_run(service.client.job(job).result(timeout=300)) == without_run(small_group_result)
