"""The `cuda` back end: the cell formula as CUDA C, launched through CuPy."""

from collections.abc import Collection, Sequence
from functools import cache
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np

from gpu_kernels import cell
from gpu_kernels.absent import Values, held
from gpu_kernels.backend import Arrays, Cells, sums_of
from gpu_kernels.cuda_source import ADD_ROWS, COMPILER_OPTIONS, cuda_source
from gpu_kernels.points import Floats, Points, Schedules, Segment
from gpu_kernels.tracer import Kind, trace

THREADS = 128


class CudaBackend:
    name = "cuda"

    def __init__(self, cupy: Any) -> None:
        self.cupy = cupy
        self.xp: Any = Arrays(cupy, self._add_rows)
        self.device: str = cupy.cuda.runtime.getDeviceProperties(cupy.cuda.runtime.getDevice())["name"].decode()
        self.kernels = cache(self._compile)
        self._adder = cupy.RawKernel(ADD_ROWS, "add_rows", options=COMPILER_OPTIONS)
        self._resident: WeakKeyDictionary[object, list[Values]] = WeakKeyDictionary()

    def load(self, points: Points, schedules: Schedules, scenarios: int) -> Cells:
        return CudaCells(self, points, schedules, scenarios)

    def keep(self, owner: object, arrays: Sequence[Any]) -> list[Values]:
        if owner not in self._resident:
            self._resident[owner] = [self.cupy.asarray(np.ascontiguousarray(array)) for array in arrays]
        return self._resident[owner]

    def to_host(self, values: Values) -> Floats:
        return np.asarray(self.cupy.asnumpy(values))

    def _compile(self, kind: Kind) -> list[Any]:
        source = cuda_source(trace(kind))
        return [self.cupy.RawKernel(source, name, options=COMPILER_OPTIONS) for name in ("step_tiles", "sum_tiles")]

    def _add_rows(self, values: Values) -> Values:
        rows, lanes = values.shape
        total = self.cupy.empty(lanes)
        arguments = (self.cupy.ascontiguousarray(values), total, np.int64(rows), np.int64(lanes))
        self._adder((-(-lanes // THREADS),), (THREADS,), arguments)
        return total


class CudaCells:
    """Points and schedules stay on the device between tasks. A year is two launches a kind, and no transfer."""

    def __init__(self, backend: CudaBackend, points: Points, schedules: Schedules, scenarios: int) -> None:
        self._cupy = backend.cupy
        self._points = points
        self._calendar, *columns = backend.keep(schedules, [schedules.calendar, *schedules.columns])
        self._rates = self._cupy.empty((len(cell.Rates._fields), points.classes, schedules.runs * scenarios))
        self._segments = [
            _SegmentCells(backend, segment, own, points.classes, schedules.runs, scenarios)
            for segment, own in zip(points.segments, columns, strict=True)
        ]

    def step(self, year: int, rates: cell.Rates, by_class: Collection[str]) -> cell.Sums:
        for field in self._points.rates:
            self._rates[field] = rates[field] if held(rates[field]) else 0.0
        sums = self._cupy.zeros((len(cell.Sums._fields), *self._rates.shape[1:]))
        for segment in self._segments:
            segment.step(year, self._calendar[year], self._rates, sums)
        return sums_of({field: sums[field] for field in self._points.sums})


class _SegmentCells:
    def __init__(
        self, backend: CudaBackend, segment: Segment, columns: Values, classes: int, runs: int, scenarios: int
    ) -> None:
        first_tile = np.searchsorted(segment.tiles[:, 0], np.arange(classes + 1))
        self._tiles, self._stops, self._terms, self._first_tile, opening = backend.keep(
            segment, [segment.tiles, segment.stops, segment.terms, first_tile, segment.opening]
        )
        self._step_tiles, self._sum_tiles = backend.kernels(segment.kind)
        self._columns = columns
        self._sizes = tuple(np.int64(size) for size in (len(segment.members), classes, runs * scenarios, scenarios))
        self._state = backend.cupy.empty((*segment.opening.shape, runs * scenarios))
        self._state[:] = opening[:, :, None]
        self._partial = backend.cupy.empty((len(segment.tiles), len(segment.trace.sums), runs * scenarios))

    def step(self, year: int, calendar: Values, rates: Values, sums: Values) -> None:
        _, classes, lanes, _ = self._sizes
        # Tiles and classes take the grid's first axis, the only one that may exceed 65,535.
        blocks = -(-int(lanes) // THREADS)
        arrays = (self._tiles, self._stops[year], self._terms, calendar, self._columns, rates, self._state)
        self._step_tiles((len(self._tiles), blocks), (THREADS,), (*arrays, self._partial, *self._sizes))
        self._sum_tiles((int(classes), blocks), (THREADS,), (self._first_tile, self._partial, sums, classes, lanes))
