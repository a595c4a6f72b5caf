"""A fund's policies during the projection, seen from the fund: by class, and in total."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from escompte.arrays import OnDevice
from escompte.book.layouts import layout
from escompte.projection import behaviour
from escompte.projection.class_terms import ClassTerms
from escompte.projection.inputs import REFERENCE_TERM, PackedFund
from escompte.projection.market import Market, Year
from escompte.projection.runs import Run, Wanted
from escompte.projection.searched_floors import FloorSearch
from gpu_kernels.absent import ABSENT, held
from gpu_kernels.backend import Backend
from gpu_kernels.cell import Rates, Sums

# The sums that are needed class by class: always, to attribute values, and to tell transfers from lapses.
_READ_BY_CLASS = ("euro", "guaranteed", "units", "reserves", "guaranteed_reserves", "technical_result")
_ATTRIBUTED = ("deaths", "lapses", "maturities", "annuities", "premiums", "policies")
_RUN_OFF = ("deaths", "lapses", "annuities", "premiums")  # the only ones that are attributed beyond the horizon
_TRANSFERRED = ("lapses", "discretionary_lapses")


@dataclass(frozen=True)
class Expenses:
    """Of running the policies. Each is `[lane]`."""

    total: OnDevice
    on_units: OnDevice  # the units' share
    per_policy: OnDevice
    on_savings: OnDevice


@dataclass(frozen=True)
class Served:
    """A year's rate by class, `[class, lane]`, and the part of it that comes from the PPB."""

    rate: OnDevice
    from_ppb: OnDevice


class Liabilities:
    """`by_class` (`[class, lane]`) and `total` (`[lane]`) hold the last step's exits, and what stands after it."""

    def __init__(self, backend: Backend, market: Market, fund: PackedFund, runs: Sequence[Run], wanted: Wanted) -> None:
        self._xp = xp = backend.xp
        self._rules, self._horizon = fund.rules, market.horizon
        book, shocks = fund.book, [run.exits for run in runs]
        classes, in_class = book.partition(wanted.by_group)
        self.terms = ClassTerms(xp, classes, market.lanes)
        self.expense_factor = market.by_lane([run.expense_factor for run in runs])
        inflation = np.array([1 + fund.inflation + run.extra_expense_inflation for run in runs])
        self._price_index = market.by_lane(inflation ** np.arange(market.horizon)[:, None])  # [year, lane]
        self._lapse_fall_cap = market.by_lane([shock.lapse_fall_cap for shock in shocks])
        self._nothing, self._nothing_by_class = xp.zeros(market.lanes), xp.zeros((len(classes), market.lanes))
        self._cells = backend.load(*layout(book, shocks, wanted.by_group), market.scenarios)
        self._apart = set(_READ_BY_CLASS).union(
            _ATTRIBUTED * wanted.attributes, _TRANSFERRED * book.covers.has_transfers
        )
        floors = book.floors
        self._floors = floors and FloorSearch(backend, market, book, floors, in_class[floors.in_slice], shocks)
        self.searched_floor_cost = ABSENT  # [bucket, lane]
        self.last_rate = fund.rules.crediting.last_rate or 0.0
        self._has_covers = bool(book.points.is_cover.any())
        unit_value = market.by_lane([fund.unit_value(run) for run in runs])
        self.opening_units = fund.units * unit_value
        top_ups = behaviour.free_top_ups(self._rules, 0, self._horizon)
        self._step(0, Rates(1.0, 1.0, unit_value, ABSENT, self._lapse_fall_cap, 1.0, 1.0, **top_ups))

    def interest(self, rate: OnDevice) -> OnDevice:
        """What a rate by class comes to, on the year's opening euro provisions."""
        amount = self._xp.total(rate * self.provisions)
        return amount if held(amount) else self._nothing

    def sharing_provisions(self) -> OnDevice:
        """The year's opening euro provisions of the classes that share in profits."""
        return self.interest(self.terms.sharing * 1.0)

    def closing_provisions(self) -> OnDevice:
        """Euro savings and reserves after the last step's exits, before the next premium."""
        return self.total.euro + self.total.reserves - self.total.premiums_to_euro

    def closing_units(self) -> OnDevice:
        return self.total.units - self.total.premiums_to_units

    def benefits(self) -> OnDevice:
        return self.total.deaths + self.total.lapses + self.total.maturities + self.total.annuities

    def expenses(self, year: Year) -> Expenses:
        """On the policies and savings at the start of the year, premiums included."""
        rule, opening = self._rules.expenses, self.total
        per_policy = rule.per_policy * self._price_index[year.number - 1] * self.expense_factor
        on_savings = rule.on_savings * self.expense_factor
        total = per_policy * opening.policies + on_savings * (opening.euro + opening.reserves + opening.units)
        return Expenses(total, per_policy * opening.unit_policies + on_savings * opening.units, per_policy, on_savings)

    def unit_growth(self, year: Year) -> OnDevice:
        """Before fees. The mix is restored each year; its bonds are ten-year zero coupons."""
        mix = self._rules.unit_mix
        bonds = year.closing_prices[REFERENCE_TERM - 2] / year.opening_prices[REFERENCE_TERM - 1]
        risky = mix.equity * year.equity_growth + mix.property * year.property_growth
        return risky + mix.bond * bonds + mix.cash * (1 + year.cash_rate)

    def social_charges(self, served: Served) -> OnDevice:
        """As a rate: they are withheld each year from the interest on euro savings."""
        rate = self._rules.social_charges
        return self.terms.pays_social_charges * (rate * self._xp.maximum(served.rate, 0)) if rate else ABSENT

    def revaluation(self, served: Served) -> OnDevice:
        """A reserve already counts on the guaranteed rate; what is credited beyond it raises the annuity."""
        return (1 + served.rate) / (1 + self.terms.guaranteed_rate) if self._has_covers else ABSENT

    def half_year_interest(self, year: Year) -> OnDevice:
        return year.cash_rate / 2 if self._rules.exits == "mid_year" else ABSENT

    def step(self, year: Year, credited: Served, guaranteed: Served, unit_growth: OnDevice) -> None:
        """Credit each class its rates, and let policies leave."""
        xp, rules, terms = self._xp, self._rules, self.terms
        net_growth, market_rate = unit_growth * (1 - terms.unit_fee), year.rate(rules.market_rate, self.last_rate)
        unit_return = net_growth - 1 if rules.unit_lapses or rules.switches else ABSENT
        euro_gap = credited.rate - market_rate if rules.dynamic_lapses else ABSENT
        growth, guaranteed_growth = (1 + served.rate - self.social_charges(served) for served in (credited, guaranteed))
        rates = Rates(
            euro_growth=growth,
            guaranteed_growth=guaranteed_growth,
            unit_growth=net_growth,
            lapse_fall_cap=self._lapse_fall_cap,
            revaluation=self.revaluation(credited),
            guaranteed_revaluation=self.revaluation(guaranteed),
            mid_year_euro=self._leaving_early(year, growth, credited),
            mid_year_guaranteed=self._leaving_early(year, guaranteed_growth, guaranteed),
            mid_year_claim=self.half_year_interest(year),
            **behaviour.lapses(xp, rules, terms, euro_gap, unit_return - market_rate),
            **behaviour.switches(xp, rules, terms, credited.rate, unit_return),
            **behaviour.free_top_ups(rules, year.number, self._horizon),
        )
        self.last_rate = credited.rate
        self._step(year.number, rates)

    def run_off(self, number: int) -> Sums:
        """A year beyond the horizon: savings are gone, and covers are no longer revalued."""
        rates = Rates(0.0, 0.0, 0.0, ABSENT, self._lapse_fall_cap, 1.0, 1.0)
        return self._cells.step(number, rates, self._apart.intersection(_RUN_OFF))

    def _leaving_early(self, year: Year, growth: OnDevice, served: Served) -> OnDevice:
        """Those who leave in mid-year get half the year's interest but all their PPB, and are paid sooner."""
        half = self.half_year_interest(year)
        return (1 + growth + served.from_ppb) / 2 * (1 + half) - growth if held(half) else ABSENT

    def _total(self, values: OnDevice) -> OnDevice:
        if values is ABSENT:
            return self._nothing
        return values[0] if len(values) == 1 else self._xp.total(values)

    def _step(self, number: int, rates: Rates) -> None:
        xp = self._xp
        self.rates = rates  # the outlook ages each row by them
        self.by_class = by_class = self._cells.step(number, rates, self._apart)
        self.total = total = Sums._make(map(self._total, by_class))
        provisions = by_class.euro + by_class.reserves
        self.provisions = xp.computed(provisions) if held(provisions) else self._nothing_by_class
        if self._floors:
            on_death, at_maturity = self._floors.step(number, rates)
            self.searched_floor_cost = on_death + at_maturity
            on_death, at_maturity = xp.total(on_death), xp.total(at_maturity)
            self.total = total._replace(
                deaths=total.deaths + on_death,
                maturities=total.maturities + at_maturity,
                floor_cost=total.floor_cost + on_death + at_maturity,
            )
