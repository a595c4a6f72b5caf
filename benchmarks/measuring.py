"""Run a measurement in a process of its own, so that its peak memory is its own too. For Linux."""

import json
import os
import re
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any


@dataclass(frozen=True)
class Measured:
    output: Any
    command_seconds: float
    peak_gigabytes: float  # of the process and its forked copies together

    @property
    def seconds(self) -> float:
        """From the loaded study to the result."""
        return float(self.output["run"]["seconds"])

    @property
    def cell_steps_a_second(self) -> float:
        return float(self.output["run"]["cell_years"]) / self.seconds


def python(*arguments: str | Path, one_core: bool = False) -> Measured:
    """The process must print one JSON document."""
    pin = (lambda: os.sched_setaffinity(0, [min(os.sched_getaffinity(0))])) if one_core else None
    started, ended = time.perf_counter(), threading.Event()
    command = [sys.executable, *arguments]
    with (
        tempfile.TemporaryFile("w+") as errors,
        subprocess.Popen(command, stdout=subprocess.PIPE, stderr=errors, preexec_fn=pin) as process,
        ThreadPoolExecutor(1) as watcher,
    ):
        assert process.stdout
        together = watcher.submit(_peak_with_children, process.pid, ended)
        try:
            output = process.stdout.read()
            _, status, usage = os.wait4(process.pid, 0)
            seconds = time.perf_counter() - started
        finally:
            ended.set()
        if status:
            errors.seek(0)
            raise SystemExit(f"{errors.read()}Failed: python {' '.join(map(str, arguments))}")
    return Measured(json.loads(output), seconds, max(usage.ru_maxrss, together.result()) * 1024 / 1e9)


def _peak_with_children(pid: int, ended: threading.Event) -> int:
    """In kilobytes, with each shared page counted once. Looking takes a fiftieth of one core at most."""
    peak, pause = 0, 0.05
    while not ended.wait(pause):
        started = time.thread_time()
        with suppress(FileNotFoundError, ProcessLookupError):  # One of them has just ended.
            if children := Path(f"/proc/{pid}/task/{pid}/children").read_text().split():
                reports = "".join(Path(f"/proc/{each}/smaps_rollup").read_text() for each in (pid, *children))
                peak = max(peak, sum(map(int, re.findall(r"^Pss: +(\d+)", reports, re.MULTILINE))))
        pause = max(50 * (time.thread_time() - started), 0.05)
    return peak


def valuation(study: Path, *options: str, one_core: bool = False) -> Measured:
    """On `cpu`, unless the options say otherwise."""
    return python("-m", "escompte", "run", study, "--json", "--backend=cpu", *options, one_core=one_core)


@contextmanager
def started(*arguments: str) -> Iterator[subprocess.Popen[str]]:
    """An `escompte` command that runs until it is stopped."""
    command = [sys.executable, "-m", "escompte", *arguments]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True) as process:
        try:
            yield process
        finally:
            process.terminate()
