"""What an entity loses under each shock, and the risks that it holds but that no shock measures."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping

import numpy as np

from escompte.figures import Figure
from escompte.projection.valuation import ValuedFund
from escompte.solvency.basic_scr import Losses
from escompte.study.model import AssetClass, Assets, Product

UNMEASURED = {
    "market.spread": "Spread risk, on bonds other than government ones,",
    "market.concentration": "Concentration risk, on bonds other than government ones, equity and property,",
    "market.currency": "Currency risk, on assets in other currencies,",
    "default.type1": "Counterparty default risk, on cash,",
    "life.disability": "Disability risk, on care policies and on claims in payment,",
    "life.revision": "Revision risk, on claims in payment,",
}


def fund_losses(funds: Iterable[ValuedFund]) -> Losses:
    """Net: the fall in assets less the best estimate. Gross: the same with discretionary benefits held (Article 83)."""
    gross: dict[str, float] = defaultdict(float)
    net: dict[str, float] = defaultdict(float)
    for fund in funds:
        for key, shocked in (fund.runs.shocked or {}).items():
            gross[key] += fund.runs.base.assets_less_guaranteed - shocked.assets_less_guaranteed
            net[key] += fund.runs.base.net_assets - shocked.net_assets
    return Losses(dict(gross), dict(net))


def unmeasured(portfolios: Iterable[Assets], products: Collection[int]) -> set[str]:
    claims = {Product.DISABILITY, Product.INCAPACITY}
    exposed = {"life.disability": {*claims, Product.CARE}, "life.revision": claims}
    held = {key for key, kinds in exposed.items() if kinds.intersection(products)}
    for assets in portfolios:
        is_cash = assets.asset_class == AssetClass.CASH
        lines = {
            "market.spread": (assets.asset_class == AssetClass.BOND) & ~assets.government,
            "market.concentration": ~is_cash & ~assets.government,
            "market.currency": assets.foreign,
            "default.type1": is_cash & (assets.market_value > 0),
        }
        held |= {key for key, chosen in lines.items() if np.any(assets.market_value[chosen])}
    return held


def combined(losses: Losses, unabsorbed: Mapping[str, float], unknown: Iterable[str]) -> Losses:
    """Add losses that no policyholder shares, and mark the risks that are not measured."""

    def side(by_key: Mapping[str, Figure]) -> dict[str, Figure]:
        sums = {key: (by_key.get(key) or 0.0) + unabsorbed.get(key, 0.0) for key in {*by_key, *unabsorbed}}
        return {**sums, **dict.fromkeys(unknown)}

    return Losses(side(losses.gross), side(losses.net))
