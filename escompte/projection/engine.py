"""One fund through the years, in every lane at once. `docs/model.md` follows `Projection.year` step by step."""

from collections.abc import Sequence

import numpy as np

from escompte.arrays import Floats, OnDevice
from escompte.economy.scenarios import ScenarioSet
from escompte.projection import crediting
from escompte.projection.arithmetic import per
from escompte.projection.inputs import PackedFund
from escompte.projection.ledger import Ledger
from escompte.projection.liabilities import Expenses, Liabilities
from escompte.projection.market import Market, Year
from escompte.projection.portfolio import Portfolio
from escompte.projection.ppb import Ppb
from escompte.projection.runs import FLOW, Run, RunValues
from gpu_kernels.points import Backend


def project(
    backend: Backend, fund: PackedFund, scenarios: ScenarioSet, block: range, runs: Sequence[Run], by_group: bool
) -> list[RunValues]:
    """Value each run on a block of scenarios."""
    paths = scenarios.block(block.start, len(block))
    market = Market(backend.xp, scenarios, paths, runs, len(fund.holdings.bond_flows))
    projection = Projection(backend, market, fund, runs, by_group)
    for year in market.years():
        projection.year(year)
    projection.wind_up(year)
    units = float(fund.book.state.units.sum())
    assets = [float(fund.holdings.market_values(run).sum()) + units * fund.unit_value(run) for run in runs]
    return projection.ledger.values(assets)


class Projection:
    """Amounts are `[lane]`."""

    def __init__(self, backend: Backend, market: Market, fund: PackedFund, runs: Sequence[Run], by_group: bool) -> None:
        self.xp = xp = backend.xp
        self.portfolio = Portfolio(market, fund, runs)
        self.liabilities = Liabilities(backend, market, fund, fund.book.groups if by_group else fund.book.classes, runs)
        self.ppb = Ppb(xp, fund.rules.ppb, market.lanes)
        self.ledger = Ledger(backend, market.horizon, market.lanes, _group_shares(fund) if by_group else None)
        self._levers = crediting.Levers(xp, fund.rules.crediting, self.liabilities, self.portfolio, self.ppb)
        self._opening_ppb = fund.rules.ppb
        self._opening_surplus = self._book_surplus(float(fund.book.state.euro.sum()))
        self._pay_benefits(0, xp.ones(market.lanes), self.liabilities.opening_units)  # a mass lapse, if any

    def year(self, year: Year) -> None:
        liabilities, portfolio = self.liabilities, self.portfolio
        opening, opening_ppb = liabilities.total, self.ppb.total()

        # 1. Start: premiums come in, and assets return to their target mix.
        loads = self._collect_premiums(year)
        income = portfolio.rebalance(year)
        base = self._income_base()

        # 2. Assets earn, and move with the scenario.
        income = income + portfolio.earn(year)
        unit_growth = liabilities.unit_growth(year)
        unit_fees = unit_growth * (liabilities.unit_fee * liabilities.by_class.units).sum(axis=0)

        # 3. Crediting. The legal minimum needs the year's expenses, which are known from its start.
        expenses = liabilities.expenses(year)
        credit = crediting.credit(self._levers, year, per(self.xp, income, base), expenses)
        to_policyholders = (
            crediting.interest(liabilities, credit.rate) + credit.paid_out + self.ppb.total() - opening_ppb
        )
        guaranteed_rate = self._credit_opening_ppb(year, credit.paid_out)

        # 4. Exits.
        liabilities.step(year, credit.rate, guaranteed_rate, unit_growth)
        self._pay_benefits(year.number, year.closing_deflator, opening.units * unit_growth, unit_fees)

        # 5. Expenses.
        self._pay_expenses(year, expenses)

        # 6. Result: the shareholder takes the profit, or pays in the loss.
        self._settle(year, income + credit.realised_gains + loads + unit_fees - to_policyholders - expenses.total)

    def wind_up(self, year: Year) -> None:
        """At the horizon, pay what is in force with the PPB and a share of net gains. The rest is the shareholder's."""
        xp, liabilities, ledger, deflator = self.xp, self.liabilities, self.ledger, year.closing_deflator
        assets, left = self.portfolio.market_value(year.closing_prices), liabilities.total
        gains = xp.maximum(assets - self.portfolio.book_value(), 0)
        bonus_rate = liabilities.profit_share * per(xp, gains, self._income_base())
        on_euro = left.euro + crediting.interest(liabilities, bonus_rate) + self.ppb.total()
        guaranteed = left.guaranteed + sum(amount for due, amount in self._opening_ppb.items() if due > year.number)
        ledger.record(FLOW.maturities, year.number, deflator, on_euro + left.units, on_euro - guaranteed)
        ledger.unit_linked += deflator * left.units
        ledger.left_at_horizon += deflator * (on_euro + left.units)
        ledger.pvfp += deflator * (assets - on_euro)
        if ledger.by_group:
            growth = 1 + bonus_rate + per(xp, self.ppb.total(), left.euro)
            ledger.attribute(deflator, liabilities.by_class.euro * growth + liabilities.by_class.units)

    def _collect_premiums(self, year: Year) -> OnDevice:
        """Returns the loads, which stay in the fund until the end of the year."""
        total, ledger = self.liabilities.total, self.ledger
        self.portfolio.cash = self.portfolio.cash + total.premiums - total.premiums_to_units
        ledger.record(FLOW.premiums, year.number, year.opening_deflator, total.premiums)
        ledger.unit_linked -= year.opening_deflator * (total.premiums - total.premiums_to_euro - total.euro_loads)
        if ledger.by_group:
            ledger.attribute(year.opening_deflator, -self.liabilities.by_class.premiums)
        return total.premiums - total.premiums_to_euro - total.premiums_to_units

    def _income_base(self) -> OnDevice:
        """Over book assets alone, the yield would explode as they run out."""
        return self.xp.maximum(self.portfolio.book_value(), self.liabilities.total.euro + self.ppb.total())

    def _credit_opening_ppb(self, year: Year, paid_out: OnDevice) -> OnDevice:
        """Pay what no savings can take. Returns the rate on guaranteed savings: each opening vintage when it is due."""
        due = self._opening_ppb.get(year.number, 0.0)
        rate, guaranteed_out = crediting.spread(self.xp, due, self.liabilities.total.guaranteed)
        self.portfolio.cash = self.portfolio.cash - paid_out
        self.ledger.record(FLOW.maturities, year.number, year.closing_deflator, paid_out, paid_out - guaranteed_out)
        return self.liabilities.guaranteed_rate + rate

    def _pay_benefits(self, number: int, deflator: OnDevice, unit_assets: OnDevice, unit_fees: OnDevice = 0.0) -> None:
        """Units are sold down to those still in force; the fund's cash pays the rest."""
        liabilities, ledger = self.liabilities, self.ledger
        total, units_sold = liabilities.total, unit_assets - liabilities.closing_units()
        self.portfolio.cash = self.portfolio.cash + units_sold - liabilities.benefits()
        ledger.record(FLOW.deaths, number, deflator, total.deaths, total.discretionary_deaths)
        ledger.record(FLOW.lapses, number, deflator, total.lapses, total.discretionary_lapses)
        ledger.record(FLOW.maturities, number, deflator, total.maturities, total.discretionary_maturities)
        ledger.unit_linked += deflator * (units_sold - unit_fees)
        if ledger.by_group:
            by_class = liabilities.by_class
            ledger.attribute(deflator, by_class.deaths + by_class.lapses + by_class.maturities)

    def _pay_expenses(self, year: Year, expenses: Expenses) -> None:
        self.portfolio.cash = self.portfolio.cash - expenses.total
        self.ledger.record(FLOW.expenses, year.number, year.closing_deflator, expenses.total)
        self.ledger.unit_linked += year.closing_deflator * expenses.on_units
        if self.ledger.by_group:
            self.ledger.attribute(year.closing_deflator, expenses.by_class)

    def _settle(self, year: Year, profit: OnDevice) -> None:
        """The profit comes from the income statement and the surplus from the balance sheet: each checks the other."""
        self.portfolio.cash = self.portfolio.cash - profit
        self.ledger.pvfp += year.closing_deflator * profit
        gap = self._book_surplus(self.liabilities.closing_euro()) - self._opening_surplus
        self.ledger.imbalance = self.xp.maximum(self.ledger.imbalance, self.xp.abs(gap))

    def _book_surplus(self, euro: OnDevice) -> OnDevice:
        return self.portfolio.book_value() - euro - self.ppb.total() - self.portfolio.capitalisation_reserve


def _group_shares(fund: PackedFund) -> Floats:
    """PPB that is paid when no savings are left belongs to no group. They share it by opening euro savings."""
    euro = np.add.reduceat(fund.book.state.euro, fund.book.groups.start[:-1])
    return np.asarray(euro / euro.sum() if euro.sum() > 0 else np.full(len(euro), 1 / len(euro)))
