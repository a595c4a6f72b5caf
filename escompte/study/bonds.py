"""The flows of each bond, and their value on a curve. Arrays are `[bond, year]`."""

import numpy as np

from escompte.arrays import Flags, Floats
from escompte.economy.curves import discount_factors
from escompte.study.model import Assets


def outstanding(maturity: Floats) -> Floats:
    """From year 0: the share of the nominal that is not yet repaid."""
    years = np.arange(np.ceil(maturity.max(initial=0)) + 1)
    return np.clip(np.maximum(maturity[:, None], 1) - years, 0, 1)


def flows(assets: Assets, lines: Flags, curve: Floats, inflation: float) -> Floats:
    """From year 1, for a nominal of 1. A floater earns the curve's forward rates.

    A flow between two year ends is shared between them; one due within the first year is paid at its end.
    """
    maturity, floating, coupon = assets.maturity[lines, None], assets.floating[lines, None], assets.coupon[lines, None]
    left = outstanding(assets.maturity[lines])
    factors = discount_factors(curve)[: left.shape[1]]
    paid = (coupon + floating * (factors[:-1] / factors[1:] - 1)) * left[:, :-1] - np.diff(left)
    # A bond with a broken first period is next paid a whole coupon, of which the year's end is owed only a part.
    paid[:, :1] += coupon * (-maturity % 1) * ((maturity > 1) & ~floating)
    return paid * (1 + inflation * assets.indexed[lines, None]) ** np.arange(1, paid.shape[1] + 1)


def present(paid: Floats, curve: Floats) -> Floats:
    """`[bond]`."""
    return (paid * discount_factors(curve)[1 : paid.shape[1] + 1]).sum(axis=1)


def amortised_cost(paid: Floats, book_value: Floats) -> Floats:
    """From year 0: the flows still to come, at the yield of the line's book value."""
    years = np.arange(1, paid.shape[1] + 1)
    # Newton's method on the logarithm of the price, which is convex and nearly straight in the continuous yield.
    force = np.zeros(len(paid))
    for _ in range(50):
        worth = paid * np.exp(-force[:, None] * years * (paid != 0))
        price = worth.sum(axis=1)
        step = np.log(price / book_value) * price / (worth * years).sum(axis=1)
        force += step
        if np.abs(step).max(initial=0) < 1e-15:
            break
    book = np.zeros((len(paid), len(years) + 1))
    for year in reversed(range(len(years))):
        book[:, year] = (book[:, year + 1] + paid[:, year]) * np.exp(-force)
    return book
