"""Disability and incapacity claims in payment, from the user's continuation tables."""

from dataclasses import dataclass

import numpy as np

from escompte.arrays import Floats, number_rows
from escompte.study.document import KeyPath
from escompte.study.model import Product, YearlyRates
from escompte.study.policies import cover_years, frequency
from escompte.study.policy_table import OLDEST, among
from escompte.study.reading import Reading
from escompte.study.tables import Column, Table, read_table
from escompte.study.values import AMOUNT, Number

COLUMNS = {
    "age": Column(Number(0, OLDEST, whole=True), required=True),
    "duration": Column(Number(0, 1200), required=True),
    "survivors": Column(AMOUNT, required=True),
}

# As in the French regulatory tables, incapacity is counted in months and disability in years.
_DURATIONS_A_YEAR = {Product.DISABILITY: 1, Product.INCAPACITY: 12}


@dataclass(frozen=True)
class ContinuationTable:
    product: Product
    by_entry_age: dict[int, tuple[Floats, Floats]]  # durations in years, and the claims still open at each


def read_continuation(reading: Reading, path: KeyPath, product: Product) -> ContinuationTable | None:
    table = read_table(reading, path, COLUMNS)
    if table is None or not table.sound:
        return None
    table.refuse_repeats("age", "duration")
    order = np.lexsort((table["duration"], table["age"]))
    age, duration, survivors = (table[name][order] for name in COLUMNS)
    rises = np.zeros(table.size, dtype=bool)
    rises[order[1:]] = (np.diff(age) == 0) & (np.diff(survivors) > 0)
    table.refuse(rises, "survivors", "more claims are open than at the duration before. Correct one of the two.")
    lines = {int(a): (duration[age == a] / _DURATIONS_A_YEAR[product], survivors[age == a]) for a in np.unique(age)}
    return ContinuationTable(product, lines) if table.sound else None


def claim_rates(tables: list[ContinuationTable], policies: Table, span: int) -> tuple[YearlyRates, YearlyRates]:
    """What each claim is expected to be paid, and its chance of being open, at each year end from year 0.

    Payments stop at the table's last duration. One that falls between two year ends is shared between them.
    """
    times = np.arange(span + 1.0)
    paid, still_open, profile = [0 * times], [0 * times], np.zeros(policies.size, dtype=np.int64)
    for table in tables:
        rows = np.flatnonzero(among(policies, table.product) & ~np.isnan(policies["age"] + policies["seniority"]))
        elapsed, years, per_year = policies["seniority"][rows], cover_years(policies)[rows], frequency(policies)[rows]
        entry_age = np.floor(policies["age"][rows] - elapsed + 1e-9).astype(np.int64)
        which, first = number_rows(entry_age, elapsed, years, per_year)
        profile[rows] = len(paid) + which
        for row in first:
            durations, survivors = table.by_entry_age.get(int(entry_age[row]), (np.zeros(1), np.zeros(1)))
            dates = np.arange(1, years[row] * per_year[row] + 1) / per_year[row]
            # Rounding keeps a payment that falls on the table's last duration.
            at = np.round(elapsed[row] + np.concatenate([[0], dates, times]), 4)
            opened = np.interp(at, np.round(durations, 4), survivors, left=0, right=0)
            shares = opened / opened[0] if opened[0] else np.full(len(at), np.nan)
            near = np.maximum(1 - np.abs(dates - times[:, None]), 0)
            paid.append((near * shares[1 : len(dates) + 1]).sum(axis=1) / per_year[row])
            still_open.append(shares[len(dates) + 1 :] * (times < years[row]))
    policies.refuse(
        np.isnan(np.stack(paid)[profile, 0]),
        "seniority",
        "the continuation table has no open claim at this duration, for an entry at this age less it. Extend it.",
    )
    return YearlyRates(np.stack(paid), profile), YearlyRates(np.stack(still_open), profile)
