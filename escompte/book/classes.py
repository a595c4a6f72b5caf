"""Sort a fund's rows into classes, which are credited alike, and into homogeneous groups, which are shocked alike."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from escompte.arrays import Flags, Floats, Integers, number_rows
from escompte.study.model import Fund, Product


@dataclass(frozen=True)
class Classes:
    """All that the fund level needs to know of a class. Each array is `[class]`."""

    product: Integers
    guaranteed_rate: Floats
    profit_share: Floats
    euro_fee: Floats
    unit_fee: Floats
    crediting: Integers
    sharing: Integers
    retirement: Flags  # a deferred annuity, or savings that convert into an annuity
    units_only: Flags  # credited no rate, so it cannot react to one
    multi_support: Flags  # holds or buys units, so it may switch

    def __len__(self) -> int:
        return len(self.product)

    def take(self, positions: Integers) -> "Classes":
        return Classes(**{name: values[positions] for name, values in vars(self).items()})


@dataclass(frozen=True)
class Slices:
    """The finest cut: each slice lies in one class and in one homogeneous group. Each array is `[slice]`."""

    in_class: Integers
    in_group: Integers
    lapse_profile: Integers
    ifrs17_group: Integers
    has_floor: Flags
    rows: Integers


def classify(fund: Fund) -> tuple[Classes, Slices, Integers]:
    """Also returns each row's slice. A difference that no rule of the fund reads does not make a class."""
    policies, rules = fund.policies, fund.rules
    pays = (policies.premium > 0) & (policies.premium_years > 0)
    savings = policies.product == Product.SAVINGS
    in_euro = (policies.euro > 0) | (pays & (policies.unit_share < 1))
    in_units = (policies.units > 0) | (pays & (policies.unit_share > 0))
    by_row = Classes(
        product=policies.product,
        guaranteed_rate=policies.guaranteed_rate,
        profit_share=policies.profit_share,
        euro_fee=policies.euro_fee,
        unit_fee=policies.unit_fee,
        crediting=policies.crediting,
        sharing=policies.sharing,
        retirement=(policies.product == Product.DEFERRED_ANNUITY) | (policies.conversion > 0),
        units_only=savings & ~in_euro & bool(rules.dynamic_lapses or rules.unit_lapses),
        multi_support=in_units & bool(rules.switches),
    )
    in_class, first_of_class = number_rows(*vars(by_row).values())
    has_floor = (policies.death_floor > 0) | (policies.maturity_floor > 0)
    finer: tuple[Any, ...] = (fund.decrements.lapses.profile, policies.ifrs17_group, has_floor)
    in_slice, first = number_rows(in_class, *finer)
    terms = [values for name, values in vars(by_row).items() if name not in ("units_only", "multi_support")]
    in_group, _ = number_rows(*(values[first] for values in (*terms, *finer)))
    lapse_profile, ifrs17_group, floored = (values[first] for values in finer)
    slices = Slices(in_class[first], in_group, lapse_profile, ifrs17_group, floored, np.bincount(in_slice))
    return by_row.take(first_of_class), slices, in_slice
