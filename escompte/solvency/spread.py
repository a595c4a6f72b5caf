"""Spread risk on bonds and loans (Articles 175 to 180)."""

import numpy as np

from escompte.arrays import Flags, Floats, Integers
from escompte.economy.curves import MATURITIES
from escompte.solvency.regime import Regime, SpreadTable
from escompte.study.currencies import EEA_COUNT
from escompte.study.model import AssetClass, Assets, BondType

_BUCKET_YEARS = 5
_WORST_STEP = 6


def is_exempt(assets: Assets) -> Flags:
    """Article 180(2): a state of the EEA, or a body treated like one, in an EEA currency."""
    return assets.government & ~is_other_government(assets)


def is_other_government(assets: Assets) -> Flags:
    return (assets.bond_type == BondType.OTHER_GOVERNMENT) | (assets.government & (assets.currency >= EEA_COUNT))


def is_in_default_module(regime: Regime, assets: Assets) -> Flags:
    defaulted = (assets.bond_type == BondType.DEFAULTED) & (regime.defaulted_loan_loss is not None)
    return defaulted | (assets.asset_class == AssetClass.CASH)


def falls(regime: Regime, assets: Assets, curve: Floats) -> Floats:
    """`[line]`: the share of its value that each loses."""
    kind = np.where(is_other_government(assets), BondType.OTHER_GOVERNMENT, assets.bond_type)
    step = np.where(kind == BondType.DEFAULTED, _WORST_STEP, assets.step)
    duration = np.maximum(modified_duration(assets, curve), 1)
    stress = _stress(regime.spread_bonds, step, duration)
    for special, table in (
        (BondType.COVERED, regime.spread_covered),
        (BondType.OTHER_GOVERNMENT, regime.spread_other_governments),
        (BondType.INFRASTRUCTURE, regime.spread_infrastructure),
        (BondType.INFRASTRUCTURE_CORPORATE, regime.spread_infrastructure_corporate),
    ):
        stress = np.where((kind == special) & np.isin(step, list(table)), _stress(table, step, duration), stress)
    # A securitisation keeps its first years' slope throughout, and an unrated one takes the worst step.
    for special, slopes in (
        (BondType.SENIOR_STS, regime.spread_senior_sts),
        (BondType.SENIOR_SECURITISATION, regime.spread_senior_securitisation),
        (BondType.SECURITISATION, regime.spread_securitisation),
    ):
        stress = np.where(
            kind == special, np.array([*slopes.values()])[np.minimum(step, _WORST_STEP)] * duration, stress
        )
    exposed = (assets.asset_class == AssetClass.BOND) & ~is_exempt(assets) & ~is_in_default_module(regime, assets)
    return np.minimum(stress, 1) * exposed


def modified_duration(assets: Assets, curve: Floats) -> Floats:
    """`[line]`, at each bond's own yield unless it is stated. A floater counts as paying the forward rate."""
    bonds = np.flatnonzero((assets.asset_class == AssetClass.BOND) & (assets.duration == 0))
    maturity = assets.maturity[bonds, None]
    times = maturity - np.arange(np.ceil(maturity.max(initial=1)))
    coupon = assets.coupon[bonds, None] + assets.floating[bonds, None] * np.interp(maturity, MATURITIES, curve)
    flows = assets.nominal[bonds, None] * (np.maximum(coupon, 0) * (times > 0) + (times == maturity))
    force = years = np.zeros(len(bonds))
    for _ in range(30):  # Newton's method on the logarithm of the price
        present = flows * np.exp(-force[:, None] * np.maximum(times, 0))
        years = (present * times).sum(axis=1) / present.sum(axis=1)
        force = force + np.log(present.sum(axis=1) / assets.market_value[bonds]) / years
    durations = assets.duration.copy()
    # A yield of under -50% is that of a few days' bond above par, whose duration is floored anyway.
    durations[bonds] = years * np.exp(-np.maximum(force, np.log(0.5)))
    return durations


def _stress(table: SpreadTable, step: Integers, duration: Floats) -> Floats:
    stress = np.zeros(len(step))
    for quality, buckets in table.items():
        lines, (starts, slopes) = step == quality, np.array(buckets).T
        bucket = np.minimum(np.ceil(duration[lines] / _BUCKET_YEARS).astype(int), len(buckets)) - 1
        stress[lines] = starts[bucket] + slopes[bucket] * (duration[lines] - _BUCKET_YEARS * bucket)
    return stress
