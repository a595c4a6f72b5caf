"""A fund's policies during the projection, seen from the fund: by class, and in total."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from escompte.arrays import OnDevice
from escompte.projection.arithmetic import per
from escompte.projection.book import Classes
from escompte.projection.inputs import REFERENCE_TERM, PackedFund
from escompte.projection.market import Market, Year
from escompte.projection.runs import ExitShock, Run
from escompte.projection.schedules import points_of
from gpu_kernels.cell import Rates, Sums
from gpu_kernels.points import Backend


@dataclass(frozen=True)
class Expenses:
    by_class: OnDevice  # [class, lane]
    total: OnDevice  # [lane]
    on_units: OnDevice  # [lane] the units' share, in proportion to savings


class Liabilities:
    """`by_class` (`[class, lane]`) and `total` (`[lane]`) hold the last step's exits and the savings after it."""

    def __init__(
        self, backend: Backend, market: Market, fund: PackedFund, classes: Classes, runs: Sequence[Run]
    ) -> None:
        self._xp = xp = backend.xp
        self._rules = fund.rules
        self.guaranteed_rate, self.profit_share, self.euro_fee, self.unit_fee = (
            xp.asarray(term[:, None])  # [class, 1]
            for term in (classes.guaranteed_rate, classes.profit_share, classes.euro_fee, classes.unit_fee)
        )
        years = np.arange(market.horizon)[:, None]
        inflation, extra = 1 + fund.inflation, np.array([run.extra_expense_inflation for run in runs])
        self._price_index = (inflation ** years[:, 0]).tolist()
        self._expense_shock = market.by_lane([run.expense_factor for run in runs] * (1 + extra / inflation) ** years)
        self._lapse_fall_cap = market.by_lane([(run.exits or ExitShock()).lapse_fall_cap for run in runs])
        self._cells = backend.load(points_of(fund.book, classes, runs), market.scenarios)
        unit_value = market.by_lane([fund.unit_value(run) for run in runs])
        self.opening_units = float(fund.book.state.units.sum()) * unit_value
        self._step(0, Rates(1.0, 1.0, unit_value, 0.0, self._lapse_fall_cap))

    def closing_euro(self) -> OnDevice:
        """Euro savings after the last step's exits, before the next premium."""
        return self.total.euro - self.total.premiums_to_euro

    def closing_units(self) -> OnDevice:
        return self.total.units - self.total.premiums_to_units

    def benefits(self) -> OnDevice:
        return self.total.deaths + self.total.lapses + self.total.maturities

    def expenses(self, year: Year) -> Expenses:
        """On the policies and savings at the start of the year, premiums included."""
        rule, opening = self._rules.expenses, self.by_class
        per_policy = rule.per_policy * self._price_index[year.number - 1]
        by_class = per_policy * opening.policies + rule.on_savings * (opening.euro + opening.units)
        by_class *= self._expense_shock[year.number - 1]
        total = by_class.sum(axis=0)
        return Expenses(by_class, total, total * per(self._xp, self.total.units, self.total.euro + self.total.units))

    def unit_growth(self, year: Year) -> OnDevice:
        """Before fees. The mix is restored each year; its bonds are ten-year zero coupons."""
        mix = self._rules.unit_mix
        bonds = year.closing_prices[REFERENCE_TERM - 2] / year.opening_prices[REFERENCE_TERM - 1]
        risky = mix.equity * year.equity_growth + mix.property * year.property_growth
        return risky + mix.bond * bonds + mix.cash * (1 + year.cash_rate)

    def step(self, year: Year, credited: OnDevice, guaranteed: OnDevice, unit_growth: OnDevice) -> None:
        """Credit each class its rates, `[class, lane]`, and let policies leave."""
        rates = Rates(
            euro_growth=1 + credited,
            guaranteed_growth=1 + guaranteed,
            unit_growth=unit_growth * (1 - self.unit_fee),
            dynamic_lapse=self._dynamic_lapse(credited - year.market_rate),
            lapse_fall_cap=self._lapse_fall_cap,
        )
        self._step(year.number, rates)

    def _dynamic_lapse(self, gap: OnDevice) -> OnDevice:
        """The ACPR's shape: `max` below alpha, nothing from beta to gamma, `min` above delta, straight between."""
        law = self._rules.dynamic_lapses
        if law is None:
            return 0.0
        too_low = self._xp.clip((gap - law.beta) / (law.alpha - law.beta), 0, 1)
        generous = self._xp.clip((gap - law.gamma) / (law.delta - law.gamma), 0, 1)
        return law.max * too_low + law.min * generous

    def _step(self, number: int, rates: Rates) -> None:
        self.by_class = self._cells.step(number, rates)
        self.total = Sums(*(values.sum(axis=0) for values in self.by_class))
