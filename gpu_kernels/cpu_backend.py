"""The `cpu` back end: the cell formula as vectorised Numba loops, and arithmetic by class in single passes."""

from array import array
from collections.abc import Collection
from importlib.util import find_spec

import numpy as np

from gpu_kernels import cell
from gpu_kernels.absent import Values, held
from gpu_kernels.backend import Arrays, Cells, sums_of
from gpu_kernels.compounding import COMPOUNDED, RATES
from gpu_kernels.cpu_cache import fixed_loop
from gpu_kernels.cpu_source import MOST_KNOWN
from gpu_kernels.cpu_tiles import tiles_of
from gpu_kernels.deferred import Deferred, compute, deferred, rows
from gpu_kernels.memory import WIDTH, address_of, aligned, keep_freed_memory
from gpu_kernels.numpy_backend import NumpyBackend
from gpu_kernels.points import TILE, Points, Schedules


class CpuBackend(NumpyBackend):
    name = "cpu"

    def __init__(self) -> None:
        if not find_spec("numba"):
            raise ImportError("No module named 'numba'")
        super().__init__()
        keep_freed_memory()
        self.xp = _CpuArrays(np, _add_rows)

    def load(self, points: Points, schedules: Schedules, scenarios: int) -> Cells:
        return CpuCells(points, schedules, scenarios)


class _CpuArrays(Arrays):
    def by_class(self, values: Values, lanes: int) -> Values:
        return deferred(super().by_class(values, lanes), lanes)

    def computed(self, values: Values) -> Values:
        compute([values])
        return values


def _add_rows(values: Values) -> Values:
    return values.total() if type(values) is Deferred else np.add.reduce(values)


class CpuCells:
    """Each run is padded to whole packs of lanes."""

    def __init__(self, points: Points, schedules: Schedules, scenarios: int) -> None:
        self._points, self._schedules, self._scenarios = points, schedules, scenarios
        self._packs = -(-scenarios // WIDTH)
        self._shape = (points.classes, schedules.runs * self._packs * WIDTH)
        self._tiles = tiles_of(points)
        self._words, self._state = self._tiles.open(schedules, schedules.runs * self._packs)
        self._room = np.empty((TILE, MOST_KNOWN))
        self._rates: dict[int, Values] = dict.fromkeys(self._tiles.rates, 1.0)

    def step(self, year: int, rates: cell.Rates, by_class: Collection[str]) -> cell.Sums:
        self._advance(rates)
        read = {field: rows(self._padded(rate), self._shape) for field, rate in self._rates.items()}
        places = [0] * 2 * (RATES + len(cell.Sums._fields))
        for field, (_, address, stride) in read.items():
            places[2 * field : 2 * field + 2] = address, stride

        # The table has a row for each sum's total, which its classes follow if they are wanted.
        classes, lanes = self._shape
        apart = {field: classes * (cell.Sums._fields[field] in by_class) for field in self._points.sums}
        table = aligned(len(apart) + sum(apart.values()), lanes)
        totals, in_use, address, row = {}, array("q"), address_of(table), 0
        for field, height in apart.items():
            stride = 8 * lanes if height else 0
            places[2 * (RATES + field) : 2 * (RATES + field) + 2] = place = address + 8 * lanes * row + stride, stride
            in_use.extend(place)
            totals[field], row = row, row + 1 + height

        sizes = (len(self._words), address_of(self._schedules.calendar[year]), self._schedules.runs, self._packs)
        launch = array("q", [*sizes, address_of(self._room), in_use.buffer_info()[0], len(apart), *places])
        counts = address_of(self._tiles.counts[year])
        fixed_loop("step_tiles").run(address_of(self._words), counts, launch.buffer_info()[0])
        table = np.ascontiguousarray(self._lanes_that_count(table)).reshape(row, -1)
        return sums_of(
            {
                field: deferred(table[row + 1 : row + 1 + classes], table.shape[1], table[row])
                if apart[field]
                else table[row : row + 1]
                for field, row in totals.items()
            }
        )

    def _advance(self, rates: cell.Rates) -> None:
        """Beyond the horizon rates are 0 or 1, which leave nothing to compute."""
        for field, before in self._rates.items():
            rate = rates[field % COMPOUNDED]
            rate = rate if held(rate) else 0.0
            if field < COMPOUNDED or (isinstance(rate, float) and rate == 0):
                self._rates[field] = rate
            elif not (isinstance(rate, float) and rate == 1):
                self._rates[field] = before * rate
        compute(list(self._rates.values()))

    def _padded(self, rate: Values) -> Values:
        if self._scenarios % WIDTH == 0 or isinstance(rate, float):
            return rate
        by_class, runs = len(rate) if len(rate.shape) == 2 else 1, self._schedules.runs
        padded = np.zeros((by_class, self._shape[1]))
        by_run = (by_class, runs, self._scenarios) if rate.shape[-1] > 1 else (by_class, 1, 1)
        self._lanes_that_count(padded)[:] = np.reshape(np.asarray(rate), by_run)
        return padded

    def _lanes_that_count(self, values: Values) -> Values:
        """From `[row, lane]`, a view `[row, run, scenario]`."""
        return values.reshape(len(values), self._schedules.runs, -1)[..., : self._scenarios]
