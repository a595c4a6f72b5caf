"""Typed columns from a table's cells, with every bad cell named."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from escompte.arrays import Flags, Floats, Integers
from escompte.errors import StudyError
from escompte.study import values
from escompte.study.cells import Cells, read_cells
from escompte.study.document import KeyPath
from escompte.study.reading import Reading

# Beyond this many bad rows for one reason, the rest are counted rather than listed.
MOST_LISTED = 1000


@dataclass(frozen=True)
class Column:
    parse: Callable[[object], float] | None  # None for text
    default: float | None = None  # None leaves an empty cell as NaN, for the table's reader to judge
    required: bool = False


TEXT = Column(None)


class Table:
    """A table being read. Numbers are NaN where a cell is bad, or empty with no default."""

    def __init__(self, reading: Reading, cells: Cells, columns: Mapping[str, Column]) -> None:
        self.label = cells.label
        self.size = cells.size
        self._reading = reading
        self._cells = cells
        self._first_fault = len(reading.faults)
        self._numbers: dict[str, Floats] = {}
        self._empty: dict[str, Flags] = {}
        for name, column in columns.items():
            if column.parse:
                self._read_numbers(name, column, column.parse)

    def __getitem__(self, name: str) -> Floats:
        return self._numbers[name]

    def integers(self, name: str) -> Integers:
        """Rounded down, and zero where there is no number."""
        return np.floor(np.nan_to_num(self._numbers[name])).astype(np.int64)

    def texts(self, name: str) -> list[str]:
        written = self._cells.columns.get(name, [None] * self.size)
        return ["" if cell is None else str(cell).strip() for cell in written]

    def has(self, name: str) -> bool:
        return name in self._cells.columns

    def empty(self, name: str) -> Flags:
        return self._empty[name]

    @property
    def sound(self) -> bool:
        """Whether no fault has been found since this table was opened."""
        return len(self._reading.faults) == self._first_fault

    def refuse_header(self, name: str | None, message: str) -> None:
        self._reading.faults.append(self._cells.fault(None, name, message))

    def refuse(self, rows: Flags, name: str, message: str | Callable[[int], str]) -> None:
        """Note a fault in column `name` of each flagged row; if the column is absent, one fault says it all."""
        found = np.flatnonzero(rows).tolist()
        listed = found[: MOST_LISTED if self.has(name) else 1]
        for row in listed:
            said = message if isinstance(message, str) else message(row)
            if row == listed[-1] and len(found) > len(listed):
                said += f" Rows further down with a fault in this column: {len(found) - len(listed):,}."
            self._reading.faults.append(self._cells.fault(row, name, said))

    def refuse_repeats(self, name: str) -> None:
        repeated = ~np.isnan(self[name])
        repeated[np.unique(self[name], return_index=True)[1]] = False
        self.refuse(repeated, name, lambda row: f"{self[name][row]:g} is already in a row above. Keep one of the two.")

    def _read_numbers(self, name: str, column: Column, parse: Callable[[object], float]) -> None:
        written = self._cells.columns.get(name)
        if written is None:
            numbers, empty = np.full(self.size, np.nan), np.ones(self.size, dtype=bool)
        else:
            numbers, empty = self._parse(name, written, parse)
        if column.required and written is None:
            self.refuse_header(name, "this column is required. Add it, or map yours to it under `columns`.")
        elif column.required:
            self.refuse(empty, name, "this cell is empty. Fill it in.")
        elif column.default is not None and empty.any():
            numbers[empty] = column.default
            where = "every row" if empty.all() else f"{empty.sum():,} of {self.size:,} rows"
            self._reading.defaults.append(f"{self.label}, column {name}: {_shown(column, parse)} in {where}")
        self._numbers[name], self._empty[name] = numbers, empty

    def _parse(self, name: str, written: Sequence[Any], parse: Callable[[object], float]) -> tuple[Floats, Flags]:
        plain = _plain_numbers(written, parse) if isinstance(parse, values.Number) else None
        if plain is not None:
            return plain, np.zeros(self.size, dtype=bool)
        cells = ["" if cell is None else str(cell).strip() for cell in written]
        parsed, problems = {"": np.nan}, {}
        for cell in set(cells) - {""}:
            try:
                parsed[cell] = parse(cell)
            except ValueError as error:
                parsed[cell], problems[cell] = np.nan, str(error)
        if problems:
            self.refuse(np.array([cell in problems for cell in cells]), name, lambda row: problems[cells[row]])
        return np.array([parsed[cell] for cell in cells], dtype=float), np.array([not cell for cell in cells])


def read_table(reading: Reading, path: KeyPath, columns: Mapping[str, Column]) -> Table | None:
    """None, with the fault noted, if there are no rows to read."""
    try:
        cells = read_cells(reading, path, list(columns))
    except StudyError as error:
        reading.faults += error.faults
        return None
    if not cells.size:
        reading.faults.append(cells.fault(None, None, "the table has no usable rows. Give it at least one."))
        return None
    return Table(reading, cells, columns)


def _plain_numbers(written: Sequence[Any], kind: values.Number) -> Floats | None:
    """The quick way, for a column of text in which every cell is a good number."""
    if set(map(type, written)) != {str}:
        return None
    try:
        numbers = np.array(written, dtype=float)
    except ValueError:
        return None
    good = ((numbers > kind.low) if kind.above_low else (numbers >= kind.low)) & (numbers <= kind.high)
    return numbers if good.all() and (not kind.whole or (numbers == np.floor(numbers)).all()) else None


def _shown(column: Column, parse: Callable[[object], float]) -> str:
    if isinstance(parse, values.Choice):
        return next(word for word, code in parse.codes.items() if code == column.default)
    return f"{column.default:g}"
