"""One fund through the years, in every lane at once. `docs/model.md` follows `Projection.year` step by step."""

from collections.abc import Sequence
from dataclasses import replace

from escompte.arrays import OnDevice
from escompte.economy.paths import side_by_side
from escompte.economy.scenarios import ScenarioSet
from escompte.projection import crediting
from escompte.projection.admissible_ppb import AdmissiblePpb
from escompte.projection.arithmetic import per
from escompte.projection.inputs import REFERENCE_TERM, PackedFund
from escompte.projection.ledger import Ledger
from escompte.projection.liabilities import Liabilities, Served
from escompte.projection.market import Market, Year
from escompte.projection.payments import Payments
from escompte.projection.portfolio import Portfolio
from escompte.projection.ppb import Ppb
from escompte.projection.revaluation_fund import RevaluationFund
from escompte.projection.runs import Flow, Run, RunValues, Wanted
from gpu_kernels.absent import ABSENT
from gpu_kernels.backend import Backend


def project(
    backend: Backend,
    fund: PackedFund,
    scenarios: ScenarioSet,
    blocks: Sequence[range],
    runs: Sequence[Run],
    wanted: Wanted,
) -> list[RunValues]:
    """For each block of scenarios, the values of each run. Blocks share their launches, and none of their sums."""
    paths = side_by_side([scenarios.block(block.start, len(block)) for block in blocks])
    shortest = max(REFERENCE_TERM, *fund.rules.reinvestment)
    terms = [max(fund.holdings.last_maturity - time, shortest) for time in range(fund.book.horizon)]
    market = Market(backend.xp, scenarios, paths, runs, [*terms, fund.longest_term])
    projection = Projection(backend, market, fund, runs, wanted)
    for year in market.years():
        projection.year(year)
    projection.wind_up(year)
    return projection.ledger.close(runs, [len(block) for block in blocks])


class Projection:
    """Amounts are `[lane]`."""

    def __init__(self, backend: Backend, market: Market, fund: PackedFund, runs: Sequence[Run], wanted: Wanted) -> None:
        self.xp = xp = backend.xp
        self.fund, rules, lanes = fund, fund.rules, market.lanes
        self.portfolio = Portfolio(market, fund, runs)
        self.liabilities = Liabilities(backend, market, fund, runs, wanted)
        self.ppb = Ppb(xp, rules.ppb, rules.crediting.ppb_years, lanes)
        self.revaluation_fund = RevaluationFund(xp, rules.revaluation_fund, fund.inflation, lanes)
        self.ledger = Ledger(backend, fund, lanes, wanted)
        self.payments = Payments(xp, self.liabilities, self.portfolio, self.ledger, fund.book.covers.has_transfers)
        self.admissible = AdmissiblePpb(xp, fund, lanes) if wanted.detail and fund.admissible_ppb else None
        usual = [not run.minimum_crediting for run in runs]
        by_lane = None if all(usual) else market.by_lane(usual)
        self.levers = crediting.Levers(xp, rules, self.liabilities, self.portfolio, self.ppb, by_lane)
        self._open(xp.ones(lanes))

    def year(self, year: Year) -> None:
        xp, liabilities, portfolio, payments = self.xp, self.liabilities, self.portfolio, self.payments
        opening, set_aside = liabilities.total, self._set_aside()

        # 1. Start: premiums come in, and assets return to their target mix.
        loads = payments.premiums(year)
        income = portfolio.rebalance(year)
        base = self._income_base(opening.euro + opening.reserves)

        # 2. Assets earn, and move with the scenario.
        on_assets = (self.fund.rules.expenses.on_assets or ABSENT) * liabilities.expense_factor * portfolio.invested
        income = income + portfolio.earn(year) - on_assets - portfolio.provide_for_liquidity()
        unit_growth = liabilities.unit_growth(year)
        unit_fees = unit_growth * xp.total(liabilities.terms.unit_fee * liabilities.by_class.units)

        # 3. Crediting. The year's expenses are known from its start, and the legal minimum needs them.
        expenses, asset_yield = liabilities.expenses(year), per(xp, income, base)
        credit = crediting.credit(self.levers, year, asset_yield, expenses)
        rate = credit.served.rate + self.revaluation_fund.revalue(liabilities, asset_yield)
        served = replace(credit.served, rate=xp.computed(rate))
        guaranteed = self._credit_opening_ppb(year, credit.paid_out)
        interest = liabilities.interest(served.rate)
        to_policyholders = interest + credit.paid_out + self._set_aside() - set_aside
        mortality_result = xp.total(liabilities.revaluation(served) * liabilities.by_class.technical_result)
        average_rate = self._average_rate(served)
        payments.social_charges(year, served, guaranteed)
        payments.expenses(year, expenses, on_assets)

        # 4. Exits.
        liabilities.step(year, served, guaranteed, unit_growth)
        half_year = liabilities.half_year_interest(year)
        payments.benefits(year.number, year.closing_deflator, opening.units * unit_growth, unit_fees, half_year)
        if self.admissible:
            credited = opening.euro + opening.reserves + interest
            self.admissible.follow(year, self.ppb, credited, liabilities.closing_provisions())

        # 5. Result: the shareholder takes the profit, or pays in the loss.
        income = income + credit.realised_gains
        options = liabilities.total.floor_cost + liabilities.total.mid_year_cost
        technical = loads + unit_fees + mortality_result - options
        profit = income - to_policyholders + technical - expenses.total
        self._settle(year.closing_deflator, profit)
        if self.ledger.wanted.detail:
            self._post(year, income, to_policyholders, technical, expenses.total, profit, average_rate)

    def wind_up(self, year: Year) -> None:
        """Pay what is in force, what is set aside and a share of net gains. The rest is the shareholder's."""
        xp, liabilities, ledger, deflator = self.xp, self.liabilities, self.ledger, year.closing_deflator
        left, by_class, closing = liabilities.total, liabilities.by_class, liabilities.closing_provisions()
        assets = self.portfolio.market_value(year.closing_prices)
        gains = xp.maximum(assets - self.portfolio.book_value(), 0)
        bonus_rate = liabilities.terms.profit_share * per(xp, gains, self._income_base(closing))
        shared = liabilities.interest(bonus_rate) + self.ppb.total
        not_yet_due = sum(amount for due, amount in self.fund.rules.ppb.items() if due > year.number)
        above = left.euro - left.guaranteed + left.unit_bonus + shared - not_yet_due
        ledger.record(Flow.MATURITIES, year.number, deflator, left.euro + left.units + shared, above)
        covers, covers_above, covers_by_class = self._value_covers(year)
        for_claims = self.revaluation_fund.balance
        ledger.record(Flow.ANNUITIES, year.number, deflator, covers + for_claims, covers_above + for_claims)
        on_euro = left.euro + shared + covers + for_claims
        ledger.add("pvfp", deflator, assets - on_euro)
        if ledger.wanted.attributes:
            ledger.add("unit_linked", deflator, left.units)
            ledger.add("left_at_horizon", deflator, on_euro + left.units)
            sharing = liabilities.terms.sharing
            ppb_rate = sharing * per(xp, self.ppb.total, liabilities.sharing_provisions())
            ledger.attribute(
                deflator,
                by_class.euro + by_class.units + covers_by_class + (bonus_rate + ppb_rate) * liabilities.provisions,
            )
        if self.admissible:
            self.admissible.wind_up(year)
            ledger.add("surplus_funds", 1.0, self.admissible.value)

    def _open(self, ones: OnDevice) -> None:
        """At the valuation date: a mass lapse, and the part of an annuity's first year that counts as paid at once."""
        liabilities = self.liabilities
        self.payments.benefits(0, ones, liabilities.opening_units, ABSENT, ABSENT)
        paid_in_euro = liabilities.benefits() - (liabilities.opening_units - liabilities.closing_units())
        self._settle(ones, float(self.fund.book.provisions.sum()) - paid_in_euro - liabilities.closing_provisions())

    def _value_covers(self, year: Year) -> tuple[OnDevice, OnDevice, OnDevice]:
        """Benefits less premiums beyond the horizon, at its market rates.

        Returns their value, its discretionary part, and the value by class if that is followed.
        """
        total, attributes = self.xp.total, self.ledger.wanted.attributes
        value, above, by_class = -self.liabilities.total.premiums, ABSENT, -self.liabilities.by_class.premiums
        for term in range(self.fund.book.last_year - year.number):
            sums, price = self.liabilities.run_off(year.number + term + 1), year.closing_prices[term]
            value = value + price * (
                total(sums.annuities) + total(sums.deaths) + total(sums.lapses) - total(sums.premiums)
            )
            above = above + price * (total(sums.discretionary_annuities) + total(sums.discretionary_lapses))
            if attributes:
                by_class = by_class + price * (sums.annuities + sums.deaths + sums.lapses - sums.premiums)
        return value, above, by_class

    def _set_aside(self) -> OnDevice:
        return self.ppb.total + self.revaluation_fund.balance

    def _income_base(self, provisions: OnDevice) -> OnDevice:
        """Over book assets alone, the yield would explode as they run out."""
        return self.xp.maximum(self.portfolio.book_value(), provisions + self._set_aside())

    def _credit_opening_ppb(self, year: Year, paid_out: OnDevice) -> Served:
        """Pay what no provisions can take. Returns the guaranteed rate, with each opening vintage when it is due."""
        terms, by_class = self.liabilities.terms, self.liabilities.by_class
        rate = guaranteed_out = ABSENT
        if due := self.fund.rules.ppb.get(year.number):
            sharing = self.xp.total(terms.sharing * (by_class.guaranteed + by_class.guaranteed_reserves))
            rate, guaranteed_out = crediting.spread(self.xp, due, sharing + self.xp.zeros_like(paid_out))
        self.payments.pay(Flow.MATURITIES, year.number, year.closing_deflator, paid_out, paid_out - guaranteed_out)
        return Served(terms.guaranteed_rate + terms.sharing * rate, terms.sharing * rate)

    def _average_rate(self, served: Served) -> OnDevice:
        if not self.ledger.wanted.detail:
            return ABSENT
        liabilities = self.liabilities
        interest = liabilities.interest(liabilities.terms.sharing * served.rate)
        return per(self.xp, interest, liabilities.sharing_provisions())

    def _settle(self, deflator: OnDevice, profit: OnDevice) -> None:
        """The profit comes from the income statement and the surplus from the balance sheet: each checks the other."""
        portfolio, values = self.portfolio, self.ledger.values
        portfolio.cash = portfolio.cash - profit
        self.ledger.add("pvfp", deflator, profit)
        reserves = portfolio.capitalisation_reserve + portfolio.liquidity_reserve
        surplus = portfolio.book_value() - self.liabilities.closing_provisions() - self._set_aside() - reserves
        values["imbalance"] = self.xp.maximum(values["imbalance"], self.xp.abs(surplus - self.fund.surplus))

    def _post(self, year: Year, *results: OnDevice) -> None:
        names = ("financial_income", "profit_sharing", "technical_margin", "expenses", "profit", "credited_rate")
        self.ledger.post(
            year.number,
            **dict(zip(names, results, strict=True)),
            book_assets=self.portfolio.book_value(),
            provisions=self.liabilities.closing_provisions(),
            units=self.liabilities.closing_units(),
            ppb=self.ppb.total,
            revaluation_fund=self.revaluation_fund.balance,
            capitalisation_reserve=self.portfolio.capitalisation_reserve,
            liquidity_reserve=self.portfolio.liquidity_reserve,
        )
