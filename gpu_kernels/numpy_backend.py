"""The `numpy` back end: the cell formula run as it stands. It is the reference, and the fallback."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from gpu_kernels import cell
from gpu_kernels.host import processor_name
from gpu_kernels.points import Cells, Points


class NumpyBackend:
    name = "numpy"
    xp: Any = np

    def __init__(self) -> None:
        self.device = processor_name()

    def load(self, points: Points, scenarios: int) -> Cells:
        return NumpyCells(points, scenarios)

    def to_host(self, values: cell.Values) -> NDArray[np.float64]:
        return np.asarray(values)


class NumpyCells:
    """Steps one tile at a time, on `[point, run, scenario]`, so that the formula's temporaries stay in cache."""

    def __init__(self, points: Points, scenarios: int) -> None:
        self._points = points
        self._lanes = (points.runs, scenarios)
        self._terms = points.terms.T[:, :, None, None]
        self._states = [
            cell.State(*points.opening[start:stop].T[:, :, None, None] * np.ones(self._lanes))
            for _, start, stop in points.tiles
        ]

    def step(self, year: int, rates: cell.Rates) -> cell.Sums:
        points = self._points
        shape = (points.classes, self._lanes[0] * self._lanes[1])
        by_class = [np.broadcast_to(rate, shape).reshape(-1, *self._lanes) for rate in rates]
        schedule = points.calendar[year][points.columns].T[..., None]
        totals = np.zeros((len(cell.Sums._fields), points.classes, *self._lanes))
        for tile, (index, start, stop) in enumerate(points.tiles.tolist()):
            self._states[tile], sums = cell.step(
                np,
                self._states[tile],
                cell.Terms(*self._terms[:, start:stop]),
                cell.Schedule(*schedule[:, start:stop]),
                cell.Rates(*(rate[index] for rate in by_class)),
            )
            for total, values in zip(totals, sums, strict=True):
                total[index] += values.sum(axis=0)
        return cell.Sums(*totals.reshape(-1, *shape))
