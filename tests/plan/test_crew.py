import mmap
import os
import signal
import subprocess
import sys
import threading
import time
from pathlib import Path

import pytest

from benchmarks import measuring
from escompte import local
from escompte.plan import blocks, crew
from escompte.plan.crew import carry_out, safe_to_fork
from tests.studies import VOLATILE, one_fund, value, without_run

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="only Linux forks")

# Each task says where it runs. Those in copies last as long as the argument says.
WAITING = """
import os, signal, sys, time
from escompte.plan.crew import carry_out
here = os.getpid()
signal.signal(signal.SIGINT, lambda *_: os.write(1, b"handled\\n") and sys.exit(3))
def task(_):
    os.write(1, b"%d\\n" % os.getpid())
    time.sleep(0.5 if os.getpid() == here else float(sys.argv[1]))
carry_out(range(300), task, lambda *_: None, hands=3, fork=True)
"""


@pytest.fixture
def alone(monkeypatch):
    """The test runner may have threads of its own."""
    others, frames = sys._current_frames().keys() - {threading.get_ident()}, sys._current_frames
    monkeypatch.setattr(sys, "_current_frames", lambda: frames().keys() - others)


@pytest.fixture
def forking(monkeypatch):
    monkeypatch.setattr(crew, "safe_to_fork", lambda: True)


def outputs_of(compute, tasks=6):
    outputs = {}
    carry_out(range(tasks), compute, outputs.__setitem__, hands=3, fork=True)
    return outputs


def processes():
    return set(outputs_of(lambda _: time.sleep(0.05) or os.getpid()).values())


def test_processes_and_threads_give_the_bits_of_one_thread(monkeypatch):
    study = one_fund([{"euro": 100, "profit_share": 0.9}], lapses=0.1, economy={**VOLATILE, "scenarios": 70})
    monkeypatch.setattr(blocks, "MOST_LANES", 32)
    monkeypatch.setattr(local, "_FEWEST_CELL_YEARS_TO_FORK", 0)
    results = []
    for cores, forks in ((1, False), (3, True), (5, False)):
        monkeypatch.setattr(local, "cores", lambda cores=cores: cores)
        monkeypatch.setattr(crew, "safe_to_fork", lambda forks=forks: forks)
        results.append(without_run(value(study, backend="cpu")))
    assert results[0] == results[1] == results[2]


def test_each_hand_is_a_process_and_none_outlives_its_stage(forking):
    blocked, seen = signal.pthread_sigmask(signal.SIG_BLOCK, []), processes()
    assert len(seen) == 3 and os.getpid() in seen
    assert not [pid for pid in seen - {os.getpid()} if Path(f"/proc/{pid}").exists()]
    assert signal.pthread_sigmask(signal.SIG_BLOCK, []) == blocked


def test_no_copy_is_made_beside_another_thread(alone):
    done = threading.Event()
    threading.Thread(target=done.wait).start()
    try:
        assert processes() == {os.getpid()}
    finally:
        done.set()


def test_no_copy_is_made_once_the_cuda_driver_is_loaded(alone, tmp_path):
    if not safe_to_fork():
        pytest.skip("the real driver is loaded")
    driver = tmp_path / "libcuda.so.1"
    driver.write_bytes(b"stand-in")
    with driver.open("r+b") as file, mmap.mmap(file.fileno(), 0):
        assert processes() == {os.getpid()}
    assert len(processes()) == 3


def test_the_task_of_a_killed_copy_is_done_all_the_same(forking):
    here = os.getpid()
    outputs = outputs_of(lambda task: task * 2 if os.getpid() == here else os.kill(os.getpid(), signal.SIGKILL))
    assert outputs == {task: task * 2 for task in range(6)}


def test_an_error_reaches_the_caller_without_waiting_for_the_copies(forking):
    here, started = os.getpid(), time.monotonic()
    with pytest.raises(ZeroDivisionError):
        outputs_of(lambda _: 1 / 0 if os.getpid() == here else time.sleep(60), tasks=3)
    assert time.monotonic() - started < 30


def test_threads_do_the_work_where_no_process_may_be_started(monkeypatch, forking):
    def refuse():
        raise BlockingIOError

    monkeypatch.setattr(os, "fork", refuse)
    assert processes() == {os.getpid()}


@pytest.mark.slow
@pytest.mark.parametrize("ctrl_c", [True, False])
def test_no_copy_outlives_an_interrupted_or_killed_caller_or_runs_its_handler(ctrl_c):
    command = [sys.executable, "-c", WAITING, "100" if ctrl_c else "0.5"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True, start_new_session=True) as caller:
        seen = set()
        while len(seen) < 3:
            seen.add(int(caller.stdout.readline()))
        if ctrl_c:
            os.killpg(caller.pid, signal.SIGINT)
        else:
            caller.kill()
        try:
            said, _ = caller.communicate(timeout=30)  # Its output stays open for as long as any copy lives.
        finally:
            caller.kill()
    assert (caller.returncode, said.count("handled")) == ((3, 1) if ctrl_c else (-signal.SIGKILL, 0))


@pytest.mark.slow
def test_the_benchmarks_count_the_memory_of_copies():
    code = (
        "import time; from escompte.plan.crew import carry_out\n"
        "def task(_): held = b'x' * 200_000_000; time.sleep(3)\n"
        "carry_out(range(3), task, lambda *_: None, hands=3, fork=True); print(0)"
    )
    assert 0.6 < measuring.python("-c", code).peak_gigabytes < 0.8
