"""The risk-free curve at each year end of a path, extrapolated anew as the regime would."""

from dataclasses import replace

import numpy as np

from escompte.economy.curves import MATURITIES, discount_factors
from escompte.economy.term_structure import Curves, curves_of


def rolled(today: Curves, regime: int, years: int, shift: float) -> Curves:
    """Market rates are today's forward rates in `years` years, plus `shift`. The volatility adjustment stays."""
    quoted = today.quoted
    assert quoted
    if not years and not shift:
        return today
    if quoted.published is not None:
        quoted = replace(quoted, published=None, finished_for=())
    if years:
        factors = discount_factors(today.smoothing.liquid if today.smoothing else today.basic)
        maturities = MATURITIES[:-years]
        if not quoted.finished_for:
            maturities = maturities[: int(np.ceil(quoted.maturities[-1]))]
        forwards = factors[years + 1 :][: len(maturities)] / factors[years]
        quoted = replace(quoted, maturities=maturities, rates=forwards ** (-1 / maturities) - 1, are_swaps=False)
    return curves_of(replace(quoted, rates=quoted.rates + shift), regime)
