"""Each policy's structural lapse rate in each year, from a table by seniority, by age, or by both."""

from dataclasses import dataclass

import numpy as np

from escompte.arrays import Flags, Floats, number_rows
from escompte.study.document import KeyPath
from escompte.study.model import YearlyRates
from escompte.study.policy_table import OLDEST
from escompte.study.reading import Reading
from escompte.study.tables import Column, Table, read_table
from escompte.study.values import SHARE, Number, is_number

AXES = ("seniority", "age")
COLUMNS = {**{axis: Column(Number(0, OLDEST, whole=True)) for axis in AXES}, "rate": Column(SHARE, required=True)}


@dataclass(frozen=True)
class LapseTable:
    """Along each axis, a rate holds from its step until the next one."""

    steps: tuple[Floats, ...]  # for each of `AXES`
    rates: Floats  # [seniority, age]

    @classmethod
    def flat(cls, rate: float) -> "LapseTable":
        return cls((np.zeros(1), np.zeros(1)), np.full((1, 1), rate))


def read_lapse_table(reading: Reading, path: KeyPath) -> LapseTable | None:
    if is_number(reading.document.at(path)):
        rate = reading.number(path, SHARE)
        return None if rate is None else LapseTable.flat(rate)
    table = read_table(reading, path, COLUMNS)
    if table is None:
        return None
    if not any(map(table.has, AXES)):
        table.refuse_header("seniority", "the table needs a seniority or an age column. Add one, or both.")
    for axis in filter(table.has, AXES):
        table.refuse(table.empty(axis), axis, "this cell is empty. Fill it in.")
    if not table.sound:
        return None
    table.refuse_repeats(*filter(table.has, AXES))
    steps, places = zip(*(np.unique(np.nan_to_num(table[axis]), return_inverse=True) for axis in AXES), strict=True)
    rates = np.full([len(step) for step in steps], np.nan)
    rates[places] = table["rate"]
    for seniority, age in np.argwhere(np.isnan(rates))[:1]:
        message = f"there is no rate for seniority {steps[0][seniority]:g} at age {steps[1][age]:g}. Fill the grid."
        table.refuse_header("rate", message)
    return LapseTable(steps, rates) if table.sound else None


def lapse_rates(tables: list[tuple[LapseTable, Flags]], policies: Table, span: int) -> YearlyRates:
    """Each table serves the rows flagged beside it; other rows never lapse."""
    profiles: list[Floats] = [np.zeros((1, span))]
    profile = np.zeros(policies.size, dtype=np.int64)
    for table, concerned in tables:
        starts = []
        for axis, steps in zip(AXES, table.steps, strict=True):
            depends = len(steps) > 1 or steps[0] > 0
            if depends and axis == "age":
                policies.refuse(concerned & policies.empty(axis), axis, "the fund's lapses depend on it. Give it.")
            message = f"the lapse table starts at {steps[0]:g}. Give it a row for this {axis}."
            policies.refuse(concerned & (policies[axis] < steps[0]), axis, message)
            starts.append(policies.integers(axis)[concerned] * depends)
        which, first = number_rows(*starts)
        places = tuple(
            np.searchsorted(steps, start[first, None] + np.arange(span), side="right") - 1
            for steps, start in zip(table.steps, starts, strict=True)
        )
        profile[concerned] = sum(map(len, profiles)) + which
        profiles.append(table.rates[places])
    rates, same = np.unique(np.concatenate(profiles), axis=0, return_inverse=True)
    return YearlyRates(rates, same.reshape(-1)[profile])
