"""The cash that goes between a fund and its policyholders, each payment entered in the ledger."""

from dataclasses import dataclass
from typing import Any

from escompte.arrays import OnDevice
from escompte.projection.ledger import Ledger
from escompte.projection.liabilities import Expenses, Liabilities, Served
from escompte.projection.market import Year
from escompte.projection.portfolio import Portfolio
from escompte.projection.runs import Flow
from gpu_kernels.absent import ABSENT


@dataclass(frozen=True)
class Payments:
    """Amounts are `[lane]`."""

    xp: Any
    liabilities: Liabilities
    portfolio: Portfolio
    ledger: Ledger
    has_transfers: bool

    def pay(
        self, flow: Flow, number: int, deflator: OnDevice, amount: OnDevice, discretionary: OnDevice = ABSENT
    ) -> None:
        self.portfolio.cash = self.portfolio.cash - amount
        self.ledger.record(flow, number, deflator, amount, discretionary)

    def premiums(self, year: Year) -> OnDevice:
        """Returns the loads, which stay in the fund until the end of the year."""
        total, ledger, deflator = self.liabilities.total, self.ledger, year.opening_deflator
        self.portfolio.cash = self.portfolio.cash + total.premiums - total.premiums_to_units
        ledger.record(Flow.PREMIUMS, year.number, deflator, total.premiums)
        if ledger.wanted.attributes:
            ledger.add("unit_linked", deflator, total.premiums_to_euro + total.euro_loads - total.premiums)
            ledger.attribute(deflator, -self.liabilities.by_class.premiums)
        return total.premiums - total.premiums_to_euro - total.premiums_to_units

    def expenses(self, year: Year, expenses: Expenses, on_assets: OnDevice) -> None:
        self.pay(Flow.EXPENSES, year.number, year.closing_deflator, expenses.total + on_assets)
        if self.ledger.wanted.attributes:
            opening, savings = self.liabilities.by_class, self.liabilities.provisions + self.liabilities.by_class.units
            by_class = expenses.per_policy * opening.policies + expenses.on_savings * savings
            self.ledger.attribute(year.closing_deflator, by_class)
            self.ledger.add("unit_linked", year.closing_deflator, expenses.on_units)

    def social_charges(self, year: Year, credited: Served, guaranteed: Served) -> None:
        liabilities, total = self.liabilities, self.xp.total
        withheld = liabilities.social_charges(credited) * liabilities.by_class.euro
        on_guarantee = liabilities.social_charges(guaranteed) * liabilities.by_class.guaranteed
        self.pay(
            Flow.SOCIAL_CHARGES, year.number, year.closing_deflator, total(withheld), total(withheld - on_guarantee)
        )
        if self.ledger.wanted.attributes:
            self.ledger.attribute(year.closing_deflator, withheld)

    def benefits(
        self, number: int, deflator: OnDevice, unit_assets: OnDevice, unit_fees: OnDevice, half_year: OnDevice
    ) -> None:
        """Units are sold down to those still in force; the fund's cash pays the rest.

        The cells give exits in mid-year at their value at the year's end, with `half_year` of interest.
        """
        liabilities, ledger, total = self.liabilities, self.ledger, self.liabilities.total
        by_class, units_sold = liabilities.by_class, unit_assets - liabilities.closing_units()
        self.portfolio.cash = self.portfolio.cash + units_sold - liabilities.benefits()
        transfers = bonus = ABSENT
        if self.has_transfers:
            retirement = liabilities.terms.retirement
            transfers, bonus = (self.xp.total(retirement * v) for v in (by_class.lapses, by_class.discretionary_lapses))
        exits = {
            Flow.DEATHS: (total.deaths, total.discretionary_deaths),
            Flow.LAPSES: (total.lapses - transfers, total.discretionary_lapses - bonus),
            Flow.TRANSFERS: (transfers, bonus),
        }
        sooner = 1 + half_year
        for flow, (amount, discretionary) in exits.items():
            ledger.record(flow, number, deflator * sooner, amount / sooner, discretionary / sooner)
        ledger.record(Flow.MATURITIES, number, deflator, total.maturities, total.discretionary_maturities)
        ledger.record(Flow.ANNUITIES, number, deflator, total.annuities, total.discretionary_annuities)
        ledger.add("floor_cost", deflator, total.floor_cost)
        if ledger.wanted.attributes:
            ledger.add("unit_linked", deflator, units_sold - unit_fees + total.floor_cost)
            paid = by_class.deaths + by_class.lapses + by_class.maturities + by_class.annuities
            ledger.attribute(deflator, paid, liabilities.searched_floor_cost)
