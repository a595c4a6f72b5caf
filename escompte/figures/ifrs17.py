"""IFRS 17."""

from escompte.figures.base import Figure, Figures


class ContractGroupFigures(Figures):
    """One IFRS 17 group of contracts."""

    best_estimate: Figure
    pvfp: Figure
    risk_margin: Figure
    underlying_items: Figure
    pv_cash_flows: Figure
    risk_adjustment: Figure
    csm: Figure
    loss_component: Figure


class Ifrs17Totals(Figures):
    """Over the groups of contracts."""
