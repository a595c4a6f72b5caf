"""From quoted rates to the risk-free curve of either regime, without and with the volatility adjustment."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from escompte.arrays import Floats
from escompte.economy import smith_wilson
from escompte.economy.curve_rules import CURVE_RULES
from escompte.economy.curves import MATURITIES, interpolate
from escompte.economy.smith_wilson import ExtrapolationError, Instruments
from escompte.economy.smoothing import Smoothing, bootstrap

# The euro's last liquid swap before the first smoothing point is this many years before it.
_LIQUID_GAP = 5


@dataclass(frozen=True)
class Quoted:
    """The rates of a study, and how it asks each regime to extrapolate them."""

    maturities: Floats
    rates: Floats
    are_swaps: bool
    ufr: float
    last_liquid_point: float
    first_smoothing_point: int
    weights: Mapping[int, float] | None
    alpha: Mapping[int, float | None]  # by regime
    adjustments: Mapping[int, float]  # by regime: the volatility adjustment
    finished_for: tuple[int, ...]  # the regimes whose whole curve these rates already are
    published: Floats | None = None  # that curve with its volatility adjustment, if it came with them


@dataclass(frozen=True)
class Curves:
    """Zero rates for maturities 1 to 150."""

    basic: Floats
    adjusted: Floats  # with the volatility adjustment: the one that the projection uses
    adjustment: float = 0.0
    smoothing: Smoothing | None = None  # how the 2027 regime extrapolates them again after a shock
    quoted: Quoted | None = None
    warnings: tuple[str, ...] = ()

    def without_adjustment(self) -> "Curves":
        return replace(self, adjusted=self.basic, adjustment=0.0)


def curves_of(quoted: Quoted, regime: int, adjustment: float | None = None) -> Curves:
    """By default, with the regime's own volatility adjustment. Raises `ExtrapolationError`."""
    adjustment = quoted.adjustments[regime] if adjustment is None else adjustment
    try:
        if regime in quoted.finished_for:
            return _as_quoted(quoted, regime, adjustment)
        return _smoothed(quoted, adjustment) if regime == 2027 else _by_smith_wilson(quoted, adjustment)
    except np.linalg.LinAlgError as error:
        raise ExtrapolationError(str(error)) from None


def _as_quoted(quoted: Quoted, regime: int, adjustment: float) -> Curves:
    basic, warnings = interpolate(quoted.maturities, quoted.rates), []
    adjusted = basic + adjustment
    if quoted.published is not None and adjustment:
        adjusted = quoted.published
    elif adjustment:
        warnings.append("economy.volatility_adjustment: with no extrapolation, it is added to every maturity.")
    if regime == 2027:
        warnings.append(
            "economy.curve: it is taken as it stands, so rates are shocked point by point at all maturities."
        )
    return Curves(basic, adjusted, adjustment, None, quoted, tuple(warnings))


def _by_smith_wilson(quoted: Quoted, adjustment: float) -> Curves:
    """The adjustment is added to the liquid zero rates, which are then extrapolated again (Directive, Article 77d)."""
    liquid = quoted.maturities <= quoted.last_liquid_point
    if not liquid.any():
        raise ExtrapolationError("the curve has no rate up to the last liquid point")

    def fit(instruments: Instruments) -> Floats:
        return smith_wilson.extrapolate(instruments, quoted.ufr, quoted.last_liquid_point, quoted.alpha[2016])

    maturities, rates = quoted.maturities[liquid], quoted.rates[liquid]
    basic = fit((Instruments.swaps if quoted.are_swaps else Instruments.zero_coupons)(maturities, rates))
    if quoted.are_swaps:
        maturities, rates = MATURITIES[: int(maturities[-1])], basic[: int(maturities[-1])]
    adjusted = fit(Instruments.zero_coupons(maturities, rates + adjustment)) if adjustment else basic
    return Curves(basic, adjusted, adjustment, None, quoted)


def _smoothed(quoted: Quoted, adjustment: float) -> Curves:
    point, maturities, warnings = quoted.first_smoothing_point, quoted.maturities, []
    with np.errstate(all="ignore"):
        liquid = (bootstrap if quoted.are_swaps else interpolate)(maturities, quoted.rates)
    if not np.isfinite(liquid).all():
        raise ExtrapolationError("no zero rates fit these swaps")
    weights = quoted.weights
    if weights is None:
        usable = {m: w for m, w in CURVE_RULES.default_weights.items() if point <= m <= maturities[-1]} or {point: 1.0}
        weights = {maturity: weight / sum(usable.values()) for maturity, weight in usable.items()}
    elif not all(point <= maturity <= maturities[-1] for maturity in weights):
        raise ExtrapolationError("a weight lies before the first smoothing point, or after the last quoted rate")
    if quoted.weights is None or not quoted.are_swaps:
        warnings.append(
            f"economy.curve: the 2027 curve is derived from {'swap' if quoted.are_swaps else 'zero'} rates with "
            f"{'default' if quoted.weights is None else 'the given'} weights and a UFR of {quoted.ufr:.2%}. "
            "It may differ from EIOPA's, which takes swaps up to 50 years and the year's published weights."
        )
    earlier = maturities[maturities < point] if quoted.are_swaps else [max(point - _LIQUID_GAP, 0)]
    alpha = quoted.alpha[2027] or CURVE_RULES.smoothing_speed
    smoothing = Smoothing(liquid, point, int(max(earlier, default=0)), weights, quoted.ufr, alpha)
    return Curves(smoothing.curve(), smoothing.curve(adjustment), adjustment, smoothing, quoted, tuple(warnings))
