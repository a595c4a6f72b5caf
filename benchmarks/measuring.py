"""Run a measurement in a process of its own, so that its peak memory is its own too. For Linux."""

import json
import os
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any


@dataclass(frozen=True)
class Measured:
    output: Any
    command_seconds: float
    peak_gigabytes: float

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
    started = time.perf_counter()
    command = [sys.executable, *arguments]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, preexec_fn=pin) as process:
        assert process.stdout
        output = process.stdout.read()
        _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise SystemExit(f"Failed: python {' '.join(map(str, arguments))}")
    return Measured(json.loads(output), time.perf_counter() - started, usage.ru_maxrss * 1024 / 1e9)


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
