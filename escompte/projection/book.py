"""A fund's policies as points, sorted by class and by homogeneous group."""

from dataclasses import dataclass

import numpy as np

from escompte.arrays import Floats, Integers, number_rows
from escompte.study.model import Fund
from gpu_kernels import cell


@dataclass(frozen=True)
class Classes:
    """Runs of points that are credited alike. Terms are `[class]`."""

    start: Integers  # [class + 1]
    guaranteed_rate: Floats
    profit_share: Floats
    euro_fee: Floats
    unit_fee: Floats

    def __len__(self) -> int:
        return len(self.start) - 1


@dataclass(frozen=True)
class Book:
    classes: Classes
    groups: Classes  # the homogeneous groups: the classes, cut by future lapse rates and by IFRS 17 group
    opening: Floats  # [point, State field]
    terms: Floats  # [point, Terms field]
    death_rates: Floats  # [profile, year]
    death_profile: Integers  # [point]
    lapse_rates: Floats  # [profile, year]
    lapse_profile: Integers  # [point]
    term: Integers  # [point], 0 for whole life
    premium_years: Integers  # [point]

    @property
    def size(self) -> int:
        return len(self.opening)

    @property
    def state(self) -> cell.State:
        return cell.State(*self.opening.T)


def pack(fund: Fund) -> Book:
    policies = fund.policies
    crediting = (policies.guaranteed_rate, policies.profit_share, policies.euro_fee, policies.unit_fee)
    in_class, first_of_class = number_rows(*crediting)
    in_group, first_of_group = number_rows(in_class, fund.lapses.profile, policies.ifrs17_group)
    order = np.argsort(in_group, kind="stable")

    def classes(number: Integers, first: Integers) -> Classes:
        return Classes(np.searchsorted(number[order], np.arange(len(first) + 1)), *(term[first] for term in crediting))

    to_euro = policies.premium * (1 - policies.unit_share)
    opening = cell.State(np.ones(len(order)), policies.euro, policies.euro, policies.units)
    terms = cell.Terms(
        policies=policies.count,
        premium=policies.premium,
        premium_to_euro=to_euro * (1 - policies.premium_load),
        premium_to_units=policies.premium * policies.unit_share * (1 - policies.premium_load),
        euro_load=to_euro * policies.premium_load,
        # A policy with nothing in euros is credited no rate, so it cannot react to one.
        rate_sensitive=(policies.euro > 0) | (to_euro * policies.premium_years > 0),
    )
    return Book(
        classes=classes(in_class, first_of_class),
        groups=classes(in_group, first_of_group),
        opening=np.stack(opening, axis=1)[order],
        terms=np.stack(terms, axis=1)[order],
        death_rates=fund.deaths.rates,
        death_profile=fund.deaths.profile[order],
        lapse_rates=fund.lapses.rates,
        lapse_profile=fund.lapses.profile[order],
        term=policies.term[order],
        premium_years=policies.premium_years[order],
    )
