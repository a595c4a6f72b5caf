"""The balance sheet, the SCR and own funds."""

from escompte.figures.base import Figure, Figures


class BalanceSheet(Figures):
    assets: Figure
    holdings: Figure
    best_estimate: Figure
    discretionary: Figure
    risk_margin: Figure
    net_deferred_tax: Figure
    other_liabilities: Figure
    excess: Figure


class MarketCharges(Figures):
    interest_up: Figure
    interest_down: Figure
    interest: Figure
    equity_type1: Figure
    equity_type2: Figure
    equity: Figure
    property: Figure
    spread: Figure
    concentration: Figure
    currency: Figure
    total: Figure


class DefaultCharges(Figures):
    type1: Figure
    type2: Figure
    total: Figure


class LifeCharges(Figures):
    mortality: Figure
    longevity: Figure
    disability: Figure
    lapse_up: Figure
    lapse_down: Figure
    lapse_mass: Figure
    lapse: Figure
    expenses: Figure
    revision: Figure
    catastrophe: Figure
    total: Figure


class ModuleCharge(Figures):
    total: Figure


class Charges(Figures):
    market: MarketCharges
    default: DefaultCharges
    life: LifeCharges
    health: ModuleCharge
    non_life: ModuleCharge
    intangibles: Figure
    diversification: Figure
    basic: Figure


class Scr(Figures):
    gross: Charges
    net: Charges
    operational: Figure
    lac_tp: Figure
    lac_dt: Figure
    total: Figure


class OwnFunds(Figures):
    tier1: Figure
    tier1_restricted: Figure
    tier2: Figure
    tier3: Figure
    total: Figure
    eligible_scr: Figure
