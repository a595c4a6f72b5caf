"""Assets at the valuation date, pooled as the projection holds them."""

from dataclasses import dataclass

import numpy as np

from escompte.arrays import Flags, Floats
from escompte.economy.curves import LONGEST, discount_factors
from escompte.study import bonds
from escompte.study.model import AssetClass, Assets


@dataclass(frozen=True)
class Ladder:
    """Since sales are pro rata, many bonds are one ladder, whatever the number of lines."""

    flows: Floats  # [year], from year 1: those that are known in advance
    floating: Floats  # [year], from year 0: the nominal that earns the one-year rate, and is repaid as it falls
    book: Floats  # [year], from year 0, after that year's flows

    def market_value(self, curve: Floats) -> float:
        return float(self.floating[0] + (self.flows * discount_factors(curve)[1 : len(self.flows) + 1]).sum())


@dataclass(frozen=True)
class Holdings:
    fixed: Ladder  # bonds and inflation-linked bonds
    floaters: Ladder
    equity_market: float
    equity_book: float
    property_market: float
    property_book: float
    cash: float
    cash_book: float  # above `cash` only under a shock

    @property
    def last_maturity(self) -> int:
        return max(len(self.fixed.flows), len(self.floaters.flows))

    def market_values(self, curve: Floats) -> Floats:
        """`[AssetClass]`."""
        in_bonds = self.fixed.market_value(curve) + self.floaters.market_value(curve)
        return np.array([in_bonds, self.equity_market, self.property_market, self.cash])


def pool(assets: Assets, curve: Floats | None, inflation: float) -> Holdings:
    """Each bond is made risk-neutral: its flows are scaled so that the curve prices them at its market value.

    With no curve, they are those that it promises.
    """

    def value(values: Floats, kind: AssetClass) -> float:
        return float(values[assets.asset_class == kind].sum())

    return Holdings(
        fixed=_fixed(assets, (assets.asset_class == AssetClass.BOND) & ~assets.floating, curve, inflation),
        floaters=_floaters(assets, assets.floating, curve),
        equity_market=value(assets.market_value, AssetClass.EQUITY),
        equity_book=value(assets.book_value, AssetClass.EQUITY),
        property_market=value(assets.market_value, AssetClass.PROPERTY),
        property_book=value(assets.book_value, AssetClass.PROPERTY),
        cash=value(assets.market_value, AssetClass.CASH),
        cash_book=value(assets.book_value, AssetClass.CASH),
    )


def _fixed(assets: Assets, lines: Flags, curve: Floats | None, inflation: float) -> Ladder:
    flows = bonds.flows(assets, lines, np.zeros(LONGEST), inflation)  # Only a floater's depend on the curve.
    scale = assets.nominal[lines] if curve is None else assets.market_value[lines] / bonds.present(flows, curve)
    flows *= scale[:, None]
    book = bonds.amortised_cost(flows, assets.book_value[lines]).sum(axis=0)
    return Ladder(flows.sum(axis=0), np.zeros(len(book)), book)


def _floaters(assets: Assets, lines: Flags, curve: Floats | None) -> Ladder:
    """What earns the one-year rate is worth par. A premium or a discount is amortised in a straight line."""
    outstanding = bonds.outstanding(assets.maturity[lines])
    spreads = assets.coupon[lines, None] * outstanding[:, :-1]
    scale = assets.nominal[lines] if curve is None else assets.market_value[lines] / (1 + bonds.present(spreads, curve))
    nominal = scale[:, None]
    to_run = np.maximum(1 - np.arange(outstanding.shape[1]) / np.ceil(assets.maturity[lines, None]), 0)
    book = nominal * outstanding + (assets.book_value[lines, None] - nominal) * to_run
    return Ladder((nominal * spreads).sum(axis=0), (nominal * outstanding).sum(axis=0), book.sum(axis=0))
