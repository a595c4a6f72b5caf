"""The user's own scenarios: one row for each scenario and year."""

import numpy as np

from escompte.arrays import Floats
from escompte.economy.curves import LONGEST, discount_factors
from escompte.economy.paths import Paths, ScenarioTable
from escompte.study.reading import Reading
from escompte.study.tables import Column, Table, read_table
from escompte.study.values import POSITIVE, Number

PATH = ("economy", "scenario_table")
_RATES = {f"rate_{term}": term for term in range(1, 61)}
_INDICES = ("deflator", "equity", "property")

COLUMNS = {
    "scenario": Column(Number(0, 10**9, whole=True), required=True),
    "year": Column(Number(0, LONGEST, whole=True), required=True),
    **{name: Column(POSITIVE, required=True) for name in _INDICES},
    **{name: Column(Number(-0.5, 0.9, rate=True)) for name in _RATES},
}


def read_scenario_table(reading: Reading, curve: Floats, horizon: int) -> ScenarioTable | None:
    """The scenarios are kept as factors on the study's curve, which gives the rates of year 0."""
    table = read_table(reading, PATH, COLUMNS)
    if table is None:
        return None
    rates = [name for name in _RATES if table.has(name)]
    if not {"rate_1", "rate_10"} <= set(rates):
        table.refuse_header("rate_1", "the table needs zero rates. Add rate_1, rate_10, and any others up to rate_60.")
    for name in rates:
        table.refuse(table.empty(name), name, "this cell is empty. Fill it in, or remove the column.")
    row = _rows(table, horizon) if table.sound else None
    if row is None:
        return None
    times, terms = np.arange(horizon + 1), np.array([_RATES[name] for name in rates])
    factors = discount_factors(curve)
    forwards = factors[np.minimum(times[:, None] + terms, LONGEST)] / factors[times, None]
    moves = -terms[:, None] * np.log1p(np.stack([table[name][row] for name in rates], axis=1))
    moves -= np.log(forwards)[..., None]
    moves[0] = 0
    deflator, equity, property_ = (table[name][row] / table[name][row[0]] for name in _INDICES)
    paths = Paths(moves, deflator / factors[times, None], equity * deflator, property_ * deflator)
    return ScenarioTable(paths, terms.astype(float))


def _rows(table: Table, horizon: int) -> np.ndarray | None:
    """`[year, scenario]`: where each is in the table."""
    names, scenario = np.unique(table.integers("scenario"), return_inverse=True)
    year = table.integers("year")
    repeated = np.ones(table.size, dtype=bool)
    repeated[np.unique(scenario * (LONGEST + 1) + year, return_index=True)[1]] = False
    table.refuse(repeated, "year", "this scenario already has a row for this year. Keep one of the two.")
    row = np.full((LONGEST + 1, len(names)), -1)
    row[year, scenario] = np.arange(table.size)
    missing = np.argwhere(row[: horizon + 1].T < 0)
    if len(missing):
        which, when = missing[0]
        message = f"scenario {names[which]} has no year {when}. Give every scenario years 0 to {horizon}, the horizon."
        table.refuse_header("year", message)
    return row[: horizon + 1] if table.sound else None
