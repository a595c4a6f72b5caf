"""The points of a fund as the back ends take them, and what a back end must offer."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, Protocol

import numpy as np
from numpy.typing import NDArray

from gpu_kernels.cell import Rates, Sums, Values

# Points in a tile. Every back end adds up a tile point by point, then a class tile by tile, so sums repeat exactly.
TILE = 128


@dataclass(frozen=True)
class Points:
    """Host arrays, with points sorted by class. A `field` axis follows the fields of the named tuple in `cell`.

    Schedules are shared: points of the same age, say, read the same column of `calendar`.
    """

    class_start: NDArray[np.int64]  # [class + 1] first point of each class, then the number of points
    opening: NDArray[np.float64]  # [point, State field]
    terms: NDArray[np.float64]  # [point, Terms field]
    calendar: NDArray[np.float64]  # [year, column]
    columns: NDArray[np.int32]  # [run, point, Schedule field] the column of `calendar` to read

    @property
    def size(self) -> int:
        return len(self.opening)

    @property
    def runs(self) -> int:
        return len(self.columns)

    @property
    def classes(self) -> int:
        return len(self.class_start) - 1

    @cached_property
    def tiles(self) -> NDArray[np.int64]:
        """`[tile, 3]`: the class, the first point and the point after the last. No tile spans two classes."""
        bounds = self.class_start.tolist()
        tiles = [
            (index, start, min(start + TILE, bounds[index + 1]))
            for index in range(self.classes)
            for start in range(bounds[index], bounds[index + 1], TILE)
        ]
        return np.array(tiles, dtype=np.int64).reshape(-1, 3)


class Cells(Protocol):
    """The state of every cell of a task. Lanes are numbered `run * scenarios + scenario`."""

    def step(self, year: int, rates: Rates) -> Sums:
        """Advance one year. Each rate broadcasts to `[class, lane]`; each sum is `[class, lane]`."""


class Backend(Protocol):
    name: str
    device: str
    xp: Any  # the array module that the fund level runs on

    def load(self, points: Points, scenarios: int) -> Cells:
        """Open the cells of `points` in `scenarios` lanes for each run."""

    def to_host(self, values: Values) -> NDArray[np.float64]:
        """The same values as a NumPy array."""
