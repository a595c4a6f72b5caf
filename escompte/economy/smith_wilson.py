"""Smith-Wilson extrapolation, as in EIOPA's technical documentation (Directive 2009/138/EC, Article 77a)."""

from dataclasses import dataclass

import numpy as np

from escompte.arrays import Floats
from escompte.economy.curves import MATURITIES

LEAST_ALPHA = 0.05
MOST_ALPHA = 1.0
CONVERGENCE_TOLERANCE = 0.0001
_ALPHA_STEPS = 1_000_000  # alpha is published to six decimals


class ExtrapolationError(ValueError):
    """No curve fits the rates and settings."""


@dataclass(frozen=True)
class Instruments:
    """What the curve must price exactly."""

    dates: Floats  # [date]
    flows: Floats  # [instrument, date]
    prices: Floats  # [instrument]

    @classmethod
    def zero_coupons(cls, maturities: Floats, rates: Floats) -> "Instruments":
        return cls(maturities, np.eye(len(maturities)), (1 + rates) ** -maturities)

    @classmethod
    def swaps(cls, maturities: Floats, rates: Floats) -> "Instruments":
        """Par swaps with a yearly fixed leg, for whole numbers of years."""
        dates = np.arange(1.0, maturities.max() + 1)
        flows = rates[:, None] * (dates <= maturities[:, None]) + (dates == maturities[:, None])
        return cls(dates, flows, np.ones(len(rates)))


def extrapolate(instruments: Instruments, ufr: float, last_liquid_point: float, alpha: float | None) -> Floats:
    """The curve that prices the instruments and whose forward rate tends to `ufr`. Without `alpha`, solve for it."""
    speed = alpha or _least_alpha(instruments, ufr, convergence_point=max(last_liquid_point + 40, 60))
    prices = _prices(MATURITIES, instruments, ufr, speed)
    if prices.min() <= 0:
        raise ExtrapolationError("the extrapolated curve has a negative discount factor")
    return prices ** (-1 / MATURITIES) - 1


def _prices(times: Floats, instruments: Instruments, ufr: float, alpha: float) -> Floats:
    dates, flows = instruments.dates, instruments.flows

    def wilson(t: Floats) -> Floats:
        near, far = alpha * np.minimum.outer(t, dates), alpha * np.maximum.outer(t, dates)
        return np.asarray((1 + ufr) ** -np.add.outer(t, dates) * (near - np.exp(-far) * np.sinh(near)))

    weights = np.linalg.solve(flows @ wilson(dates) @ flows.T, instruments.prices - flows @ (1 + ufr) ** -dates)
    return np.asarray((1 + ufr) ** -times + wilson(times) @ flows.T @ weights)


def _least_alpha(instruments: Instruments, ufr: float, convergence_point: float) -> float:
    """The smallest alpha that brings the forward intensity within a basis point of the UFR's."""

    def converges(steps: int) -> bool:
        half = 1e-3
        around = np.array([convergence_point - half, convergence_point + half])
        before, after = _prices(around, instruments, ufr, steps / _ALPHA_STEPS)
        return bool(
            min(before, after) > 0 and abs(np.log(before / after) / (2 * half) - np.log1p(ufr)) <= CONVERGENCE_TOLERANCE
        )

    low, high = round(LEAST_ALPHA * _ALPHA_STEPS) - 1, round(MOST_ALPHA * _ALPHA_STEPS)
    if not converges(high):
        raise ExtrapolationError(f"no alpha up to {MOST_ALPHA} brings the forward rate to the UFR")
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (low, middle) if converges(middle) else (middle, high)
    return high / _ALPHA_STEPS
