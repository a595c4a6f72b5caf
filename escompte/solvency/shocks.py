"""The shock battery: the runs that the standard formula needs of a fund, each under the key of its charge."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from escompte.arrays import Flags, Integers
from escompte.book.exit_shock import ExitShock
from escompte.projection.inputs import PackedFund
from escompte.projection.runs import Run, RunValues
from escompte.solvency import asset_shocks, rate_shocks
from escompte.solvency.asset_shocks import Falls
from escompte.solvency.regime import Regime
from escompte.study.model import Curves, Product

# The first scenarios, on which each exit shock is tried on every homogeneous group. The certainty equivalent would
# miss the value of options.
PROBE_SCENARIOS = 128

# Claims in payment are health business. Care is life business, as in the guidance (8-3), unless its fund is `health`.
HEALTH_PRODUCTS = (Product.DISABILITY, Product.INCAPACITY)
HEALTH = "health.slt."


def whole_fund_runs(regime: Regime, curves: Curves, symmetric_adjustment: float, fund: PackedFund) -> dict[str, Run]:
    """The shocks that need no probe, and depend on this fund alone. Those that cannot change it are left out."""
    runs = {key: Run(curve) for key, curve in rate_shocks.shocked_curves(regime, curves).items()}
    on_equity = Run(fund.curve, unit_equity_fall=regime.equity_type1 + symmetric_adjustment)
    on_units = {
        **dict.fromkeys((asset_shocks.EQUITY_TYPE1, asset_shocks.EQUITY_TYPE1_IN_FULL), on_equity),
        "market.property": Run(fund.curve, unit_property_fall=float(regime.property)),
    }
    falls = asset_shocks.line_falls(regime, symmetric_adjustment, fund.assets, curves.basic)
    return runs | asset_runs(fund, falls, on_units) | underwriting_runs(regime, fund)


def asset_runs(fund: PackedFund, falls: Falls, on_units: Mapping[str, Run] | None = None) -> dict[str, Run]:
    runs = {}
    for key, shares in falls.items():
        run = (on_units or {}).get(key, Run(fund.curve))
        if np.any(shares * fund.assets.market_value):
            runs[key] = replace(run, holdings=fund.shocked(shares))
        elif fund.units and fund.unit_value(run) != 1:
            runs[key] = run
    return runs


def underwriting_runs(regime: Regime, fund: PackedFund) -> dict[str, Run]:
    """Expenses, disability and revision (Articles 139 to 141, and 156 to 158)."""
    runs, product, is_health = {}, _products(fund), _health_groups(fund)
    if any(dict(fund.rules.expenses).values()):
        inflation = float(regime.expense_inflation)
        runs["life.expenses"] = Run(fund.curve, expense_factor=1 + regime.expenses, extra_expense_inflation=inflation)
    in_payment = np.isin(product, HEALTH_PRODUCTS)
    disability = ExitShock(
        inception_factors=(1 + regime.first_year_inception, 1 + regime.inception),
        recovery_factor=1 - regime.recovery,
        persistency_factor=1 + regime.health_persistency,
    )
    exposed = in_payment | (product == Product.CARE)
    revisable = in_payment | ((product == Product.ANNUITY) & fund.rules.revisable_annuities)
    for key, shock, groups in (
        ("life.disability", disability, exposed & ~is_health),
        (f"{HEALTH}disability", disability, exposed & is_health),
        ("life.revision", ExitShock(annuity_factor=1 + regime.revision), revisable & ~is_health),
        (f"{HEALTH}revision", ExitShock(annuity_factor=1 + regime.health_revision), revisable & is_health),
    ):
        if groups.any():
            runs[key] = Run(fund.curve, exits=replace(shock, groups=tuple(np.flatnonzero(groups).tolist())))
    return runs


def exit_runs(regime: Regime, fund: PackedFund) -> dict[str, Run]:
    """Articles 137, 138, 142 and 143, applied to every policy."""
    mass_lapse = regime.pension_mass_lapse if fund.rules.group_pension else regime.mass_lapse
    shocks = {
        "life.mortality": ExitShock(mortality_factor=1 + regime.mortality),
        "life.longevity": ExitShock(mortality_factor=1 - regime.longevity),
        "life.lapse_up": ExitShock(lapse_factor=1 + regime.lapse),
        "life.lapse_down": ExitShock(lapse_factor=1 - regime.lapse, lapse_fall_cap=float(regime.lapse_fall_cap)),
        "life.lapse_mass": ExitShock(mass_lapse=float(mass_lapse)),
        "life.catastrophe": ExitShock(first_year_deaths=float(regime.catastrophe)),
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


def in_their_module(runs: Mapping[str, Run], fund: PackedFund) -> dict[str, Run]:
    """A `health` fund's exit shocks are those of health, which has a catastrophe of its own kind (Article 151)."""
    if not fund.rules.health:
        return dict(runs)
    return {key.replace("life.", HEALTH): run for key, run in runs.items() if key != "life.catastrophe"}


def _products(fund: PackedFund) -> Integers:
    """`[homogeneous group]`."""
    slices = fund.book.slices
    return fund.book.classes.product[slices.in_class[np.unique(slices.in_group, return_index=True)[1]]]


def _health_groups(fund: PackedFund) -> Flags:
    return np.isin(_products(fund), HEALTH_PRODUCTS) | fund.rules.health
