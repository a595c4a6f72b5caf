"""A fund's assets, units aside, at book and at market value. Every amount is `[lane]`."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from escompte.arrays import OnDevice
from escompte.projection import french_law
from escompte.projection.arithmetic import NOTHING, per
from escompte.projection.bonds import BoughtBonds, HeldLadder
from escompte.projection.inputs import PackedFund
from escompte.projection.market import Market, Year
from escompte.projection.runs import Run
from escompte.study.model import AssetClass
from gpu_kernels.absent import ABSENT, held


@dataclass
class Position:
    """Equity or property, held at historical cost."""

    market: OnDevice
    book: OnDevice
    income_yield: float


class Portfolio:
    def __init__(self, market: Market, fund: PackedFund, runs: Sequence[Run]) -> None:
        self._xp = xp = market.xp
        holdings, rules, ones = fund.holdings, fund.rules, xp.ones(market.lanes)
        by_run = [run.holdings or holdings for run in runs]
        values = [one.market_values(run.curve) for one, run in zip(by_run, runs, strict=True)]
        opening = market.by_lane(np.stack(values, axis=1))
        changes = [1, *(mix.year for mix in rules.target_mix)]
        self._mixes, self._mix = {year: fund.target_mix(year) for year in changes}, fund.target_mix(1)
        self._bought = BoughtBonds(xp, rules.reinvestment, market.lanes)
        self._floaters = HeldLadder(market, [one.floaters for one in by_run])
        self._all_bonds = (HeldLadder(market, [one.fixed for one in by_run]), self._bought, self._floaters)
        self._positions = {
            AssetClass.EQUITY: Position(opening[AssetClass.EQUITY], holdings.equity_book * ones, fund.dividend_yield),
            AssetClass.PROPERTY: Position(opening[AssetClass.PROPERTY], holdings.property_book * ones, fund.rent_yield),
        }
        self.cash = opening[AssetClass.CASH]
        self._cash_lost = holdings.cash_book - self.cash  # under a shock; it is written off in the first year
        self.invested = ABSENT  # the market value after the last rebalancing, if positive
        self.capitalisation_reserve = rules.capitalisation_reserve * ones
        self.liquidity_reserve = ABSENT if rules.liquidity_reserve is None else rules.liquidity_reserve * ones

    def book_value(self) -> OnDevice:
        positions = _sum(position.book for position in self._positions.values())
        return _sum(bonds.book_value() for bonds in self._bonds()) + positions + self.cash + self._cash_lost

    def market_value(self, prices: OnDevice) -> OnDevice:
        return _sum(bonds.market_value(prices) for bonds in self._bonds()) + self._other_than_bonds()

    def position(self, kind: AssetClass) -> Position:
        return self._positions[kind]

    def rebalance(self, year: Year) -> OnDevice:
        """Return to the target mix by market value, selling pro rata. Returns the gains that are this year's income.

        A fund whose market value is not positive sells everything, and its cash is a loan.
        """
        self._mix = self._mixes.get(year.number, self._mix)
        values = {bonds: bonds.market_value(year.opening_prices) for bonds in self._bonds()}
        in_bonds = _sum(values.values())
        self.invested = self._xp.maximum(in_bonds + self._other_than_bonds(), 0)

        sold, bought = self._trade(AssetClass.BOND, in_bonds)
        gains = {bonds: sold * (value - bonds.book_value()) for bonds, value in values.items()}
        income = gains.pop(self._floaters, ABSENT) + self._through_capitalisation_reserve(_sum(gains.values()))
        for bonds in values:
            bonds.keep(1 - sold)
        self._bought.buy(bought, year.opening_prices)

        for kind, position in self._positions.items():
            sold, bought = self._trade(kind, position.market)
            income = income + sold * (position.market - position.book)
            position.book = position.book * (1 - sold) + bought
            position.market = position.market * (1 - sold) + bought
        return income

    def earn(self, year: Year) -> OnDevice:
        """Coupons, dividends, rent and interest are paid at the end of the year. Returns the income."""
        received = self.cash * year.cash_rate
        income, self._cash_lost = received - self._cash_lost, ABSENT
        for bonds in self._bonds():
            cash, earned = bonds.earn(year.cash_rate)
            received, income = received + cash, income + earned
        for position, growth in zip(self._positions.values(), (year.equity_growth, year.property_growth), strict=True):
            paid = position.market * self._xp.minimum(position.income_yield, growth)
            position.market = position.market * growth - paid
            received, income = received + paid, income + paid
        self.cash = self.cash + received
        return income

    def provide_for_liquidity(self) -> OnDevice:
        """Code des assurances R343-5: the PRE follows a net loss on equity and property. Returns the year's charge."""
        opening = self.liquidity_reserve
        if held(opening):
            loss = self._xp.maximum(_sum(position.book - position.market for position in self._positions.values()), 0)
            self.liquidity_reserve = self._xp.minimum(opening + french_law.LIQUIDITY_RESERVE_PACE * loss, loss)
        return self.liquidity_reserve - opening

    def realise_gains(self, wanted: OnDevice, limit: float) -> OnDevice:
        """Sell and buy back equity and property, for up to `limit` of their unrealised gains. Returns the gain."""
        xp = self._xp
        gains = [xp.maximum(position.market - position.book, 0) for position in self._positions.values()]
        realised = xp.minimum(wanted, limit * _sum(gains))
        share = per(xp, realised, _sum(gains))
        for position, gain in zip(self._positions.values(), gains, strict=True):
            position.book = position.book + share * gain
        return realised

    def _trade(self, kind: AssetClass, value: OnDevice) -> tuple[OnDevice, OnDevice]:
        """Settle in cash the way to a class's target. Returns the share of it sold, and the amount bought."""
        target = self._mix[kind] * self.invested
        lacking = target - value
        self.cash = self.cash - lacking
        # What is worth nothing is written off when there should be none of it.
        sold = per(self._xp, self._xp.maximum(-lacking, 0), value) + (value + target <= NOTHING)
        return sold, self._xp.maximum(lacking, 0)

    def _through_capitalisation_reserve(self, gain: OnDevice) -> OnDevice:
        """R343-14: the reserve takes gains and losses on bonds, floaters aside. Returns the loss that it cannot."""
        balance = self.capitalisation_reserve + gain
        self.capitalisation_reserve = self._xp.maximum(balance, 0)
        return self._xp.minimum(balance, 0)

    def _bonds(self) -> list[HeldLadder | BoughtBonds]:
        return [bonds for bonds in self._all_bonds if not bonds.repaid]

    def _other_than_bonds(self) -> OnDevice:
        return _sum(position.market for position in self._positions.values()) + self.cash


def _sum(amounts: Iterable[OnDevice]) -> OnDevice:
    return sum(amounts, ABSENT)
