"""The `cuda` back end: the cell formula as CUDA C, launched through CuPy."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from gpu_kernels import cell
from gpu_kernels.cuda_source import COMPILER_OPTIONS, cuda_source
from gpu_kernels.points import Points
from gpu_kernels.tracer import trace

THREADS = 128


class CudaBackend:
    name = "cuda"

    def __init__(self, cupy: Any) -> None:
        self.xp = cupy
        self.device: str = cupy.cuda.runtime.getDeviceProperties(cupy.cuda.runtime.getDevice())["name"].decode()
        source = cuda_source(trace())
        self.step_tiles = cupy.RawKernel(source, "step_tiles", options=COMPILER_OPTIONS)
        self.sum_tiles = cupy.RawKernel(source, "sum_tiles", options=COMPILER_OPTIONS)

    def load(self, points: Points, scenarios: int) -> "CudaCells":
        return CudaCells(self, points, scenarios)

    def to_host(self, values: cell.Values) -> NDArray[np.float64]:
        return np.asarray(self.xp.asnumpy(values))


class CudaCells:
    """Everything goes to the device when the cells open; a year is two launches and no transfer."""

    def __init__(self, backend: CudaBackend, points: Points, scenarios: int) -> None:
        xp = backend.xp
        lanes = points.runs * scenarios
        self._backend = backend
        self._sizes = tuple(np.int64(size) for size in (points.size, points.classes, lanes, scenarios))
        self._tiles = xp.asarray(points.tiles)
        self._first_tile = xp.asarray(np.searchsorted(points.tiles[:, 0], np.arange(points.classes + 1)))
        self._terms = xp.asarray(points.terms)
        self._calendar = xp.asarray(points.calendar)
        self._columns = xp.asarray(points.columns)
        self._state = xp.empty((*points.opening.shape, lanes))
        self._state[:] = xp.asarray(points.opening)[:, :, None]
        self._rates = xp.empty((len(cell.Rates._fields), points.classes, lanes))
        self._partial = xp.empty((len(points.tiles), len(cell.Sums._fields), lanes))

    def step(self, year: int, rates: cell.Rates) -> cell.Sums:
        _, classes, lanes, _ = self._sizes
        for field, rate in enumerate(rates):
            self._rates[field] = rate
        sums = self._backend.xp.empty((len(cell.Sums._fields), int(classes), int(lanes)))
        # Tiles and classes take the grid's first axis, the only one that may exceed 65,535.
        lane_blocks = -(-int(lanes) // THREADS)
        arrays = (self._tiles, self._terms, self._calendar[year], self._columns, self._rates, self._state)
        self._backend.step_tiles((len(self._tiles), lane_blocks), (THREADS,), (*arrays, self._partial, *self._sizes))
        self._backend.sum_tiles(
            (int(classes), lane_blocks), (THREADS,), (self._first_tile, self._partial, sums, classes, lanes)
        )
        return cell.Sums(*sums)
