"""Each policy's death rate in each year of the projection."""

from dataclasses import dataclass

import numpy as np

from escompte.arrays import Flags, Floats, Integers, number_rows
from escompte.study import french_tables, text
from escompte.study.cells import is_sheet
from escompte.study.document import KeyPath
from escompte.study.life_table_file import read_life_table
from escompte.study.model import YearlyRates
from escompte.study.policy_table import FEMALE, MALE
from escompte.study.reading import Reading
from escompte.study.tables import Table, is_one_file
from escompte.study.values import SHARE, is_number


@dataclass(frozen=True)
class LifeTable:
    """Death rates `[generation, age]`, with one generation unless the table has several. NaN: not given."""

    name: str
    rates: Floats
    first_generation: int | None = None

    @property
    def is_flat(self) -> bool:
        return self.rates.size == 1

    def by_year(self, ages: Integers, valuation_year: int, years: int) -> Floats:
        """`[life, year]`. Past the table's end its last rate holds, if it closes the table or is the only one."""
        generations, length = self.rates.shape
        born = valuation_year - ages - (self.first_generation or 0)
        generation = np.clip(born, 0, generations - 1)
        reached = ages[:, None] + np.arange(years)
        rates = self.rates[generation[:, None], np.minimum(reached, length - 1)]
        given = ((reached < length) & (born >= 0)[:, None]) | (rates == 1) | self.is_flat
        return np.where(given, rates, np.nan)


def read_life_tables(reading: Reading, path: KeyPath) -> list[LifeTable] | None:
    """One table for all, or one for each sex."""
    written = reading.document.at(path)
    if not isinstance(written, dict) or is_one_file(written):
        table = _read_one(reading, path)
        return [table] if table else None
    if set(written) != {"M", "F"}:
        reading.refuse(path, "mortality by sex has the keys M and F, and no other. Write {M: TH00-02, F: TF00-02}.")
        return None
    tables = {MALE: _read_one(reading, (*path, "M")), FEMALE: _read_one(reading, (*path, "F"))}
    found = [table for _, table in sorted(tables.items()) if table]
    return found if len(found) == len(tables) else None


@dataclass(frozen=True)
class Lives:
    """Whose rates are wanted from a table of policies."""

    policies: Table
    years: Integers  # [row] for how long; 0 for rows that are not concerned
    span: int  # the years to give
    valuation_year: int
    of_spouse: bool = False  # taken to be of the other sex


def death_rates(reading: Reading, path: KeyPath, tables: list[LifeTable], lives: Lives) -> YearlyRates:
    policies, concerned = lives.policies, lives.years > 0
    age_column, nothing = "spouse_age" if lives.of_spouse else "age", np.zeros(policies.size, dtype=np.int64)
    if not concerned.any():
        return YearlyRates(np.zeros((1, lives.span)), nothing)
    age = nothing if all(table.is_flat for table in tables) else _needed(policies, concerned, age_column, path)
    sex = nothing if len(tables) == 1 else _needed(policies, concerned, "sex", path) ^ lives.of_spouse
    life, first = number_rows(np.where(concerned, age * len(tables) + sex, -1))
    rates = np.zeros((len(first), lives.span))
    for index, table in enumerate(tables):
        uses = concerned[first] & (sex[first] == index)
        rates[uses] = table.by_year(age[first][uses], lives.valuation_year, lives.span)
        last = table.first_generation and table.first_generation + len(table.rates) - 1
        if last and (lives.valuation_year - age[first][uses] > last).any():
            reading.warn(path, f"{table.name} ends with generation {last}, which also serves for those born later.")
    if not all(table.is_flat for table in tables) and (too_old := np.sum(rates[life, 0] == 1)):
        reading.warn(path, f"it has nobody left at the {age_column} of {too_old:,} of the rows, who all die in year 1.")
    # A missing rate matters only while the policy can still be in force.
    missing = np.isnan(rates) & (np.cumsum(rates == 1, axis=1) == 0)
    covered = np.where(missing.any(axis=1), missing.argmax(axis=1), lives.span)[life]
    policies.refuse(
        (covered < lives.years) & ~np.isnan(policies[age_column]),
        age_column,
        lambda row: (
            f"{tables[sex[row]].name} has no rate for age {age[row] + covered[row]}"
            + (f" in generation {lives.valuation_year - age[row]}" if tables[sex[row]].first_generation else "")
            + ", which this row reaches. Extend the table, and close it with a rate of 1."
        ),
    )
    return YearlyRates(np.nan_to_num(rates, nan=1.0), life)


def _needed(policies: Table, concerned: Flags, name: str, path: KeyPath) -> Integers:
    policies.refuse(concerned & policies.empty(name), name, f"the fund's {path[-1]} depends on it. Give it.")
    return policies.integers(name)


def _read_one(reading: Reading, path: KeyPath) -> LifeTable | None:
    written = reading.document.at(path)
    if is_number(written):
        rate = reading.number(path, SHARE)
        return None if rate is None else LifeTable(str(written), np.full((1, 1), rate))
    if isinstance(written, str) and "." not in written and not is_sheet(reading, written):
        name = written.strip().upper().replace(" ", "")
        if name in french_tables.NAMES:
            first = french_tables.FIRST_GENERATION if name in french_tables.BY_GENERATION else None
            return LifeTable(name, np.atleast_2d(french_tables.death_rates(name)), first)
        reading.refuse(path, f"unknown table {text.quoted(written)}. {text.suggestion(written, french_tables.NAMES)}")
        return None
    found = read_life_table(reading, path)
    return LifeTable(*found) if found else None
