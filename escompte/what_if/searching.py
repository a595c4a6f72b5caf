"""SciPy's searches, turned inside out: each asks for the points that it lacks, rather than calling a function.

A search is run again from its start on the values so far, which is nothing beside one valuation.
"""

from collections.abc import Callable, Mapping
from itertools import pairwise

import numpy as np

SCAN_STEPS = 4
GRID_STEPS = 5
MOST_REFINEMENTS = 19
CLOSE_ENOUGH = 1e-6  # on a ratio
_SHARE_TOLERANCE = 0.005


class _UnknownError(Exception):
    def __init__(self, point: float) -> None:
        self.point = point


def towards_a_root(known: Mapping[float, float | None], start: float, end: float) -> list[float]:
    """The next point on the way to the root nearest to `start`; none once it is found, or cannot be."""
    from scipy.optimize import brentq

    def search(gap: Callable[[float], float]) -> None:
        for near, far in pairwise(np.linspace(start, end, SCAN_STEPS + 1).tolist()):
            if gap(near) == 0 or gap(far) == 0:
                return
            if gap(near) * gap(far) < 0:
                brentq(gap, near, far, xtol=abs(end - start) * 1e-9, maxiter=MOST_REFINEMENTS, disp=False)
                return

    gaps = {point: np.nan if gap is None else gap * (abs(gap) > CLOSE_ENOUGH) for point, gap in known.items()}
    return _next(search, gaps)


def towards_a_peak(known: Mapping[float, float], start: float, end: float) -> list[float]:
    """First a grid, all at once; then between the neighbours of its best point."""
    from scipy.optimize import minimize_scalar

    grid = np.linspace(min(start, end), max(start, end), GRID_STEPS + 1).tolist()
    if missing := [point for point in grid if point not in known]:
        return missing
    best = max(range(len(grid)), key=lambda place: known[grid[place]])

    def search(score: Callable[[float], float]) -> None:
        bounds = grid[max(best - 1, 0)], grid[min(best + 1, GRID_STEPS)]
        if grid[best] in bounds:  # At an end of the range, one step inwards tells whether there is more to gain.
            inwards = grid[best] + np.sign(sum(bounds) / 2 - grid[best]) * _SHARE_TOLERANCE * (grid[-1] - grid[0])
            if score(inwards) <= known[grid[best]]:
                return
        options = {"xatol": _SHARE_TOLERANCE, "maxiter": MOST_REFINEMENTS - 2}
        minimize_scalar(lambda point: -score(point), bounds=bounds, method="bounded", options=options)

    return _next(search, known)


def _next(search: Callable[[Callable[[float], float]], None], known: Mapping[float, float]) -> list[float]:
    def value(point: float) -> float:
        if point not in known:
            raise _UnknownError(float(point))
        return known[point]

    try:
        search(value)
    except _UnknownError as unknown:
        return [unknown.point]
    return []
