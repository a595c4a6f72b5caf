"""One path that is laid down rather than drawn: a stress test, or a view of the real world."""

from collections.abc import Mapping

import numpy as np

from escompte.arrays import Floats
from escompte.economy.curves import LONGEST, MATURITIES, discount_factors, interpolate
from escompte.economy.hull_white import Dynamics
from escompte.economy.paths import Paths, ScenarioTable
from escompte.economy.scenarios import Generator, ScenarioSet

LONGEST_PAR_TERM = 30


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


def par_rates(quotes: Mapping[int, float]) -> Floats:
    """`[term]`, from 1 to 30: straight between the quoted terms, and flat beyond them."""
    terms = sorted(quotes)
    return np.interp(MATURITIES[:LONGEST_PAR_TERM], terms, [quotes[term] for term in terms])


def zero_curve(coupons: Floats) -> Floats:
    """The curve on which a bond of each term, from 1, is at par with its yearly coupon."""
    factors = np.zeros(len(coupons))
    for index, coupon in enumerate(coupons):
        factors[index] = (1 - coupon * factors.sum()) / (1 + coupon)
    if factors.min() <= 0:
        raise ValueError("these rates rise so steeply that no curve gives them. Check each of them.")
    terms = MATURITIES[: len(coupons)]
    return interpolate(terms, factors ** (-1 / terms) - 1)


def _compounded(rates: Floats) -> Floats:
    return np.concatenate([[1.0], np.cumprod(1 + rates)])
