"""The `numpy` back end: the cell formula run as it stands. It is the reference, and the fallback."""

from collections.abc import Collection, Iterable, Sequence
from typing import Any

import numpy as np

from gpu_kernels import cell
from gpu_kernels.absent import ABSENT, Values, held
from gpu_kernels.backend import Arrays, Cells, sums_of
from gpu_kernels.host import processor_name
from gpu_kernels.points import Floats, Points, Schedules, Segment
from gpu_kernels.tracer import INPUTS


class NumpyBackend:
    name = "numpy"

    def __init__(self) -> None:
        self.device = processor_name()
        self.xp: Any = Arrays(np, np.add.reduce)

    def load(self, points: Points, schedules: Schedules, scenarios: int) -> Cells:
        return NumpyCells(points, schedules, scenarios)

    def keep(self, owner: object, arrays: Sequence[Any]) -> list[Values]:
        return list(arrays)

    def to_host(self, values: Values) -> Floats:
        return np.asarray(values)


class NumpyCells:
    """Steps one tile at a time, on `[point, run, scenario]`, so that the formula's temporaries stay in cache."""

    def __init__(self, points: Points, schedules: Schedules, scenarios: int) -> None:
        self._points = points
        self._schedules = schedules
        self._lanes = (schedules.runs, scenarios)
        self._states: list[list[Values]] = [
            [
                segment.opening[start:stop].T[:, :, None, None] * np.ones(self._lanes)
                for start, stop in zip(segment.tiles[:, 1], segment.stops[0], strict=True)
            ]
            for segment in points.segments
        ]

    def step(self, year: int, rates: cell.Rates, by_class: Collection[str]) -> cell.Sums:
        shape = (self._points.classes, self._lanes[0] * self._lanes[1])
        rate_of = {
            field: np.broadcast_to(rates[field] if held(rates[field]) else 0.0, shape).reshape(-1, *self._lanes)
            for field in self._points.rates
        }
        totals = np.zeros((len(cell.Sums._fields), shape[0], *self._lanes))
        for segment, columns, states in zip(self._points.segments, self._schedules.columns, self._states, strict=True):
            schedule = self._schedules.calendar[year][columns].T[..., None]
            for tile, ((index, start, _), stop) in enumerate(zip(segment.tiles, segment.stops[year], strict=True)):
                if start == stop:
                    continue
                state, sums = cell.step(
                    np,
                    _inputs(segment, "state", (values[: stop - start] for values in states[tile])),
                    _inputs(segment, "terms", segment.terms[start:stop].T[:, :, None, None]),
                    _inputs(segment, "year", schedule[:, start:stop]),
                    _inputs(segment, "rates", (rate_of[field][index] for field in segment.trace.fields("rates"))),
                )
                states[tile] = [state[field] for field in segment.trace.fields("state")]
                for field in segment.trace.sums:
                    totals[field, index] += sums[field].sum(axis=0)
        return sums_of({field: totals[field].reshape(shape) for field in self._points.sums})


def _inputs(segment: Segment, group: str, values: Iterable[Values]) -> Any:
    by_field = dict(zip(segment.trace.fields(group), values, strict=True))
    return INPUTS[group](*(by_field.get(field, ABSENT) for field in range(len(INPUTS[group]._fields))))
