"""The shocked curves (Articles 166 and 167). The basic curve is shocked; the volatility adjustment stays as it was."""

from collections.abc import Callable

import numpy as np

from escompte.arrays import Floats
from escompte.economy.curves import MATURITIES
from escompte.solvency.regime import ByMaturity, RateShocks, Regime
from escompte.study.model import Curves


def curve_up(regime: Regime, curves: Curves) -> Floats:
    rules = regime.rates

    def rise(rates: Floats) -> Floats:
        by = _at_each(rules.rise) * rates + _at_each(rules.rise_shift)
        return by if rules.least_rise is None else np.maximum(by, rules.least_rise)

    return _shocked(rules, curves, rise, +1)


def curve_down(regime: Regime, curves: Curves) -> Floats:
    rules = regime.rates

    def fall(rates: Floats) -> Floats:
        falling = rates if rules.least_rise is None else np.maximum(rates, 0)
        return -_at_each(rules.fall) * falling - _at_each(rules.fall_shift)

    shocked = _shocked(rules, curves, fall, -1)
    return shocked if rules.floor is None else np.maximum(shocked, _at_each(rules.floor))


def shocked_curves(regime: Regime, curves: Curves) -> dict[str, Floats]:
    """By the key of the charge."""
    return {"market.interest_up": curve_up(regime, curves), "market.interest_down": curve_down(regime, curves)}


def _shocked(rules: RateShocks, curves: Curves, move: Callable[[Floats], Floats], direction: int) -> Floats:
    """From 2027, the liquid rates are shocked, and then extrapolated to a shifted UFR."""
    smoothing = curves.smoothing
    if smoothing is None or rules.ufr_shift is None:
        return curves.adjusted + move(curves.basic)
    return smoothing.curve(curves.adjustment, smoothing.liquid + move(smoothing.liquid), direction * rules.ufr_shift)


def _at_each(table: ByMaturity | None) -> Floats:
    return np.interp(MATURITIES, list(table), list(table.values())) if table else 0 * MATURITIES
