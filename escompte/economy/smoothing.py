"""The extrapolation that applies from 30 January 2027 (Directive, Article 77a; Articles 43a and 46)."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from escompte.arrays import Floats
from escompte.economy.curves import MATURITIES, discount_factors, interpolate


@dataclass(frozen=True)
class Smoothing:
    """Beyond the first smoothing point, forward rates go from the last liquid forward rate to the UFR."""

    liquid: Floats  # [maturity] market zero rates, not extrapolated
    point: int
    before: int  # the last liquid maturity before the point
    weights: Mapping[int, float]  # of each liquid maturity from the point on, in the last liquid forward rate
    ufr: float
    alpha: float

    def last_liquid_forward(self, liquid: Floats) -> float:
        accrued, point = -np.log(discount_factors(liquid)), self.point

        def forward(start: int, end: int) -> float:
            return float(accrued[end] - accrued[start]) / (end - start)

        return sum(
            weight * (forward(self.before, point) if maturity == point else forward(point, maturity))
            for maturity, weight in self.weights.items()
        )

    def curve(self, adjustment: float = 0.0, liquid: Floats | None = None, ufr_shift: float = 0.0) -> Floats:
        """With a volatility adjustment, and with shocked `liquid` rates in place of the market's."""
        liquid, point = self.liquid if liquid is None else liquid, self.point
        added, ultimate = np.log1p(adjustment), np.log1p(self.ufr + ufr_shift)
        forward = self.last_liquid_forward(liquid) + self.weights.get(point, 0.0) * added
        near, beyond = liquid[:point] + adjustment * (1 + liquid[:point]), MATURITIES[point:] - point
        accrued = point * np.log1p(near[-1]) + ultimate * beyond
        accrued += (forward - ultimate) * -np.expm1(-self.alpha * beyond) / self.alpha
        return np.concatenate([near, np.expm1(accrued / MATURITIES[point:])])


def bootstrap(maturities: Floats, par_rates: Floats) -> Floats:
    """Zero rates from yearly par swaps, with a constant forward rate between one liquid maturity and the next."""
    factors = np.ones(1)
    for maturity, rate in zip(maturities.astype(int), par_rates, strict=True):
        steps, known, yearly = np.arange(1, maturity - len(factors) + 2), rate * factors[1:].sum(), 1.0
        flows = (rate + (steps == steps[-1])) * factors[-1]
        for _ in range(60):  # Newton's method, on the discount factor of one year
            yearly -= (known + flows @ yearly**steps - 1) / ((flows * steps) @ yearly ** (steps - 1))
        factors = np.concatenate([factors, factors[-1] * yearly**steps])
    return interpolate(maturities, factors[maturities.astype(int)] ** (-1 / maturities) - 1)
