"""Annuities and protection: what each profile is expected to pay and to reserve, for each unit of cover.

Reserves are at the guaranteed rate on the fund's own tables. A shock changes who is left, never the reserving basis,
so it shows in the technical result. Arrays are `[profile, year]` from year 0, or `[profile, 1]`.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from escompte.arrays import Flags, Floats, Integers
from escompte.book.exit_shock import NO_SHOCK, ExitShock
from escompte.book.expected import Expected, a_year_before, savings_exits
from escompte.study.model import Decrements, Product, YearlyRates
from gpu_kernels.absent import held


@dataclass(frozen=True)
class CoverTerms:
    """Each is `[profile]`."""

    product: Integers
    rate: Floats
    term: Integers
    years: Integers  # until the last payment
    premium_years: Integers
    frequency: Integers
    indexation: Floats
    reversion: Floats
    conversion: Floats
    loan_rate: Floats
    given_reserve: Floats


@dataclass(frozen=True)
class CoverProfiles:
    terms: CoverTerms
    decrements: Decrements  # by profile rather than by row
    horizon: int
    has_transfers: bool

    def expected(self, shock: ExitShock) -> Expected:
        span = self.decrements.deaths.rates.shape[1]
        whole = Expected(*np.zeros((len(Expected._fields), len(self.terms.product), span + 1)))
        for product, model in _MODELS.items():
            chosen = np.flatnonzero(self.terms.product == product)
            if len(chosen):
                for target, values in zip(whole, model(_Profiles(self, chosen, shock)), strict=True):
                    target[chosen] = values if held(values) else 0
        owed = whole.claim + whole.transfer + whole.annuity + whole.reserve
        whole.next_result[:, :-1] = whole.reserve[:, :-1] * (1 + self.terms.rate[:, None]) - owed[:, 1:]
        return whole


class _Profiles:
    """Some profiles of one product, under one shock."""

    def __init__(self, every: CoverProfiles, chosen: Integers, shock: ExitShock) -> None:
        self.terms = CoverTerms(**{name: values[chosen, None] for name, values in vars(every.terms).items()})
        self.tables = Decrements(
            **{name: YearlyRates(table.rates, table.profile[chosen]) for name, table in vars(every.decrements).items()}
        )
        self.shock = shock
        self.horizon = every.horizon
        self.has_transfers = every.has_transfers
        self.year = np.arange(every.decrements.deaths.rates.shape[1] + 1)
        self.running = self.year < self.terms.years
        self.premium_due = self.year < self.terms.premium_years

    def deaths(self, table: YearlyRates) -> tuple[Floats, Floats]:
        """As reserved, and as they turn out."""
        return NO_SHOCK.on_deaths(table.rates)[table.profile], self.shock.on_deaths(table.rates)[table.profile]

    def lapses(self) -> Floats:
        return self.shock.on_lapses(self.tables.lapses.rates)[self.tables.lapses.profile]

    def due(self, deferment: Integers | int = 0) -> Floats:
        """What a survivor is paid at each year end. Payments within a year are shared between its two ends."""
        terms = self.terms

        def amount(year: Integers) -> Floats:
            return ((year > deferment) & (year <= terms.years)) * (1 + terms.indexation) ** year

        early = (terms.frequency - 1) / (2 * terms.frequency)
        return (1 - early) * amount(self.year) + early * amount(self.year + 1)

    def value(self, paid: Floats, staying: Floats | float = 1.0) -> Floats:
        """At each year end, for one who is still there: the value of what is `paid` in later years."""
        discount = 1 / (1 + self.terms.rate[:, 0])
        staying, values = np.broadcast_to(staying, paid.shape), np.zeros_like(paid)
        for year in reversed(self.year[1:]):
            values[:, year - 1] = discount * (paid[:, year] + staying[:, year] * values[:, year])
        return values


def _exits(in_force: Floats, **others: Floats) -> Expected:
    return Expected(deaths=a_year_before(in_force) - in_force, in_force=in_force, **others)


def _life_annuity(p: _Profiles, due: Floats, at_risk: Flags | bool = True) -> tuple[Floats, Floats, Floats, Floats]:
    """Payments, reserves, the annuitant's survival, and that of anyone entitled.

    A reversion r is paid to the spouse alone: 1 on the annuitant, plus r on the spouse, less r on both together.
    """
    (basis, own), (spouse_basis, spouse) = (
        (1 - rates * at_risk for rates in p.deaths(table))
        for table in (p.tables.annuitant_deaths, p.tables.spouse_deaths)
    )
    share = p.terms.reversion
    alive = np.cumprod(own, axis=1)
    paid, reserve, entitled = alive * due, alive * p.value(basis * due, basis), alive
    if share.any():
        for sign, reserved, survives in ((1, spouse_basis, spouse), (-1, basis * spouse_basis, own * spouse)):
            left = sign * np.cumprod(survives, axis=1)
            paid, reserve = paid + share * left * due, reserve + share * left * p.value(reserved * due, reserved)
            entitled = entitled + (share > 0) * left
    return paid, reserve, alive, entitled


def _annuity(p: _Profiles) -> Expected:
    paid, reserve, _, entitled = _life_annuity(p, p.due())
    revised = p.shock.annuity_factor
    return _exits(entitled * p.running, annuity=revised * paid, reserve=revised * reserve)


def _deferred_annuity(p: _Profiles) -> Expected:
    """Nothing is paid on death. Until the annuity starts, a transfer takes the reserve away."""
    paid, reserve, alive, entitled = _life_annuity(p, p.due(p.terms.term))
    leaving = p.lapses() * (p.year <= p.terms.term) * p.has_transfers
    kept = np.cumprod(1 - leaving, axis=1)
    return _exits(
        kept * entitled * p.running,
        paying=kept * alive * p.premium_due,
        transfer=a_year_before(kept) * leaving * (paid + reserve),
        annuity=kept * paid,
        reserve=kept * reserve,
    )


def _converting_savings(p: _Profiles) -> Expected:
    """At the term, capital buys the annuity that it reserves for. Savings still in force at the horizon are paid."""
    term, within = p.terms.term, p.year <= p.horizon
    exits = savings_exits(p.deaths(p.tables.deaths)[1] * within, np.where(term <= p.horizon, term, 0)[:, 0])
    paid, reserve, _, _ = _life_annuity(p, p.due(term), at_risk=p.year > term)
    price = np.take_along_axis(paid + reserve, np.minimum(term, p.year[-1]), axis=1)
    converts = exits.matures * p.terms.conversion * (price > 0)
    bought = (p.year >= term) * converts.sum(axis=1, keepdims=True) / np.where(price > 0, price, 1)
    paying = exits.in_force * p.premium_due * (p.year < p.horizon)
    return exits._replace(converts=converts, paying=paying, annuity=bought * paid, reserve=bought * reserve)


def _death_cover(p: _Profiles, capital: Floats | float = 1.0) -> Expected:
    """There is no reserve unless one is given, which then runs off with the value of the claims to come."""
    basis, deaths = p.deaths(p.tables.deaths)
    covered = (p.year <= p.terms.years) * capital
    in_force = np.cumprod((1 - deaths) * (1 - p.lapses()), axis=1) * p.running
    to_come = p.value(basis * covered, 1 - basis)
    run_off = np.divide(to_come, to_come[:, :1], out=np.ones_like(to_come), where=to_come[:, :1] > 0)
    return _exits(
        in_force,
        paying=in_force * p.premium_due,
        claim=a_year_before(in_force) * deaths * covered,
        reserve=in_force * p.terms.given_reserve * run_off,
    )


def _borrower(p: _Profiles) -> Expected:
    """The cover is what is owed at the start of the year, on a loan repaid by level yearly instalments."""
    force = np.maximum(np.log1p(p.terms.loan_rate), 1e-15)
    left = np.maximum(p.terms.term - p.year + 1, 0)
    return _death_cover(p, np.expm1(-force * left) / np.expm1(-force * p.terms.term))


def _claim_in_payment(p: _Profiles) -> Expected:
    payments, still_open = (table.rates[table.profile] for table in (p.tables.claim_payments, p.tables.claims_open))
    paid = payments * (1 + p.terms.indexation) ** p.year
    more = p.shock.on_claims(still_open)
    owed = more * p.shock.annuity_factor
    return _exits(more * still_open, annuity=owed * paid, reserve=owed * p.value(paid))


def _care(p: _Profiles) -> Expected:
    """The healthy pay premiums, and may lapse; the dependent are paid for life, and never recover.

    The healthy are reserved by a level net premium: the one that makes their opening reserve the one given.
    """
    (basis, deaths), (care_basis, care_deaths) = p.deaths(p.tables.deaths), p.deaths(p.tables.care_deaths)
    entries, due = p.tables.care_entries, p.due()
    entry, entered = (shock.on_entries(entries.rates)[entries.profile] for shock in (NO_SHOCK, p.shock))
    healthy = np.cumprod((1 - deaths) * (1 - entered) * (1 - p.lapses()), axis=1)
    dependent = a_year_before(healthy) * (1 - deaths) * entered
    for year in p.year[1:]:
        dependent[:, year] += dependent[:, year - 1] * (1 - care_deaths[:, year])

    in_care = p.value((1 - care_basis) * due, 1 - care_basis)
    stays = (1 - basis) * (1 - entry)
    benefits = p.value((1 - basis) * entry * (due + in_care), stays)
    pays = p.premium_due & p.running
    premiums = pays + p.value(stays * pays, stays)
    # With no premium to come, the gap to a given reserve runs off with the benefits.
    spread_over = np.where(premiums[:, :1] > 0, premiums, benefits * (p.terms.given_reserve > 0))
    gap, over = benefits[:, :1] - p.terms.given_reserve, spread_over[:, :1]
    per_healthy = np.maximum(benefits - spread_over * np.divide(gap, over, out=0 * gap, where=over > 0), 0)
    return _exits(
        (healthy + dependent) * p.running,
        paying=healthy * pays,
        annuity=dependent * due,
        reserve=healthy * per_healthy + dependent * in_care,
    )


_MODELS: dict[Product, Callable[[_Profiles], Expected]] = {
    Product.SAVINGS: _converting_savings,
    Product.ANNUITY: _annuity,
    Product.DEFERRED_ANNUITY: _deferred_annuity,
    Product.TERM: _death_cover,
    Product.BORROWER: _borrower,
    Product.DISABILITY: _claim_in_payment,
    Product.INCAPACITY: _claim_in_payment,
    Product.CARE: _care,
}
