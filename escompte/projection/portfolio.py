"""A fund's assets, units aside, at book and at market value. Every amount is `[lane]`."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from escompte.arrays import OnDevice
from escompte.economy.curves import discount_factors
from escompte.projection import french_law
from escompte.projection.arithmetic import NOTHING, per
from escompte.projection.bonds import BoughtBonds, HeldLadder
from escompte.projection.holdings import Holdings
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


@dataclass(frozen=True)
class PromisedBonds:
    """Bonds that pay what they promise, and that sell at the price of their risk-neutral flows."""

    promised: HeldLadder
    priced: HeldLadder

    @property
    def repaid(self) -> bool:
        return self.promised.repaid

    def market_value(self, prices: OnDevice) -> OnDevice:
        return self.priced.market_value(prices)

    def book_value(self) -> OnDevice:
        return self.promised.book_value()

    def keep(self, share: OnDevice) -> None:
        self.promised.keep(share)
        self.priced.keep(share)

    def earn(self, cash_rate: OnDevice) -> tuple[OnDevice, OnDevice]:
        self.priced.earn(cash_rate)
        return self.promised.earn(cash_rate)


Bonds = HeldLadder | BoughtBonds | PromisedBonds


class Portfolio:
    """A fund with `promised` flows is run on its books, as in an FRPS's stress tests.

    Its target mix is then by book value, and its cash earns the forward rates of its own curve, whatever the path.
    """

    def __init__(self, market: Market, fund: PackedFund, runs: Sequence[Run]) -> None:
        self._xp = xp = market.xp
        holdings, rules, ones = fund.holdings, fund.rules, xp.ones(market.lanes)
        by_run = [run.holdings or holdings for run in runs]
        values = [one.market_values(run.curve) for one, run in zip(by_run, runs, strict=True)]
        opening = market.by_lane(np.stack(values, axis=1))
        changes = [1, *(mix.year for mix in rules.target_mix)]
        self._mixes, self._mix = {year: fund.target_mix(year) for year in changes}, fund.target_mix(1)
        self._bought = BoughtBonds(xp, rules.reinvestment, market.lanes)
        fixed, self._floaters = (_ladder(market, kind, by_run, fund.promised) for kind in ("fixed", "floaters"))
        self._all_bonds: tuple[Bonds, ...] = (fixed, self._bought, self._floaters)
        self._on_books = fund.promised is not None
        self._cash_factors = discount_factors(fund.curve).tolist() if self._on_books else []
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
        """Return to the target mix, selling pro rata. Returns the gains that are this year's income.

        A fund whose value is not positive sells everything, and its cash is a loan.
        """
        self._mix = self._mixes.get(year.number, self._mix)
        values = {bonds: bonds.market_value(year.opening_prices) for bonds in self._bonds()}
        in_bonds = _sum(values.values())
        self.invested = self._xp.maximum(in_bonds + self._other_than_bonds(), 0)
        whole = self._xp.maximum(self.book_value(), 0) if self._on_books else self.invested

        at_cost = _sum(bonds.book_value() for bonds in values) if self._on_books else ABSENT
        sold, bought = self._trade(AssetClass.BOND, whole, in_bonds, at_cost)
        gains = {bonds: sold * (value - bonds.book_value()) for bonds, value in values.items()}
        income = gains.pop(self._floaters, ABSENT) + self._through_capitalisation_reserve(_sum(gains.values()))
        for bonds in values:
            bonds.keep(1 - sold)
        self._bought.buy(bought, year.opening_prices)

        for kind, position in self._positions.items():
            sold, bought = self._trade(kind, whole, position.market, position.book)
            income = income + sold * (position.market - position.book)
            position.book = position.book * (1 - sold) + bought
            position.market = position.market * (1 - sold) + bought
        return income

    def earn(self, year: Year) -> OnDevice:
        """Coupons, dividends, rent and interest are paid at the end of the year. Returns the income."""
        factors, end = self._cash_factors, year.number
        received = self.cash * (factors[end - 1] / factors[end] - 1 if self._on_books else year.cash_rate)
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

    def _trade(self, kind: AssetClass, whole: OnDevice, market: OnDevice, book: OnDevice) -> tuple[OnDevice, OnDevice]:
        """Settle in cash the way to a class's target. Returns the share of it sold, and the amount bought."""
        target, value = self._mix[kind] * whole, book if self._on_books else market
        lacking = target - value
        self.cash = self.cash - lacking
        # What is worth nothing is written off when there should be none of it.
        sold = per(self._xp, self._xp.maximum(-lacking, 0), value) + (value + target <= NOTHING)
        if self._on_books:
            self.cash = self.cash + sold * (market - book)
        return sold, self._xp.maximum(lacking, 0)

    def _through_capitalisation_reserve(self, gain: OnDevice) -> OnDevice:
        """R343-14: the reserve takes gains and losses on bonds, floaters aside. Returns the loss that it cannot."""
        balance = self.capitalisation_reserve + gain
        self.capitalisation_reserve = self._xp.maximum(balance, 0)
        return self._xp.minimum(balance, 0)

    def _bonds(self) -> list[Bonds]:
        return [bonds for bonds in self._all_bonds if not bonds.repaid]

    def _other_than_bonds(self) -> OnDevice:
        return _sum(position.market for position in self._positions.values()) + self.cash


def _ladder(market: Market, kind: str, by_run: Sequence[Holdings], promised: Holdings | None) -> Bonds:
    priced = HeldLadder(market, [getattr(one, kind) for one in by_run])
    return PromisedBonds(HeldLadder(market, [getattr(promised, kind)] * len(by_run)), priced) if promised else priced


def _sum(amounts: Iterable[OnDevice]) -> OnDevice:
    return sum(amounts, ABSENT)
