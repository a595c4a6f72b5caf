"""A fund's tiles in the order in which the `cpu` back end steps them: class by class, whatever their kind."""

from functools import cache
from weakref import WeakKeyDictionary

import numpy as np

from gpu_kernels.compounding import OPENING, compounded
from gpu_kernels.cpu_cache import Loop, loop
from gpu_kernels.cpu_source import cpu_source
from gpu_kernels.memory import PACK, WIDTH, address_of, aligned
from gpu_kernels.points import Floats, Integers, Points, Schedules, Segment
from gpu_kernels.tracer import Kind

_KEPT: WeakKeyDictionary[Points, "Tiles"] = WeakKeyDictionary()


def tiles_of(points: Points) -> "Tiles":
    if points not in _KEPT:
        _KEPT[points] = Tiles(points)
    return _KEPT[points]


class Tiles:
    def __init__(self, points: Points) -> None:
        segments = points.segments
        self.rates = sorted({field for segment in segments for field in compounded(segment.kind).fields("rates")})
        self._loops = np.array([_loop_of(segment.kind).address for segment in segments])
        self._opening, self._terms = zip(*map(_inputs, segments), strict=True)
        tiles = np.concatenate([segment.tiles for segment in segments])
        order = np.argsort(tiles[:, 0], kind="stable")
        self._class, self._first, self._size = tiles[order].T
        self._segment = np.repeat(np.arange(len(segments)), [len(segment.tiles) for segment in segments])[order]
        stops = np.concatenate([segment.stops for segment in segments], axis=1)
        self.counts = np.ascontiguousarray(stops[:, order] - self._first)  # [year, tile] the points still in force

    def open(self, schedules: Schedules, packs: int) -> tuple[Integers, Floats]:
        """The words that describe each tile to its loop, and the opening state, in the order in which it is stepped."""
        segment, first = self._segment, self._first
        sizes = self._size * np.array([opening.shape[1] for opening in self._opening])[segment] * packs
        starts = np.cumsum(sizes) - sizes
        state = aligned(int(sizes.sum()), WIDTH)
        for index, point, points, start, size in np.stack([segment, first, self._size, starts, sizes], axis=1).tolist():
            opening = np.repeat(self._opening[index][point : point + points], WIDTH)
            state[start : start + size].reshape(packs, len(opening))[:] = opening
        terms, term_row = np.array([(address_of(x), x[0].nbytes) for x in self._terms])[segment].T
        columns, run, row = np.array([(address_of(x), x[0].nbytes, x[0, 0].nbytes) for x in schedules.columns])[
            segment
        ].T
        places = (address_of(state) + starts * PACK, terms + first * term_row, columns + first * row, run)
        return np.stack([self._loops[segment], self._class, self._size, *places], axis=1), state


@cache
def _loop_of(kind: Kind) -> Loop:
    return loop(cpu_source(compounded(kind)), "step")


def _inputs(segment: Segment) -> tuple[Floats, Floats]:
    """The opening state that the loop carries, and its terms: each `[point, field]`."""
    formula, state, terms = compounded(segment.kind), segment.trace.fields("state"), segment.trace.fields("terms")
    every = terms + [OPENING + field for field in state]
    read = np.concatenate([segment.terms, segment.opening], axis=1)[
        :, [every.index(i) for i in formula.fields("terms")]
    ]
    return segment.opening[:, [state.index(field) for field in formula.fields("state")]], np.ascontiguousarray(read)
