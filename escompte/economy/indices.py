"""Rescale a deflated index so that it is exact both for who holds it and for who rebalances it.

Dividing an index by its mean suits the first, but passes the luck of a few extreme scenarios on to all the others,
which makes a rebalanced fund leak. So each year's return is multiplied by a + b × the index so far, with a and b
such that the mean return is 1 and the mean index is 1. Both corrections vanish as scenarios are added.
"""

import numpy as np

from escompte.arrays import Floats

_FEWEST_SCENARIOS = 100  # with fewer, b would take real volatility away
_MOST_CORRECTION = 2.0


def fit(index: Floats) -> Floats:
    """From the whole set's `[year, scenario]`, from year 0, to `[year, 3]`: a, b and what the result is divided by."""
    corrections, level = np.zeros((len(index) - 1, 3)), index[0]
    for year, growth in enumerate(index[1:] / index[:-1]):
        plain, weighted, twice = (np.mean(growth * level**power) for power in range(3))
        spread = plain * twice - weighted**2
        tilted = index.shape[1] >= _FEWEST_SCENARIOS and spread > 1e-9
        a, b = ((twice - weighted) / spread, (plain - weighted) / spread) if tilted else (1.0, 0.0)
        corrections[year] = a, b, _grown(level, growth, a, b, 1.0).mean()
        level = _grown(level, growth, *corrections[year])
    return corrections


def corrected(index: Floats, corrections: Floats) -> Floats:
    levels = [index[0]]
    for growth, correction in zip(index[1:] / index[:-1], corrections, strict=True):
        levels.append(_grown(levels[-1], growth, *correction))
    return np.stack(levels)


def _grown(level: Floats, growth: Floats, a: float, b: float, mean: float) -> Floats:
    return level * growth * np.clip(a + b * level, 1 / _MOST_CORRECTION, _MOST_CORRECTION) / mean
