import os
import signal
import sys
import time
from pathlib import Path

import pytest

from escompte import local
from escompte.plan import blocks
from escompte.plan.crew import carry_out
from tests.studies import VOLATILE, one_fund, value, without_run

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="only Linux forks")


def outputs_of(compute, tasks=6):
    outputs = {}
    carry_out(range(tasks), compute, outputs.__setitem__, hands=3, fork=True)
    return outputs


def test_processes_give_the_bits_of_one_thread(monkeypatch):
    study = one_fund([{"euro": 100, "profit_share": 0.9}], lapses=0.1, economy={**VOLATILE, "scenarios": 70})
    monkeypatch.setattr(blocks, "MOST_LANES", 32)
    monkeypatch.setattr(local, "_FEWEST_CELL_YEARS_TO_FORK", 0)
    results = []
    for cores in (1, 3):
        monkeypatch.setattr(local, "cores", lambda cores=cores: cores)
        results.append(without_run(value(study, backend="cpu")))
    assert results[0] == results[1]


def test_each_hand_is_a_process_and_none_outlives_its_stage():
    processes = set(outputs_of(lambda _: time.sleep(0.05) or os.getpid()).values())
    assert len(processes) == 3 and os.getpid() in processes
    assert not [pid for pid in processes - {os.getpid()} if Path(f"/proc/{pid}").exists()]


def test_the_task_of_a_killed_copy_is_done_all_the_same():
    here = os.getpid()
    outputs = outputs_of(lambda task: task * 2 if os.getpid() == here else os.kill(os.getpid(), signal.SIGKILL))
    assert outputs == {task: task * 2 for task in range(6)}


def test_an_error_reaches_the_caller_without_waiting_for_the_copies():
    here, started = os.getpid(), time.monotonic()
    with pytest.raises(ZeroDivisionError):
        outputs_of(lambda _: 1 / 0 if os.getpid() == here else time.sleep(60), tasks=3)
    assert time.monotonic() - started < 30


def test_threads_do_the_work_where_no_process_may_be_started(monkeypatch):
    def refuse():
        raise BlockingIOError

    monkeypatch.setattr(os, "fork", refuse)
    assert outputs_of(lambda _: os.getpid()) == dict.fromkeys(range(6), os.getpid())
