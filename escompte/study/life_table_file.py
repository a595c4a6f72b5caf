"""The user's own mortality table: rates or survivors, by age alone or by generation too."""

import numpy as np

from escompte.arrays import Floats, Integers
from escompte.errors import StudyError
from escompte.study import headers
from escompte.study.cells import locate, open_grid
from escompte.study.document import KeyPath
from escompte.study.grid import Grid
from escompte.study.policy_table import OLDEST
from escompte.study.reading import Reading
from escompte.study.schema.tables import TableFile
from escompte.study.tables import Column, Table, is_one_file, read_table, table_of
from escompte.study.values import AMOUNT, SHARE, Number
from escompte.study.wide_tables import numeric_headers, read_wide

# A table's label, its death rates `[generation, age]`, and its first generation if it has several.
Found = tuple[str, Floats, int | None]

_GENERATION = Number(1800, 2200, whole=True)
COLUMNS = {
    "age": Column(Number(0, OLDEST, whole=True), required=True),
    "generation": Column(_GENERATION),
    "rate": Column(SHARE),
    "survivors": Column(AMOUNT),
}


def read_life_table(reading: Reading, path: KeyPath) -> Found | None:
    if not is_one_file(reading.document.at(path)):
        return _from_rows(read_table(reading, path, COLUMNS))
    try:
        settings = locate(reading, path, list(COLUMNS))
        known = headers.recogniser(list(COLUMNS), settings.columns)
        grid = open_grid(reading, path, settings, lambda titles: known(titles) + 2 * bool(_generations(titles)))
        if _generations(grid.header):
            return _from_grid(reading, grid, settings)
        return _from_rows(table_of(reading, grid, settings, COLUMNS))
    except StudyError as error:
        reading.faults += error.faults
        return None


def _generations(titles: list[str]) -> list[int]:
    found = list(numeric_headers(titles).values())
    return [int(year) for year in found] if found and _GENERATION.allows(np.array(found)) else []


def _from_rows(table: Table | None) -> Found | None:
    if table is None:
        return None
    name = "rate" if table.has("rate") else "survivors"
    if not table.has(name):
        table.refuse_header(name, "the table needs `rate` or `survivors`. Add one, or map yours under `columns`.")
    for column in filter(table.has, (name, "generation")):
        table.refuse(table.empty(column), column, "this cell is empty. Fill it in.")
    if table.sound:
        table.refuse_repeats(*filter(table.has, ("age", "generation")))
    if not table.sound:
        return None
    born, age = table.integers("generation"), table.integers("age")
    cells = _spread(born, age, table[name])
    if name == "survivors":
        table.refuse(_rises(cells)[born - born.min(), age], name, "more are alive than at the age before. Correct it.")
    rates = cells if name == "rate" else _death_rates(cells)
    return (table.label, rates, int(born.min()) if table.has("generation") else None) if table.sound else None


def _from_grid(reading: Reading, grid: Grid, settings: TableFile) -> Found | None:
    """Ages down the first column, and a column for each generation. Figures above 1 can only be survivors."""
    first = max(min(numeric_headers(grid.header)) - 1, 0)
    wide = read_wide(reading, grid, settings, Column(Number(0, rate=True)), ("age", first, COLUMNS["age"]))
    table, age, born = wide.table, wide.table.integers("age"), wide.headers.astype(np.int64)
    if (np.diff(age) <= 0).any():
        raise StudyError([table.fault(int(np.argmax(np.diff(age) <= 0)) + 1, "age", "ages must rise. Sort the rows.")])
    cells = _spread(np.tile(born, len(age)), np.repeat(age, len(born)), wide.cells.ravel())
    # A generation's figures may start late, after zeros.
    started = np.where(np.logical_or.accumulate(cells > 0, axis=1), cells, np.nan)
    if not (cells > 1).any() and _rises(started).any():
        return table.label, cells, int(born[0])
    for generation, at in np.argwhere(_rises(started))[:1]:
        message = "more are alive than at the age before. Correct it."
        raise StudyError([table.fault(int(np.searchsorted(age, at)), str(born[0] + generation), message)])
    return table.label, _death_rates(started), int(born[0])


def _spread(born: Integers, age: Integers, figures: Floats) -> Floats:
    cells = np.full((born.max() - born.min() + 1, max(age.max() + 1, 2)), np.nan)
    cells[born - born.min(), age] = figures
    return cells


def _rises(survivors: Floats) -> np.ndarray:
    """Zeros before a generation's first figure only mean that it is not given."""
    before = np.pad(survivors[:, :-1], ((0, 0), (1, 0)), constant_values=np.nan)
    return (survivors > before) & np.logical_or.accumulate(before > 0, axis=1)


def _death_rates(survivors: Floats) -> Floats:
    """Once nobody is left the rate is 1. The last age that has survivors and no successor has no rate."""
    following = np.pad(survivors[:, 1:], ((0, 0), (0, 1)), constant_values=np.nan)
    rates = 1 - np.divide(following, survivors, out=np.full_like(survivors, np.nan), where=survivors > 0)
    extinct = np.logical_or.accumulate((survivors == 0) & np.logical_or.accumulate(survivors > 0, axis=1), axis=1)
    return np.where(extinct, 1, rates)
