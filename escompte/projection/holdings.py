"""Assets at the valuation date, pooled as the projection holds them."""

from dataclasses import dataclass

import numpy as np

from escompte.arrays import Flags, Floats
from escompte.economy.curves import discount_factors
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
        bonds = self.fixed.market_value(curve) + self.floaters.market_value(curve)
        return np.array([bonds, self.equity_market, self.property_market, self.cash])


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
    """A flow between two year ends is shared between them; one due within the first year is paid at its end."""
    outstanding, coupon = _outstanding(assets.maturity[lines]), assets.coupon[lines, None]
    flows = coupon * outstanding[:, :-1] - np.diff(outstanding)
    # A bond with a broken first period is next paid a whole coupon, of which the year's end is owed only a part.
    flows[:, :1] += coupon * (-assets.maturity[lines, None] % 1) * (assets.maturity[lines, None] > 1)
    flows *= (1 + inflation * assets.indexed[lines, None]) ** np.arange(1, flows.shape[1] + 1)
    flows *= (assets.nominal[lines] if curve is None else assets.market_value[lines] / _present(flows, curve))[:, None]
    book = _amortised_cost(flows, assets.book_value[lines]).sum(axis=0)
    return Ladder(flows.sum(axis=0), np.zeros(len(book)), book)


def _floaters(assets: Assets, lines: Flags, curve: Floats | None) -> Ladder:
    """What earns the one-year rate is worth par. A premium or a discount is amortised in a straight line."""
    outstanding = _outstanding(assets.maturity[lines])
    spreads = assets.coupon[lines, None] * outstanding[:, :-1]
    scale = assets.nominal[lines] if curve is None else assets.market_value[lines] / (1 + _present(spreads, curve))
    nominal = scale[:, None]
    to_run = np.maximum(1 - np.arange(outstanding.shape[1]) / np.ceil(assets.maturity[lines, None]), 0)
    book = nominal * outstanding + (assets.book_value[lines, None] - nominal) * to_run
    return Ladder((nominal * spreads).sum(axis=0), (nominal * outstanding).sum(axis=0), book.sum(axis=0))


def _outstanding(maturity: Floats) -> Floats:
    """`[bond, year]`, from year 0: the share of the nominal that is not yet repaid."""
    years = np.arange(np.ceil(maturity.max(initial=0)) + 1)
    return np.clip(np.maximum(maturity[:, None], 1) - years, 0, 1)


def _present(flows: Floats, curve: Floats) -> Floats:
    return (flows * discount_factors(curve)[1 : flows.shape[1] + 1]).sum(axis=1)


def _amortised_cost(flows: Floats, book_value: Floats) -> Floats:
    """`[bond, year]`, from year 0: the flows still to come, at the yield of the line's book value."""
    years = np.arange(1, flows.shape[1] + 1)
    # Newton's method on the logarithm of the price, which is convex and nearly straight in the continuous yield.
    force = np.zeros(len(flows))
    for _ in range(50):
        present = flows * np.exp(-force[:, None] * years * (flows > 0))
        price = present.sum(axis=1)
        step = np.log(price / book_value) * price / (present * years).sum(axis=1)
        force += step
        if np.abs(step).max(initial=0) < 1e-15:
            break
    book = np.zeros((len(flows), len(years) + 1))
    for year in reversed(range(len(years))):
        book[:, year] = (book[:, year + 1] + flows[:, year]) * np.exp(-force)
    return book
