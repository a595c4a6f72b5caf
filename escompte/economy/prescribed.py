"""One path that is laid down rather than drawn: a stress test, or a view of the real world."""

import numpy as np

from escompte.arrays import Floats
from escompte.economy.curves import LONGEST, MATURITIES, discount_factors
from escompte.economy.hull_white import Dynamics
from escompte.economy.paths import Paths, ScenarioTable
from escompte.economy.scenarios import Generator, ScenarioSet


def prescribed(curves: Floats, equity_returns: Floats, property_returns: Floats, longest_term: int) -> ScenarioSet:
    """`curves` is `[year, maturity]`, the zero curve at each year end from year 0. Total returns are `[year]`, from 1.

    Run it on the curve of year 0. The deflator rolls the one-year rate, and nothing is a martingale.
    """
    years, terms = len(curves) - 1, MATURITIES[:longest_term]
    times, opening = np.arange(years + 1), discount_factors(curves[0])
    forwards = opening[np.minimum(times[:, None] + terms.astype(int), LONGEST)] / opening[times, None]
    moves = -terms * np.log1p(curves[:, :longest_term]) - np.log(forwards)
    deflator = 1 / _compounded(curves[:-1, 0])
    equity, property_ = (_compounded(returns) * deflator for returns in (equity_returns, property_returns))
    paths = Paths(*(values[..., None] for values in (moves, deflator / opening[times], equity, property_)))
    generator = Generator(Dynamics(0, 0, 0, 0, 0, 0, 0), 0, 1, years, longest_term, False, ScenarioTable(paths, terms))
    return ScenarioSet(generator, None, np.ones(years + 1), None, generator.convexity(), {})


def _compounded(rates: Floats) -> Floats:
    return np.concatenate([[1.0], np.cumprod(1 + rates)])
