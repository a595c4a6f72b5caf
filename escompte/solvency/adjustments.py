"""From the basic SCR to the SCR: operational risk and loss absorption (Directive, Article 103)."""

from escompte.solvency.regime import Regime
from escompte.study.schema import PastYear


def operational(regime: Regime, basic: float, euro_provisions: float, past: PastYear) -> float:
    """Article 204, for life business. Provisions leave out units and the risk margin."""
    before = past.euro_premiums if past.euro_premiums_before is None else past.euro_premiums_before
    growth = max(past.euro_premiums - regime.operational_premium_growth * before, 0.0)
    on_premiums = regime.operational_on_premiums * (past.euro_premiums + growth)
    on_provisions = regime.operational_on_provisions * max(euro_provisions, 0.0)
    capped = min(regime.operational_cap * basic, max(on_premiums, on_provisions))
    return capped + regime.operational_on_unit_expenses * past.unit_expenses


def absorption_by_provisions(gross_basic: float, net_basic: float, discretionary: float) -> float:
    """Article 206: future discretionary benefits absorb losses, up to their own value."""
    return -max(min(gross_basic - net_basic, discretionary), 0.0)


def absorption_by_taxes(loss: float, tax_rate: float, net_deferred_tax: float) -> float:
    """Article 207, as far as deferred tax liabilities go. Future profits are not relied on."""
    return -max(min(tax_rate * loss, net_deferred_tax), 0.0)
