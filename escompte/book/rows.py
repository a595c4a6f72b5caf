"""Each row of policies as a point of its own: its amounts, and the profile that its expected exits follow."""

from dataclasses import dataclass

import numpy as np

from escompte.arrays import Flags, Integers, number_rows
from escompte.book.covers import CoverProfiles, CoverTerms
from escompte.book.expected import SavingsProfiles
from escompte.study.model import Decrements, Fund, Product, YearlyRates
from gpu_kernels import cell


@dataclass(frozen=True)
class Rows:
    """Each array, and each field of `opening` and `terms`, is `[row]`."""

    opening: cell.State
    terms: cell.Terms
    in_slice: Integers
    is_cover: Flags  # its profile is one of the covers; otherwise one of plain savings
    profile: Integers
    premium_years: Integers
    last_year: Integers  # the last in which anything can happen to it


def rows_of(fund: Fund, in_slice: Integers, horizon: int) -> tuple[Rows, SavingsProfiles, CoverProfiles]:
    policies = fund.policies
    is_cover, savings = policies.cover_years > 0, policies.product == Product.SAVINGS
    deferred = policies.product == Product.DEFERRED_ANNUITY
    profile = np.zeros(len(is_cover), dtype=np.int64)
    plain, profile[~is_cover] = _savings_profiles(fund, np.flatnonzero(~is_cover), horizon)
    covers, profile[is_cover] = _cover_profiles(fund, np.flatnonzero(is_cover), horizon)

    euro, premium = policies.euro * savings, policies.premium * (policies.premium_years > 0)
    on_euro, net = premium * (1 - policies.unit_share), 1 - policies.premium_load
    in_units, in_all = policies.units + premium * policies.unit_share, euro + policies.units + premium
    terms = cell.Terms(
        policies=policies.count,
        unit_policies=policies.count * np.divide(in_units, in_all, out=0 * in_all, where=in_all > 0),
        premium=premium,
        premium_to_euro=on_euro * net * savings,
        premium_to_units=premium * policies.unit_share * net,
        premium_to_cover=on_euro * net * deferred,
        # A premium for protection buys no provision: all of it is the year's income.
        euro_load=on_euro * np.where(savings | deferred, policies.premium_load, 1),
        death_floor=policies.death_floor,
        maturity_floor=policies.maturity_floor,
    )
    opening = cell.State(np.ones(len(euro)), euro, euro, policies.units, 0 * euro, policies.cover, policies.cover)
    years = _last_years(fund, horizon)
    return Rows(opening, terms, in_slice, is_cover, profile, policies.premium_years, years), plain, covers


def _savings_profiles(fund: Fund, rows: Integers, horizon: int) -> tuple[SavingsProfiles, Integers]:
    deaths, term = fund.decrements.deaths, fund.policies.term[rows]
    life, term = deaths.profile[rows], term * (term <= horizon)
    profile, first = number_rows(life, term)
    return SavingsProfiles(deaths.rates[:, :horizon], life[first], term[first]), profile


def _cover_profiles(fund: Fund, rows: Integers, horizon: int) -> tuple[CoverProfiles, Integers]:
    policies = fund.policies
    cover, given = policies.cover[rows], policies.euro[rows] * (policies.product[rows] != Product.SAVINGS)
    terms = CoverTerms(
        product=policies.product[rows],
        rate=policies.guaranteed_rate[rows],
        term=policies.term[rows],
        years=policies.cover_years[rows],
        premium_years=policies.premium_years[rows],
        frequency=policies.frequency[rows],
        indexation=policies.indexation[rows],
        reversion=policies.reversion[rows],
        conversion=policies.conversion[rows],
        loan_rate=policies.loan_rate[rows],
        given_reserve=np.divide(given, cover, out=0 * given, where=cover > 0),
    )
    tables = vars(fund.decrements)
    profile, first = number_rows(*vars(terms).values(), *(table.profile[rows] for table in tables.values()))
    return CoverProfiles(
        terms=CoverTerms(**{name: values[first] for name, values in vars(terms).items()}),
        decrements=Decrements(**{name: YearlyRates(t.rates, t.profile[rows[first]]) for name, t in tables.items()}),
        horizon=horizon,
        has_transfers=fund.has_transfers,
    ), profile


def _last_years(fund: Fund, horizon: int) -> Integers:
    policies, deaths = fund.policies, fund.decrements.deaths
    closes = deaths.rates == 1
    all_dead = np.where(closes.any(axis=1), closes.argmax(axis=1) + 1, horizon)[deaths.profile]
    savings = np.minimum(np.where(policies.term > 0, policies.term, horizon), np.minimum(all_dead, horizon))
    only_savings = (policies.product == Product.SAVINGS) & ((policies.conversion == 0) | (policies.term > horizon))
    return np.where(only_savings, savings, policies.cover_years)
