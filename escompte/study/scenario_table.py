"""The user's own scenarios: one row for each scenario and year, or a file for each index and year."""

import numpy as np

from escompte.arrays import Floats
from escompte.economy.curves import LONGEST, discount_factors
from escompte.economy.paths import Paths, ScenarioTable
from escompte.errors import StudyError
from escompte.study.reading import Reading
from escompte.study.scenario_files import INDICES, LONGEST_TERM, ZERO_RATE, Simulated, is_by_file, read_scenario_files
from escompte.study.tables import Column, Table, read_table
from escompte.study.values import POSITIVE, Number

PATH = ("economy", "scenario_table")
_RATES = {f"rate_{term}": term for term in range(1, LONGEST_TERM + 1)}

COLUMNS = {
    "scenario": Column(Number(0, 10**9, whole=True), required=True),
    "year": Column(Number(0, LONGEST, whole=True), required=True),
    **{name: Column(POSITIVE, required=True) for name in INDICES},
    **{name: Column(ZERO_RATE) for name in _RATES},
}


def read_scenario_table(reading: Reading, curve: Floats, horizon: int) -> ScenarioTable | None:
    """The scenarios are kept as factors on the study's curve, which gives the rates of year 0."""
    try:
        by_file = is_by_file(reading.document.at(PATH))
        simulated = read_scenario_files(reading, PATH, horizon) if by_file else _read_rows(reading, horizon)
    except StudyError as error:
        reading.faults += error.faults
        return None
    if simulated is None:
        return None
    times, terms = np.arange(horizon + 1), simulated.terms.astype(np.int64)
    factors = discount_factors(curve)
    forwards = factors[np.minimum(times[:, None] + terms, LONGEST)] / factors[times, None]
    moves = -terms[:, None] * np.log1p(simulated.rates) - np.log(forwards)[..., None]
    moves[0] = 0
    deflator, equity, property_ = (index / index[0] for index in simulated.indices)
    paths = Paths(moves, deflator / factors[times, None], equity * deflator, property_ * deflator)
    return ScenarioTable(paths, simulated.terms)


def _read_rows(reading: Reading, horizon: int) -> Simulated | None:
    table = read_table(reading, PATH, COLUMNS)
    if table is None:
        return None
    rates = [name for name in _RATES if table.has(name)]
    if not table.has("scenario") and not rates:
        remedy = "If it has a row for each scenario, write {deflator, equity, property, curves}, each with its file."
        reading.refuse(PATH, f"this is not a table with a row for each scenario and year. {remedy}")
    if not {"rate_1", "rate_10"} <= set(rates):
        table.refuse_header("rate_1", "the table needs zero rates. Add rate_1, rate_10, and any others up to rate_60.")
    for name in rates:
        table.refuse(table.empty(name), name, "this cell is empty. Fill it in, or remove the column.")
    row = _rows(table, horizon) if table.sound else None
    if row is None:
        return None
    terms, zero_rates = np.array([float(_RATES[name]) for name in rates]), [table[name][row] for name in rates]
    return Simulated(tuple(table[name][row] for name in INDICES), terms, np.stack(zero_rates, axis=1))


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
