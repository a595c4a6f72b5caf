"""The `cpu` back end: the cell formula as a vectorised Numba loop, compiled once and cached on disk.

The loop releases the interpreter's lock, so tasks on several threads step their cells at the same time.
"""

import hashlib
import importlib.util
import inspect
import os
import sys
import tempfile
import threading
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from gpu_kernels import cell, simd
from gpu_kernels.cpu_source import cpu_source
from gpu_kernels.numpy_backend import NumpyBackend
from gpu_kernels.points import Cells, Points
from gpu_kernels.simd import WIDTH
from gpu_kernels.tracer import trace

_BUILDING = threading.Lock()


class CpuBackend(NumpyBackend):
    name = "cpu"

    def load(self, points: Points, scenarios: int) -> Cells:
        return CpuCells(points, scenarios)


class CpuCells:
    """Each run is padded to whole packs of lanes, and each pack's cells lie together, to be read in one stream."""

    def __init__(self, points: Points, scenarios: int) -> None:
        with _BUILDING:
            self._kernel = kernel()
        self._points = points
        self._scenarios = scenarios
        self._padded = -(-scenarios // WIDTH) * WIDTH
        lanes = points.runs * self._padded
        self._state = _aligned((lanes // WIDTH, *points.opening.shape, WIDTH))
        self._state[:] = np.repeat(points.opening[..., None], WIDTH, axis=-1)
        self._rates = np.zeros((len(cell.Rates._fields), points.classes, lanes))

    def step(self, year: int, rates: cell.Rates) -> cell.Sums:
        points = self._points
        shape = (points.classes, points.runs * self._scenarios)
        for target, rate in zip(self._unpadded(self._rates), rates, strict=True):
            target[:] = np.broadcast_to(rate, shape).reshape(target.shape)
        sums = np.zeros((len(cell.Sums._fields), *self._rates.shape[1:]))
        self._kernel(points.tiles, points.terms, points.calendar[year], points.columns, self._rates, self._state, sums)
        return cell.Sums(*self._unpadded(sums).reshape(-1, *shape))

    def _unpadded(self, fields: NDArray[np.float64]) -> NDArray[np.float64]:
        """A view `[field, class, run, scenario]` of the lanes that count."""
        return fields.reshape(*fields.shape[:2], self._points.runs, self._padded)[..., : self._scenarios]


def _aligned(shape: tuple[int, ...]) -> NDArray[np.float64]:
    """An empty array whose packs each fill one cache line rather than straddle two."""
    size = int(np.prod(shape))
    room = np.empty(size + WIDTH)
    skip = -room.ctypes.data % (8 * WIDTH) // 8
    return room[skip : skip + size].reshape(shape)


@cache
def kernel() -> Any:
    """Numba caches only functions that live in a file, so the loop is written to one named for its content."""
    source = cpu_source(trace(), cache=True)
    name = "escompte_cell_" + hashlib.sha256((source + inspect.getsource(simd)).encode()).hexdigest()[:16]
    try:
        path = _write_once(_cache_folder() / f"{name}.py", source)
    except OSError:
        scope: dict[str, Any] = {}
        exec(cpu_source(trace(), cache=False), scope)  # With nowhere to write, each process compiles for itself.
        return scope["step"]
    spec = importlib.util.spec_from_file_location(name, path)
    assert spec and spec.loader
    sys.modules[name] = module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module.step


def _cache_folder() -> Path:
    return Path(os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")) / "escompte"  # noqa: PTH111


def _write_once(path: Path, text: str) -> Path:
    """Workers start together: none may see half a file, or change the date that Numba's cache depends on."""
    path.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.NamedTemporaryFile("w", dir=path.parent) as draft:
        draft.write(text)
        draft.flush()
        with suppress(FileExistsError):
            os.link(draft.name, path)
    return path
