"""A fund's bonds during the projection. They cost by maturity, not by line.

`prices` are always those of zero-coupon bonds, `[term, lane]`, at the date that the bonds have reached.
"""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from escompte.arrays import OnDevice
from escompte.projection.holdings import Ladder
from escompte.projection.market import Market


class HeldLadder:
    """Bonds held at the valuation date, of which each lane still has a share."""

    def __init__(self, market: Market, ladders: Sequence[Ladder]) -> None:
        """One ladder for each run."""
        self._xp = market.xp
        by_run = [np.stack(parts, axis=1) for parts in zip(*(vars(one).values() for one in ladders), strict=True)]
        self._flows, self._floating, self._book = map(market.by_lane, by_run)  # [year, lane]
        self._share = market.xp.ones(market.lanes)

    @property
    def repaid(self) -> bool:
        return not len(self._flows)

    def market_value(self, prices: OnDevice) -> OnDevice:
        return self._share * (self._xp.total(self._flows * prices[: len(self._flows)]) + self._floating[0])

    def book_value(self) -> OnDevice:
        return self._share * self._book[0]

    def keep(self, share: OnDevice) -> None:
        """Sell the rest of every line."""
        self._share = self._share * share

    def earn(self, cash_rate: OnDevice) -> tuple[OnDevice, OnDevice]:
        """Go on one year. Returns the cash received, and the income: coupons and amortisation."""
        flow, floating, book = self._flows[0], self._floating[0], self._book[0]
        self._flows, self._floating, self._book = self._flows[1:], self._floating[1:], self._book[1:]
        cash = self._share * (flow + floating - self._floating[0] + floating * cash_rate)
        return cash, cash + self._share * (self._book[0] - book)


class BoughtBonds:
    """Risk-free bonds bought at par, for the terms and in the shares of `reinvestment`."""

    repaid = False

    def __init__(self, xp: Any, reinvestment: Mapping[int, float], lanes: int) -> None:
        self._xp = xp
        self._reinvestment = sorted(reinvestment.items())
        self._nominal, self._flows = xp.zeros((2, max(reinvestment), lanes))  # [years left − 1, lane]

    def market_value(self, prices: OnDevice) -> OnDevice:
        return self._xp.total(self._flows * prices[: len(self._flows)])

    def book_value(self) -> OnDevice:
        return self._xp.total(self._nominal)

    def keep(self, share: OnDevice) -> None:
        self._nominal, self._flows = self._nominal * share, self._flows * share

    def buy(self, amount: OnDevice, prices: OnDevice) -> None:
        """The coupon is negative where rates are."""
        for term, share in self._reinvestment:
            nominal = share * amount
            self._nominal[term - 1] += nominal
            self._flows[:term] += nominal * (1 - prices[term - 1]) / self._xp.total(prices[:term])
            self._flows[term - 1] += nominal

    def earn(self, cash_rate: OnDevice) -> tuple[OnDevice, OnDevice]:
        cash, repaid = self._flows[0], self._nominal[0]
        nothing = self._xp.zeros_like(self._nominal[:1])
        self._nominal = self._xp.concatenate([self._nominal[1:], nothing])
        self._flows = self._xp.concatenate([self._flows[1:], nothing])
        return cash, cash - repaid
