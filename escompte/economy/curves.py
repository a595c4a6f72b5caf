"""Zero curves. A curve is the annually compounded zero rate at each maturity from 1 to 150 years."""

import numpy as np

from escompte.arrays import Floats

LONGEST = 150
MATURITIES = np.arange(1.0, LONGEST + 1)


def discount_factors(curve: Floats) -> Floats:
    """`[maturity]`, from 0 to 150."""
    return np.concatenate([[1.0], (1 + curve) ** -MATURITIES])


def interpolate(maturities: Floats, rates: Floats) -> Floats:
    """Forward rates are constant between the given maturities, and the last one holds beyond them."""
    times = np.concatenate([[0.0], maturities])
    accrued = np.concatenate([[0.0], maturities * np.log1p(rates)])
    last_forward = (accrued[-1] - accrued[-2]) / (times[-1] - times[-2])
    beyond = last_forward * np.maximum(MATURITIES - times[-1], 0)
    curve = np.expm1((np.interp(MATURITIES, times, accrued) + beyond) / MATURITIES)
    on_grid = np.isin(maturities, MATURITIES)
    curve[maturities[on_grid].astype(int) - 1] = rates[on_grid]  # to the last digit
    return curve
