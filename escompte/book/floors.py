"""Floors on units alone, sorted so that their cost is found by search rather than policy by policy.

With no premiums, all such policies of a slice grow by one factor g. Those whose floor over units is above g are in
the money, so the cost is the sum of their floors less g times the sum of their units: two running sums.
"""

from dataclasses import dataclass

import numpy as np

from escompte.arrays import Flags, Floats, Integers, OnDevice
from escompte.book.rows import Rows
from escompte.study.model import Fund

# With fewer rows in a slice, stepping them costs less than the search.
FEWEST_SEARCHED = 32


@dataclass(frozen=True, eq=False)
class SortedFloors:
    """Each array is `[row]`, in the order of `key`."""

    key: Floats
    bucket: Integers
    floor: Floats
    units: Floats
    profile: Integers  # among those of plain savings


@dataclass(frozen=True)
class SearchedFloors:
    in_slice: Integers  # [bucket]
    on_death: SortedFloors
    at_maturity: dict[int, SortedFloors]  # by year


def search_key(bucket: OnDevice, floor: OnDevice, units: OnDevice) -> OnDevice:
    """Orders by bucket, then by floor over units, in one number."""
    return 0.5 * floor / (floor + units) + bucket


def searchable(fund: Fund, rows: Rows, has_floor: Flags) -> Flags:
    on_units = has_floor & (rows.opening.euro == 0) & (rows.terms.premium == 0) & ~rows.is_cover
    enough = np.bincount(rows.in_slice, on_units) >= FEWEST_SEARCHED
    return on_units & enough[rows.in_slice] & (fund.rules.switches is None)


def sort_floors(rows: Rows, searched: Flags, term: Integers, horizon: int) -> SearchedFloors | None:
    chosen = np.flatnonzero(searched)
    if not len(chosen):
        return None
    in_slice, bucket = np.unique(rows.in_slice[chosen], return_inverse=True)
    units, profile = rows.opening.units[chosen], rows.profile[chosen]

    def sort(floor: Floats) -> SortedFloors:
        held = np.flatnonzero(floor > 0)
        key = search_key(bucket[held], floor[held], units[held])
        order = np.argsort(key, kind="stable")
        held = held[order]
        return SortedFloors(key[order], bucket[held], floor[held], units[held], profile[held])

    at_maturity, term = rows.terms.maturity_floor[chosen], term[chosen]
    years = np.unique(term[(at_maturity > 0) & (term <= horizon)]).tolist()
    by_year = {year: sort(at_maturity * (term == year)) for year in years}
    return SearchedFloors(in_slice, sort(rows.terms.death_floor[chosen]), by_year)
