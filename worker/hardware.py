"""What a worker computes on: a process for each GPU if there is any, else one for each core."""

import json
import os
import subprocess
import sys
from typing import NamedTuple

from escompte.errors import ServiceError
from gpu_kernels import choice

_VISIBLE = "CUDA_VISIBLE_DEVICES"


class Hardware(NamedTuple):
    backends: tuple[str, ...]  # the fastest first
    device: str
    gpus: int

    def processes(self, asked: int) -> int:
        return self.gpus or asked

    @property
    def served(self) -> tuple[str, ...]:
        """A GPU's process is kept for the GPU."""
        return ("cuda",) if self.gpus else self.backends


def probe() -> Hardware:
    """Asked in another process, so that this one takes no memory on a GPU."""
    done = subprocess.run([sys.executable, "-P", "-m", __name__], capture_output=True, text=True, check=False)
    if done.returncode:
        raise ServiceError(f"Its back ends could not be listed: {done.stderr[-1000:]}")
    backends, device, gpus = json.loads(done.stdout.splitlines()[-1])
    return Hardware(tuple(backends), device, gpus)


def take_gpu(index: int) -> None:
    """Leave this process one of the worker's GPUs. It must not have used CUDA yet."""
    visible = os.environ.get(_VISIBLE)
    os.environ[_VISIBLE] = visible.split(",")[index] if visible else str(index)


def _look() -> Hardware:
    backends, gpus = choice.available(), 0
    if "cuda" in backends:
        import cupy

        gpus = cupy.cuda.runtime.getDeviceCount()
    return Hardware(backends, choice.backend().device, gpus)


if __name__ == "__main__":
    print(json.dumps(_look()))
