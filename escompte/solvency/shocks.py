"""The shock battery: the runs that the standard formula needs, each under the key of its charge."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from escompte.arrays import Floats
from escompte.book.exit_shock import ExitShock
from escompte.economy.curves import MATURITIES
from escompte.projection.inputs import PackedFund
from escompte.projection.runs import Run, RunValues
from escompte.solvency.regime import Regime
from escompte.study.model import AssetClass, Assets, Curves

# The first scenarios, on which each exit shock is tried on every homogeneous group. The certainty equivalent would
# miss the value of options.
PROBE_SCENARIOS = 128


def curve_up(regime: Regime, curves: Curves) -> Floats:
    """Article 166. The basic curve is shocked, and the volatility adjustment is kept as it was."""
    return curves.adjusted + np.maximum(_factors(regime.rate_rise) * curves.basic, regime.least_rate_rise)


def curve_down(regime: Regime, curves: Curves) -> Floats:
    """Article 167. Negative rates do not fall."""
    return curves.adjusted - _factors(regime.rate_fall) * np.maximum(curves.basic, 0)


def line_falls(regime: Regime, symmetric_adjustment: float, assets: Assets) -> dict[str, Floats]:
    return {
        "market.equity_type1": (assets.equity_type == 1) * (regime.equity_type1 + symmetric_adjustment),
        "market.equity_type2": (assets.equity_type == 2) * (regime.equity_type2 + symmetric_adjustment),
        "market.property": (assets.asset_class == AssetClass.PROPERTY) * regime.property,
    }


def whole_fund_runs(regime: Regime, curves: Curves, symmetric_adjustment: float, fund: PackedFund) -> dict[str, Run]:
    """The market and expense shocks, less those that cannot change this fund."""
    runs = {
        "market.interest_up": Run(curve_up(regime, curves)),
        "market.interest_down": Run(curve_down(regime, curves)),
    }
    for key, falls in line_falls(regime, symmetric_adjustment, fund.assets).items():
        run = Run(
            fund.curve,
            fund.shocked(falls),
            (regime.equity_type1 + symmetric_adjustment) * key.endswith("1"),
            regime.property * key.endswith("property"),
        )
        if falls.any() or fund.units * (1 - fund.unit_value(run)):
            runs[key] = run
    if any(dict(fund.rules.expenses).values()):
        runs["life.expenses"] = Run(
            fund.curve, expense_factor=1 + regime.expenses, extra_expense_inflation=regime.expense_inflation
        )
    return runs


def exit_runs(regime: Regime, fund: PackedFund) -> dict[str, Run]:
    """Articles 137, 138, 142 and 143, applied to every policy."""
    shocks = {
        "life.mortality": ExitShock(mortality_factor=1 + regime.mortality),
        "life.longevity": ExitShock(mortality_factor=1 - regime.longevity),
        "life.lapse_up": ExitShock(lapse_factor=1 + regime.lapse),
        "life.lapse_down": ExitShock(lapse_factor=1 - regime.lapse, lapse_fall_cap=regime.lapse_fall_cap),
        "life.lapse_mass": ExitShock(mass_lapse=regime.mass_lapse),
        "life.catastrophe": ExitShock(first_year_deaths=regime.catastrophe),
    }
    return {key: Run(fund.curve, exits=shock) for key, shock in shocks.items()}


def with_management_action(runs: Mapping[str, Run], fund: PackedFund) -> dict[str, Run]:
    """Article 206(2): after a shock, the insurer keeps its crediting policy, or serves only the minimum."""
    return {
        key: replace(run, minimum_crediting=fund.rules.crediting.under_shock == "minimum") for key, run in runs.items()
    }


def where_provisions_rise(runs: Mapping[str, Run], base: RunValues, probes: Mapping[str, RunValues]) -> dict[str, Run]:
    """Narrow each exit shock to the homogeneous groups whose provisions it raises; drop it if there is none."""
    # A rise within rounding error is none: otherwise two back ends could pick different groups.
    noise = 1e-11 * np.abs(base.by_group) + 1e-14 * np.abs(base.by_group).sum()
    narrowed = {}
    for key, run in runs.items():
        groups = np.flatnonzero(probes[key].by_group - base.by_group > noise)
        if len(groups):
            narrowed[key] = replace(run, exits=replace(run.exits, groups=tuple(groups.tolist())))
    return narrowed


def _factors(by_maturity: Mapping[int, float]) -> Floats:
    return np.asarray(np.interp(MATURITIES, list(by_maturity), list(by_maturity.values())))
