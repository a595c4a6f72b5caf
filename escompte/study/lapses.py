"""Each policy's structural lapse rate in each year of the projection."""

from dataclasses import dataclass

import numpy as np

from escompte.arrays import Floats
from escompte.study.document import KeyPath
from escompte.study.model import YearlyRates
from escompte.study.policies import OLDEST
from escompte.study.reading import Reading
from escompte.study.tables import Column, Table, read_table
from escompte.study.values import SHARE, Number, is_number

COLUMNS = {"seniority": Column(Number(0, OLDEST, whole=True), required=True), "rate": Column(SHARE, required=True)}


@dataclass(frozen=True)
class LapseTable:
    """Each rate holds from its seniority until the next one."""

    seniorities: Floats
    rates: Floats

    @classmethod
    def flat(cls, rate: float) -> "LapseTable":
        return cls(np.zeros(1), np.array([rate]))


def read_lapse_table(reading: Reading, path: KeyPath) -> LapseTable | None:
    if is_number(reading.document.at(path)):
        rate = reading.number(path, SHARE)
        return None if rate is None else LapseTable.flat(rate)
    table = read_table(reading, path, COLUMNS)
    if table is None:
        return None
    table.refuse_repeats("seniority")
    order = np.argsort(table["seniority"])
    return LapseTable(table["seniority"][order], table["rate"][order]) if table.sound else None


def lapse_rates(table: LapseTable, policies: Table, years: int) -> YearlyRates:
    policies.refuse(
        policies["seniority"] < table.seniorities[0],
        "seniority",
        f"the lapse table starts at a seniority of {table.seniorities[0]:g}. Give it a row for seniority 0.",
    )
    seniorities, which = np.unique(policies.integers("seniority"), return_inverse=True)
    rows = np.searchsorted(table.seniorities, seniorities[:, None] + np.arange(years), side="right") - 1
    rates, profile = np.unique(table.rates[rows], axis=0, return_inverse=True)
    return YearlyRates(rates, profile.reshape(-1)[which])
