"""What each shock takes off each line of assets, as a share of its market value, by the key of the charge."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from escompte.arrays import Floats
from escompte.solvency import concentration, counterparty, spread
from escompte.solvency.regime import Regime
from escompte.study.assets import cash
from escompte.study.currencies import CURRENCIES, EURO
from escompte.study.model import AssetClass, Assets, EquityType

EQUITY_TYPE1 = "market.equity_type1"
# The same shock, for use if liabilities prove too short for duration-based equity to take its own.
EQUITY_TYPE1_IN_FULL = "market.equity_type1 in full"

Falls = dict[str, Floats]


def line_falls(regime: Regime, adjustment: float, assets: Assets, curve: Floats) -> Falls:
    """The shocks that depend on a line alone. `adjustment` is the symmetric one (Articles 168 to 180)."""

    def equity(falls: dict[EquityType, float]) -> Floats:
        return np.array([falls.get(kind, 0.0) for kind in EquityType])[assets.equity_type]

    type1 = {
        EquityType.TYPE_1: regime.equity_type1 + adjustment,
        EquityType.STRATEGIC_1: regime.strategic_equity,
        EquityType.LONG_TERM_1: regime.long_term_equity,
    }
    type2 = {
        EquityType.TYPE_2: regime.equity_type2 + adjustment,
        EquityType.STRATEGIC_2: regime.strategic_equity,
        EquityType.LONG_TERM_2: regime.long_term_equity,
    }
    project = regime.equity_infrastructure + regime.infrastructure_adjustment * adjustment
    corporate = regime.equity_infrastructure_corporate + regime.infrastructure_corporate_adjustment * adjustment
    falls = {
        EQUITY_TYPE1: equity({**type1, EquityType.DURATION_BASED: regime.duration_based_equity}),
        "market.equity_type2": equity(type2),
        "market.equity_infrastructure": equity({EquityType.INFRASTRUCTURE: project}),
        "market.equity_infrastructure_corporate": equity({EquityType.INFRASTRUCTURE_CORPORATE: corporate}),
        "market.property": regime.property * (assets.asset_class == AssetClass.PROPERTY),
        "market.spread": spread.falls(regime, assets, curve),
    }
    if (assets.equity_type == EquityType.DURATION_BASED).any():
        falls[EQUITY_TYPE1_IN_FULL] = equity({**type1, EquityType.DURATION_BASED: type1[EquityType.TYPE_1]})
    return falls


def entity_falls(regime: Regime, portfolios: Sequence[Assets]) -> list[Falls]:
    """The shocks that depend on all that an entity holds, for each of its portfolios."""
    assets = joined(portfolios)
    falls = {
        "market.concentration": concentration.falls(regime, assets),
        "market.currency": _currency_falls(regime, assets),
        "default.type1": counterparty.cash_falls(regime, assets),
    }
    ends = np.cumsum([0, *(len(portfolio.market_value) for portfolio in portfolios)])
    return [{key: shares[first:last] for key, shares in falls.items()} for first, last in pairwise(ends)]


def joined(portfolios: Sequence[Assets]) -> Assets:
    """With none, a line of no cash."""
    columns = zip(*(vars(portfolio).values() for portfolio in portfolios or [cash(0.0)]), strict=True)
    return Assets(*map(np.concatenate, columns))


def at_risk(*portfolios: Assets | None) -> Assets:
    """The lines of these, each scaled to the part of it that bears market risk."""
    assets = joined([portfolio for portfolio in portfolios if portfolio])
    amounts = {name: getattr(assets, name) * assets.at_risk for name in ("market_value", "book_value", "nominal")}
    return Assets(*(column[assets.at_risk > 0] for column in vars(replace(assets, **amounts)).values()))


def _currency_falls(regime: Regime, assets: Assets) -> Floats:
    """Article 188: each currency moves the way that loses. Liabilities are all in euros."""
    held = np.bincount(assets.currency, assets.market_value, minlength=len(CURRENCIES))
    return regime.currency * np.sign(held)[assets.currency] * (assets.currency != EURO)
