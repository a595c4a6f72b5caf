"""A fund's assets, units aside, at book and at market value. Every amount is `[lane]`."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from escompte.arrays import OnDevice
from escompte.projection.arithmetic import per
from escompte.projection.bonds import Bonds
from escompte.projection.inputs import PackedFund
from escompte.projection.market import Market, Year
from escompte.projection.runs import Run
from escompte.study.model import AssetClass


@dataclass
class Position:
    """Equity or property, held at historical cost."""

    market: OnDevice
    book: OnDevice
    income_yield: float


class Portfolio:
    def __init__(self, market: Market, fund: PackedFund, runs: Sequence[Run]) -> None:
        self._xp = xp = market.xp
        holdings, ones = fund.holdings, xp.ones(market.lanes)
        opening = market.by_lane(np.stack([holdings.market_values(run) for run in runs], axis=1))
        self._mix = fund.target_mix.tolist()
        self._bonds = Bonds(xp, holdings, market.lanes)
        self._positions = {
            AssetClass.EQUITY: Position(opening[AssetClass.EQUITY], holdings.equity_book * ones, fund.dividend_yield),
            AssetClass.PROPERTY: Position(opening[AssetClass.PROPERTY], holdings.property_book * ones, fund.rent_yield),
        }
        self.cash = holdings.cash * ones
        self.capitalisation_reserve = fund.rules.capitalisation_reserve * ones

    def book_value(self) -> OnDevice:
        return self._bonds.book_value() + sum(position.book for position in self._positions.values()) + self.cash

    def market_value(self, prices: OnDevice) -> OnDevice:
        return self._bonds.market_value(prices) + self._other_than_bonds()

    def rebalance(self, year: Year) -> OnDevice:
        """Return to the target mix by market value, selling pro rata. Returns the gains that are this year's income.

        A fund whose market value is not positive sells everything, and its cash is a loan.
        """
        xp = self._xp
        bonds = self._bonds.market_value(year.opening_prices)
        whole = bonds + self._other_than_bonds()
        invested = xp.maximum(whole, 0)

        target = self._mix[AssetClass.BOND] * invested
        sold = per(xp, xp.maximum(bonds - target, 0), bonds)
        income = self._through_capitalisation_reserve(sold * (bonds - self._bonds.book_value()))
        bought = xp.maximum(target - bonds, 0)
        self._bonds.keep(1 - sold)
        self._bonds.buy(bought, year.opening_prices)
        self.cash = self.cash + sold * bonds - bought

        for kind, position in self._positions.items():
            target = self._mix[kind] * invested
            sold = per(xp, xp.maximum(position.market - target, 0), position.market)
            bought = xp.maximum(target - position.market, 0)
            income = income + sold * (position.market - position.book)
            self.cash = self.cash + sold * position.market - bought
            position.book = position.book * (1 - sold) + bought
            position.market = position.market * (1 - sold) + bought
        return income

    def earn(self, year: Year) -> OnDevice:
        """Coupons, dividends, rent and interest are paid at the end of the year. Returns the income."""
        received, bond_income = self._bonds.earn()
        other_income = self.cash * year.cash_rate
        for position, growth in zip(self._positions.values(), (year.equity_growth, year.property_growth), strict=True):
            paid = position.market * self._xp.minimum(position.income_yield, growth)
            position.market = position.market * growth - paid
            other_income = other_income + paid
        self.cash = self.cash + received + other_income
        return bond_income + other_income

    def realise_gains(self, wanted: OnDevice, limit: float) -> OnDevice:
        """Sell and buy back equity and property, for up to `limit` of their unrealised gains. Returns the gain."""
        xp = self._xp
        gains = [xp.maximum(position.market - position.book, 0) for position in self._positions.values()]
        realised = xp.minimum(wanted, limit * sum(gains))
        share = per(xp, realised, sum(gains))
        for position, gain in zip(self._positions.values(), gains, strict=True):
            position.book = position.book + share * gain
        return realised

    def _through_capitalisation_reserve(self, gain: OnDevice) -> OnDevice:
        """Code des assurances R343-14: the reserve takes gains and losses on bonds. Returns the loss that it cannot."""
        balance = self.capitalisation_reserve + gain
        self.capitalisation_reserve = self._xp.maximum(balance, 0)
        return self._xp.minimum(balance, 0)

    def _other_than_bonds(self) -> OnDevice:
        return sum(position.market for position in self._positions.values()) + self.cash
