"""Run a measurement in a process of its own, so that its peak memory is its own too."""

import json
import os
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path
from typing import Any


@dataclass(frozen=True)
class Measured:
    output: Any
    peak_gigabytes: float

    @property
    def seconds(self) -> float:
        return float(self.output["run"]["seconds"])

    @property
    def cell_steps_a_second(self) -> float:
        return float(self.output["run"]["cell_years"]) / self.seconds


def python(*arguments: str | Path) -> Measured:
    """The process must print one JSON document."""
    process = subprocess.Popen([sys.executable, *arguments], stdout=subprocess.PIPE, stderr=subprocess.DEVNULL)
    assert process.stdout
    output = process.stdout.read()
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise SystemExit(f"Failed: python {' '.join(map(str, arguments))}")
    return Measured(json.loads(output), usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024) / 1e9)


def valuation(study: Path, *options: str) -> Measured:
    return python("-m", "escompte", "run", study, "--json", *options)
