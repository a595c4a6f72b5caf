"""The `cpu` back end: the cell formula as a vectorised Numba loop, compiled once and cached on disk.

The loop releases the interpreter's lock, so tasks on several threads step their cells at the same time.
"""

from collections.abc import Collection

import numpy as np

from gpu_kernels import cell
from gpu_kernels.absent import held
from gpu_kernels.backend import Cells, sums_of
from gpu_kernels.cpu_cache import kernel
from gpu_kernels.numpy_backend import NumpyBackend
from gpu_kernels.points import Floats, Points, Schedules, Segment
from gpu_kernels.simd import WIDTH
from gpu_kernels.turns import giving_way


class CpuBackend(NumpyBackend):
    name = "cpu"

    def load(self, points: Points, schedules: Schedules, scenarios: int) -> Cells:
        return CpuCells(points, schedules, scenarios)


class CpuCells:
    """Each run is padded to whole packs of lanes, and the state lies in the order in which it is stepped."""

    def __init__(self, points: Points, schedules: Schedules, scenarios: int) -> None:
        self._points = points
        self._schedules = schedules
        self._scenarios = scenarios
        self._padded = -(-scenarios // WIDTH) * WIDTH
        self._rate_fields, self._sum_fields = points.rates, points.sums
        lanes = schedules.runs * self._padded
        self._rates = np.zeros((len(cell.Rates._fields), points.classes, lanes))
        self._kernels = [kernel(segment.kind) for segment in points.segments]
        with giving_way():
            self._states = [_opening_state(segment, lanes // WIDTH) for segment in points.segments]

    def step(self, year: int, rates: cell.Rates, by_class: Collection[str]) -> cell.Sums:
        points, schedules = self._points, self._schedules
        shape = (points.classes, schedules.runs * self._scenarios)
        targets = self._unpadded(self._rates)
        for field in self._rate_fields:
            rate = rates[field] if held(rates[field]) else 0.0
            if self._padded == self._scenarios:
                self._rates[field] = rate
            else:
                targets[field] = np.broadcast_to(rate, shape).reshape(targets.shape[1:])
        sums = np.empty((self._sum_fields[-1] + 1, *self._rates.shape[1:]))
        apart = np.array([name in by_class for name in cell.Sums._fields], dtype=np.int64)
        planes = {field: sums[field, : points.classes if apart[field] else 1] for field in self._sum_fields}
        for plane in planes.values():
            plane.fill(0)
        calendar = schedules.calendar[year]
        segments = zip(self._kernels, points.segments, schedules.columns, self._states, strict=True)
        with giving_way():
            for run, segment, columns, state in segments:
                run(
                    segment.tiles,
                    segment.stops[year],
                    segment.terms,
                    calendar,
                    columns,
                    self._rates,
                    state,
                    sums,
                    apart,
                )
        return sums_of({field: self._unpadded(plane).reshape(len(plane), -1) for field, plane in planes.items()})

    def _unpadded(self, values: Floats) -> Floats:
        """From `[..., lane]`, a view `[..., run, scenario]` of the lanes that count."""
        return values.reshape(*values.shape[:-1], self._schedules.runs, self._padded)[..., : self._scenarios]


def _opening_state(segment: Segment, packs: int) -> Floats:
    """Aligned so that each pack fills one cache line rather than straddles two."""
    opening = np.repeat(segment.opening, WIDTH, axis=1)
    room = np.empty(opening.size * packs + WIDTH)
    state = room[-room.ctypes.data % (8 * WIDTH) // 8 :][: opening.size * packs].reshape(-1, opening.shape[1])
    for _, first, size in segment.tiles.tolist():
        state[first * packs : (first + size) * packs].reshape(packs, size, -1)[:] = opening[first : first + size]
    return state
