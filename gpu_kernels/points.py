"""The points of a fund as the back ends take them. All arrays here are on the host."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from gpu_kernels.tracer import Kind, Trace, trace

Floats = NDArray[np.floating[Any]]
Integers = NDArray[np.int64]

# Points in a tile. Every back end adds up a tile point by point, then a class tile by tile, so sums repeat exactly.
TILE = 128


@dataclass(frozen=True, eq=False)
class Segment:
    """Points of one kind, sorted by class. A `field` axis has only the fields that the kind's trace reads."""

    kind: Kind
    members: Integers  # [point] position among all the fund's points
    opening: Floats  # [point, State field]
    terms: Floats  # [point, Terms field]
    tiles: Integers  # [tile, 3] the class, the first point and the number of points; no tile spans two classes
    stops: Integers  # [year, tile] the point after the last one that is still in force

    @property
    def trace(self) -> Trace:
        return trace(self.kind)


@dataclass(frozen=True, eq=False)
class Points:
    classes: int
    segments: tuple[Segment, ...]

    @cached_property
    def sums(self) -> list[int]:
        """The fields of `Sums` that any point adds to."""
        return sorted({field for segment in self.segments for field in segment.trace.sums})

    @cached_property
    def rates(self) -> list[int]:
        """The fields of `Rates` that any point reads."""
        return sorted({field for segment in self.segments for field in segment.trace.fields("rates")})


@dataclass(frozen=True, eq=False)
class Schedules:
    """Schedules are shared: points of the same age, say, read the same column of the calendar."""

    calendar: Floats  # [year, column]
    columns: tuple[NDArray[np.int32], ...]  # for each segment, [run, point, Schedule field]

    @property
    def runs(self) -> int:
        return len(self.columns[0])


def arrange(
    kinds: Sequence[Kind],
    kind: Integers,
    in_class: Integers,
    last_year: Integers,
    end: int,
    opening: Floats,
    terms: Floats,
) -> Points:
    """Sort points by kind and class, the longest-lived first, so that a tile stops where its points have ended.

    `end` is the last year to step. `opening` and `terms` have every field; the other arrays are `[point]`.
    """
    order = np.lexsort((-last_year, in_class, kind))
    years = np.arange(end + 1)
    segments = []
    for index, held in enumerate(kinds):
        members = order[kind[order] == index]
        classes = in_class[members]
        starts = np.flatnonzero((np.arange(len(members)) - np.searchsorted(classes, classes)) % TILE == 0)
        alive = [np.add.reduceat(last_year[members] >= year, starts, dtype=np.int64) for year in years]
        segments.append(
            Segment(
                kind=held,
                members=members,
                opening=opening[np.ix_(members, trace(held).fields("state"))],
                terms=terms[np.ix_(members, trace(held).fields("terms"))],
                tiles=np.stack([classes[starts], starts, np.diff(starts, append=len(members))], axis=1),
                stops=starts + np.stack(alive),
            )
        )
    return Points(int(in_class.max()) + 1, tuple(segments))
