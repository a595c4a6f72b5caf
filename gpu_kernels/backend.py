"""What a back end offers to the fund level."""

from collections.abc import Callable, Collection, Mapping, Sequence
from typing import Any, Protocol

from gpu_kernels.absent import ABSENT, Values
from gpu_kernels.cell import Rates, Sums
from gpu_kernels.points import Floats, Points, Schedules


class Arrays:
    """`xp`: the few functions of NumPy or CuPy that the fund level uses, and some of our own.

    All but `total` and `cumsum` work lane by lane, so a lane's values do not depend on the lanes beside it.
    """

    FUNCTIONS = (
        *("abs", "asarray", "concatenate", "cumsum", "exp", "maximum", "minimum", "ones", "searchsorted"),
        *("zeros", "zeros_like"),
    )
    asarray: Callable[..., Values]
    maximum: Callable[..., Values]
    minimum: Callable[..., Values]

    def __init__(self, module: Any, add_rows: Callable[[Values], Values]) -> None:
        self._add_rows = add_rows
        vars(self).update({name: getattr(module, name) for name in self.FUNCTIONS})

    def total(self, values: Values) -> Values:
        """`[row, lane]` to `[lane]`, adding the rows in order."""
        return ABSENT if values is ABSENT else self._add_rows(values)

    def clip(self, values: Values, least: float, most: float) -> Values:
        return self.minimum(self.maximum(values, least), most)

    def by_class(self, values: Floats, lanes: int) -> Values:
        """`[class]` on the host to an array on the device that broadcasts to `[class, lane]`."""
        return self.asarray(values[:, None].astype(float))

    def computed(self, values: Values) -> Values:
        """The same values. A back end that defers arithmetic does it now, rather than each time that they are read."""
        return values


class Cells(Protocol):
    """The state of every cell of a launch. Lanes are numbered `run * scenarios + scenario`."""

    def step(self, year: int, rates: Rates, by_class: Collection[str]) -> Sums:
        """Advance one year. Each rate broadcasts to `[class, lane]`; each sum is `[class, lane]`, or `ABSENT`.

        A sum that `by_class` does not name is wanted only in total, and may come already added up, as `[1, lane]`.
        """


class Backend(Protocol):
    name: str
    device: str
    xp: Any

    def load(self, points: Points, schedules: Schedules, scenarios: int) -> Cells:
        """Open the cells of `points` in `scenarios` lanes for each run. Raises `MemoryError` if they do not fit."""

    def keep(self, owner: object, arrays: Sequence[Any]) -> list[Values]:
        """Host arrays on the device, where they stay for as long as `owner` lives."""

    def to_host(self, values: Values) -> Floats:
        """The same values as a NumPy array."""


def sums_of(by_field: Mapping[int, Values]) -> Sums:
    return Sums._make([by_field.get(field, ABSENT) for field in range(len(Sums._fields))])
