"""A fund's bonds during the projection. They cost by maturity, not by line.

`prices` are always those of zero-coupon bonds, `[term, lane]`, at the date that the bonds have reached.
"""

from collections.abc import Mapping
from typing import Any

from escompte.arrays import OnDevice
from escompte.projection.holdings import Ladder


class HeldLadder:
    """Bonds held at the valuation date, of which each lane still has a share."""

    def __init__(self, xp: Any, ladder: Ladder, lanes: int) -> None:
        self._xp = xp
        self._to_come = xp.asarray(ladder.flows[:, None])
        self._flows, self._floating, self._book = (values.tolist() for values in vars(ladder).values())
        self._share = xp.ones(lanes)

    @property
    def repaid(self) -> bool:
        return not self._flows

    def market_value(self, prices: OnDevice) -> OnDevice:
        return self._share * (self._xp.total(self._to_come * prices[: len(self._flows)]) + self._floating[0])

    def book_value(self) -> OnDevice:
        return self._share * self._book[0]

    def keep(self, share: OnDevice) -> None:
        """Sell the rest of every line."""
        self._share = self._share * share

    def earn(self, cash_rate: OnDevice) -> tuple[OnDevice, OnDevice]:
        """Go on one year. Returns the cash received, and the income: coupons and amortisation."""
        floating, book, self._to_come = self._floating.pop(0), self._book.pop(0), self._to_come[1:]
        cash = self._share * (self._flows.pop(0) + floating - self._floating[0] + floating * cash_rate)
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
