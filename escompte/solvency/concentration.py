"""Market risk concentration (Articles 182 to 187)."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from escompte.arrays import Floats, Integers, number_rows
from escompte.solvency import spread
from escompte.solvency.regime import Regime
from escompte.study.model import AssetClass, Assets, BondType
from escompte.study.ratings import UNRATED
from escompte.terms import Term, named, sqrt, total

_BEST_COVERED_STEP = 1


@dataclass(frozen=True)
class _Excess:
    lines: Integers
    charge: Term


def charge(regime: Regime, assets: Assets) -> Term:
    return sqrt(total(excess.charge**2 for excess in _excesses(regime, assets)))


def falls(regime: Regime, assets: Assets) -> Floats:
    """`[line]`: one loss as large as the charge, which names share by the square of their own."""
    excesses, shares = list(_excesses(regime, assets)), np.zeros(len(assets.market_value))
    whole = math.hypot(*(excess.charge.amount for excess in excesses))
    for excess in excesses:
        shares[excess.lines] = excess.charge.amount**2 / whole / assets.market_value[excess.lines].sum()
    return shares


def _excesses(regime: Regime, assets: Assets) -> Iterator[_Excess]:
    """A name's covered bonds, and a single property, are each an exposure apart. A line with no issuer has none."""
    in_base = ~spread.is_in_default_module(regime, assets)
    base = named("assets", assets.market_value[in_base].sum(), "all but cash, units and holdings (Article 184)")
    lines = np.flatnonzero(in_base & ~spread.is_exempt(assets) & (assets.issuer != "") & (assets.market_value > 0))
    is_property, is_state = assets.asset_class == AssetClass.PROPERTY, spread.is_other_government(assets)
    is_covered = (assets.bond_type == BondType.COVERED) & (assets.step <= _BEST_COVERED_STEP)
    _, issuer = np.unique(np.strings.lower(assets.issuer[lines]), return_inverse=True)
    name, first = number_rows(issuer, is_property[lines], is_covered[lines], is_state[lines])
    values, steps = assets.market_value[lines], assets.step[lines]
    exposures = np.bincount(name, values)
    rated = np.bincount(name, values * np.where(steps == UNRATED, regime.concentration_unrated_step, steps))
    for index, line in enumerate(lines[first]):
        step = math.ceil(rated[index] / exposures[index] - 1e-9)
        threshold, factor = regime.concentration_threshold[step], regime.concentration_factor[step]
        if is_property[line]:
            threshold, factor = regime.concentration_property_threshold, regime.concentration_property_factor
        elif is_covered[line]:
            threshold = regime.concentration_covered_threshold
        elif is_state[line]:
            factor = regime.concentration_other_governments[step]
        if factor and exposures[index] > threshold * base.amount:
            exposure = named(f"[{assets.issuer[line]}]", exposures[index], f"its lines, at step {step}")
            yield _Excess(lines[name == index], factor * (exposure - threshold * base))
