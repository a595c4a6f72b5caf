"""A fund's bonds during the projection. They cost by maturity, not by line."""

from typing import Any

from escompte.arrays import OnDevice
from escompte.projection.holdings import Holdings
from escompte.projection.inputs import REFERENCE_TERM


class Bonds:
    """The opening ladder, of which each lane still holds a share, and the par bonds bought since.

    `prices` are always those of zero-coupon bonds, `[term, lane]`, at the date that the bonds have reached.
    """

    def __init__(self, xp: Any, holdings: Holdings, lanes: int) -> None:
        self._xp = xp
        self._holdings = holdings
        self._ladder = xp.asarray(holdings.bond_flows[:, None])
        self._time = 0
        self._share = xp.ones(lanes)
        self._nominal = xp.zeros((REFERENCE_TERM, lanes))  # [years left − 1, lane]
        self._flows = xp.zeros((REFERENCE_TERM, lanes))  # coupons and redemptions of the bonds bought

    def market_value(self, prices: OnDevice) -> OnDevice:
        ladder = self._ladder[self._time :]
        bought = (self._flows * prices[:REFERENCE_TERM]).sum(axis=0)
        return self._share * (ladder * prices[: len(ladder)]).sum(axis=0) + bought

    def book_value(self) -> OnDevice:
        return self._share * self._ladder_book(self._time) + self._nominal.sum(axis=0)

    def keep(self, share: OnDevice) -> None:
        """Sell the rest of every line."""
        self._share = self._share * share
        self._nominal *= share
        self._flows *= share

    def buy(self, amount: OnDevice, prices: OnDevice) -> None:
        """Risk-free, at par: the coupon is negative where rates are."""
        coupon = (1 - prices[REFERENCE_TERM - 1]) / prices[:REFERENCE_TERM].sum(axis=0)
        self._nominal[-1] += amount
        self._flows += amount * coupon
        self._flows[-1] += amount

    def earn(self) -> tuple[OnDevice, OnDevice]:
        """Go on one year. Returns the cash received, and the income: coupons and amortisation."""
        time, flows = self._time, self._holdings.bond_flows
        paid = float(flows[time]) if time < len(flows) else 0.0
        cash = self._share * paid + self._flows[0]
        income = cash + self._share * (self._ladder_book(time + 1) - self._ladder_book(time)) - self._nominal[0]
        nothing = self._xp.zeros_like(self._nominal[:1])
        self._nominal = self._xp.concatenate([self._nominal[1:], nothing])
        self._flows = self._xp.concatenate([self._flows[1:], nothing])
        self._time += 1
        return cash, income

    def _ladder_book(self, time: int) -> float:
        book = self._holdings.bond_book
        return float(book[time]) if time < len(book) else 0.0
