"""Each row of policies one year on, from what its class was credited.

A row is an expectation, so it may part: a couple into its survivors, care cover into the healthy and the dependent,
and savings that convert into an annuity. The parts together have the future that the row had.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from escompte.arrays import Flags, Floats, Integers, number_rows
from escompte.book.classes import classify
from escompte.book.exit_shock import NO_SHOCK
from escompte.book.rows import Rows, rows_of
from escompte.book.schedules import by_recipe
from escompte.study.model import Decrements, Fund, Product, YearlyRates
from escompte.study.policy_table import CLAIMS, DEATH_COVERS, LIFE_ANNUITIES
from escompte.what_if import books
from escompte.what_if.columns import all_rows, some_rows
from gpu_kernels import cell
from gpu_kernels.absent import ABSENT, held

_FLOORS, _PREMIUMS = ("death_floor", "maturity_floor"), ("premium", "top_up")


def aged_policies(fund: Fund, horizon: int, rates: Sequence[cell.Rates]) -> Fund | None:
    """`rates` are by class: those of the valuation date, and of the year. None if no policy is left."""
    state, reserve, annuity = _stepped(fund, horizon, rates)
    parts = [part for part in _Parts(fund, state, reserve, annuity, horizon - 1).every() if part]
    return all_rows(parts) if parts else None


def _stepped(fund: Fund, horizon: int, rates: Sequence[cell.Rates]) -> tuple[cell.State, Floats, Floats]:
    """The cell formula on every row, stopping short of the next premium. With each row's reserve and annuity."""
    _, slices, in_slice = classify(fund)
    rows, savings, covers = rows_of(fund, in_slice, horizon)
    in_class, lapses = slices.in_class[in_slice], fund.decrements.lapses
    is_savings = fund.policies.product == Product.SAVINGS
    tables = [by_recipe(profiles.expected(NO_SHOCK)) for profiles in (savings, covers)]
    state = rows.opening
    for year, by_class in enumerate(rates):
        schedule = _by_row(rows, tables, year)
        schedule["lapse"] = year * is_savings * lapses.rates[lapses.profile, 0]
        schedule["lapse_factor"] = 1.0 * is_savings
        schedule["pays_next"] = np.where(rows.is_cover, schedule["pays_next"], rows.premium_years > 0) * (1 - year)
        by_row = cell.Rates(*(_of_class(rate, in_class) for rate in by_class))
        by_row = by_row._replace(top_up=ABSENT) if year else by_row
        state, _ = cell.step(np, state, rows.terms, cell.Schedule(**schedule), by_row)
    return state, state.cover * schedule["reserve"], state.cover * schedule["annuity"]


def _by_row(rows: Rows, tables: list[dict[str, Floats]], year: int) -> dict[str, Floats]:
    schedule: dict[str, Floats] = {name: np.zeros(len(rows.profile)) for name in cell.Schedule._fields}
    for chosen, table in zip((~rows.is_cover, rows.is_cover), tables, strict=True):
        for name, rates in table.items():
            schedule[name][chosen] = rates[rows.profile[chosen], year]
    return schedule


def _of_class(rate: Any, in_class: Integers) -> Any:
    return np.broadcast_to(rate, (in_class.max() + 1, 1))[in_class, 0] if held(rate) else ABSENT


class _Parts:
    """Arrays are `[row]`."""

    def __init__(self, fund: Fund, state: cell.State, reserve: Floats, annuity: Floats, horizon: int) -> None:
        self._state, self._reserve, self._annuity, self._horizon = state, reserve, annuity, horizon
        self._rows = rows = fund.policies
        self._first = {name: table.rates[table.profile, 0] for name, table in vars(fund.decrements).items()}
        self._has_transfers = fund.has_transfers
        later = {name: np.maximum(getattr(rows, name) - 1, 0) for name in ("term", "premium_years", "cover_years")}
        policies = replace(
            rows, **later, age=rows.age + 1, seniority=rows.seniority + 1, cover=state.cover * (1 + rows.indexation)
        )
        self._later = replace(fund, policies=policies, decrements=_a_year_later(fund.decrements))

    def every(self) -> Iterator[Fund | None]:
        yield from self._savings()
        yield from self._life_annuities()
        yield self._death_covers()
        yield self._part(self._are(*CLAIMS), self._state.in_force)
        yield from self._care()

    def _savings(self) -> Iterator[Fund | None]:
        rows, state = self._rows, self._state
        savings, none = rows.product == Product.SAVINGS, np.zeros(len(rows.count))
        amounts = {name: getattr(rows, name) * state.in_force for name in ("count", *_PREMIUMS, *_FLOORS)}
        is_left = state.in_force + state.euro + state.units > 0
        yield self._part(savings & is_left, 1.0, **amounts, euro=state.euro, units=state.units, cover=none)
        # The projection counts no policy, and so no expense, for an annuity that savings have bought.
        capital = self._reserve + self._annuity
        emptied = ("count", "euro", "units", "conversion", *_PREMIUMS, *_FLOORS)
        converts = savings & (rows.term == 1) & (capital > 0) & (rows.cover_years > 1)
        bought = self._part(converts, 1.0, **dict.fromkeys(emptied, none), product=Product.ANNUITY, cover=1.0)
        if bought:
            cover = capital[converts] / books.provisions(bought, self._horizon)
            yield replace(bought, policies=replace(bought.policies, cover=cover))

    def _life_annuities(self) -> Iterator[Fund | None]:
        rows, later, first = self._rows, self._later, self._first
        annuities, waits = self._are(*LIFE_ANNUITIES), rows.product == Product.DEFERRED_ANNUITY
        kept = 1 - first["lapses"] * waits * self._has_transfers
        own, spouse = kept * (1 - first["annuitant_deaths"]), (1 - first["spouse_deaths"]) * (rows.reversion > 0)
        product = np.where(waits & (rows.term == 1), Product.ANNUITY, rows.product)
        yield self._part(annuities, own * spouse, product=product)
        yield self._part(annuities, own * (1 - spouse), product=product, reversion=0.0)
        widowed = {"cover": later.policies.cover * rows.reversion, "premium": 0.0, "reversion": 0.0}
        yield _on_life(self._part(annuities, (kept - own) * spouse, product=product, **widowed), "spouse_deaths")

    def _death_covers(self) -> Fund | None:
        rows, share = self._rows, self._state.in_force
        force, term = np.maximum(np.log1p(rows.loan_rate), 1e-15), np.maximum(rows.term, 1)
        owed = np.where(rows.product == Product.BORROWER, np.expm1(-force * (term - 1)) / np.expm1(-force * term), 1)
        reserve = np.divide(self._reserve, share, out=0 * share, where=share > 0)
        return self._part(self._are(*DEATH_COVERS), share, cover=self._later.policies.cover * owed, euro=reserve)

    def _care(self) -> Iterator[Fund | None]:
        """The dependent are paid a life annuity on their own table."""
        care, first = self._are(Product.CARE), self._first
        entering = care * (1 - first["deaths"]) * first["care_entries"]
        healthy = (1 - first["deaths"]) * (1 - first["care_entries"]) * (1 - first["lapses"])
        paid = self._part(care, entering, product=Product.ANNUITY, euro=0.0, premium=0.0, term=0)
        dependent, reserve = _on_life(paid, "care_deaths"), self._reserve.copy()
        if dependent:
            rows, _, covers = rows_of(dependent, np.zeros(len(dependent.policies.count), dtype=np.int64), self._horizon)
            reserve[entering > 0] -= dependent.policies.cover * covers.expected(NO_SHOCK).reserve[rows.profile, 0]
        yield dependent
        yield self._part(
            care, healthy, euro=np.divide(np.maximum(reserve, 0), healthy, out=0 * healthy, where=healthy > 0)
        )

    def _are(self, *products: Product) -> Flags:
        """Of these products, and with a year of cover to come."""
        return np.isin(self._rows.product, products) & (self._rows.cover_years > 1)

    def _part(self, chosen: Flags, share: Floats | float, **columns: Any) -> Fund | None:
        """Some rows a year later, with these columns replaced, and then taken at this share."""
        shares, rows = chosen * share, self._later.policies
        if not shares.any():
            return None
        whole = {name: np.full_like(getattr(rows, name), values) for name, values in columns.items()}
        return some_rows(replace(self._later, policies=replace(rows, **whole)), shares)


def _on_life(fund: Fund | None, table: str) -> Fund | None:
    return fund and replace(fund, decrements=replace(fund.decrements, annuitant_deaths=getattr(fund.decrements, table)))


def _a_year_later(decrements: Decrements) -> Decrements:
    """A claim's rates become shares of what is still open. What fell due at the year's end has been paid."""
    tables = {name: YearlyRates(table.rates[:, 1:], table.profile) for name, table in vars(decrements).items()}
    later = Decrements(**tables)
    # After a transfer or a year of ageing, the two tables of claims no longer number their profiles alike.
    profile, first = number_rows(later.claim_payments.profile, later.claims_open.profile)
    payments, still_open = (table.rates[table.profile[first]] for table in (later.claim_payments, later.claims_open))
    payments[:, 0], at_first = 0, np.where(still_open[:, :1] > 0, still_open[:, :1], np.inf)
    payments_left, open_left = (YearlyRates(rates / at_first, profile) for rates in (payments, still_open))
    return replace(later, claim_payments=payments_left, claims_open=open_left)
