"""Typed columns from a table's cells, with every bad cell named."""

import re
import unicodedata
from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np

from escompte.arrays import Flags, Floats, Integers, number_rows
from escompte.errors import StudyError
from escompte.study import values
from escompte.study.cells import Cells, read_cells
from escompte.study.columns import Written
from escompte.study.document import KeyPath
from escompte.study.reading import Reading

# Beyond this many bad rows for one reason, the rest are counted rather than listed.
MOST_LISTED = 1000
_TOTAL = re.compile(r"\s*((grand )?totals?|totaux|somme|sum)\s*(:|général)?\s*$", re.IGNORECASE)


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
        self.is_file = cells.is_file
        self._reading = reading
        self._cells = cells
        self._first_fault = len(reading.faults)
        self._numbers: dict[str, Floats] = {}
        self._empty: dict[str, Flags] = {}
        for name, column in columns.items():
            if column.parse:
                self._read_numbers(name, column, column.parse)
        if self.has("id") and _TOTAL.match(cells.columns["id"].last()):
            message = "this looks like a row of totals, which would count everything twice. Remove it, or rename it."
            reading.faults.append(cells.fault(self.size - 1, "id", message))

    def __getitem__(self, name: str) -> Floats:
        return self._numbers[name]

    def integers(self, name: str) -> Integers:
        """Rounded down, and zero where there is no number."""
        return np.floor(np.nan_to_num(self._numbers[name])).astype(np.int64)

    def labels(self, name: str) -> tuple[tuple[str, ...], Integers]:
        """A column of text, as its different texts in order and the position of each row's."""
        if not self.has(name):
            return ("",), np.zeros(self.size, dtype=np.int64)
        texts, which = self._cells.columns[name].distinct()
        texts = [unicodedata.normalize("NFC", text.strip()) for text in texts]
        labels = {label: position for position, label in enumerate(sorted(set(texts)))}
        return tuple(labels), np.array([labels[text] for text in texts], dtype=np.int64)[which]

    def texts(self, name: str) -> list[str]:
        labels, which = self.labels(name)
        return [labels[position] for position in which]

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

    def refuse_repeats(self, *names: str) -> None:
        repeated = ~np.isnan(sum(self[name] for name in names))
        repeated[number_rows(*(self[name] for name in names))[1]] = False
        self.refuse(repeated, names[0], f"a row above has the same {' and '.join(names)}. Keep one of the two.")

    def _read_numbers(self, name: str, column: Column, parse: Callable[[object], float]) -> None:
        written = self._cells.columns.get(name)
        if written is None:
            # Views of one value, since a large table lacks most columns.
            fill = np.nan if column.default is None else float(column.default)
            numbers, empty = np.broadcast_to(fill, self.size), np.broadcast_to(True, self.size)
        else:
            numbers, empty = self._parse(name, written, parse)
        if column.required and written is None:
            self.refuse_header(name, "this column is required. Add it, or map yours to it under `columns`.")
        elif column.required:
            self.refuse(empty, name, "this cell is empty. Fill it in.")
        elif column.default is not None and empty.any():
            numbers = numbers if written is None else np.where(empty, column.default, numbers)
            where = "every row" if empty.all() else f"{empty.sum():,} of {self.size:,} rows"
            self._reading.defaults.append(f"{self.label}, column {name}: {_shown(column, parse)} in {where}")
        self._numbers[name], self._empty[name] = numbers, empty

    def _parse(self, name: str, written: Written, parse: Callable[[object], float]) -> tuple[Floats, Flags]:
        plain = written.numbers() if isinstance(parse, values.Number) else None
        if plain is not None and isinstance(parse, values.Number) and _all_good(plain, parse):
            return plain, np.isnan(plain)
        texts, which = written.distinct()
        parsed, problems = np.full(len(texts), np.nan), {}
        for index, text in enumerate(texts):
            try:
                parsed[index] = parse(text.strip()) if text.strip() else np.nan
            except ValueError as error:
                problems[index] = str(error)
        if problems:
            self.refuse(np.isin(which, list(problems)), name, lambda row: problems[which[row]])
        return parsed[which], np.array([not text.strip() for text in texts])[which]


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
    reading.table_rows[cells.label] = cells.size
    return Table(reading, cells, columns)


def _all_good(numbers: Floats, kind: values.Number) -> bool:
    """The quick check of a whole column. If it fails, each cell is parsed for its own message."""
    too_low = (numbers <= kind.low) if kind.above_low else (numbers < kind.low)
    return not (too_low.any() or (numbers > kind.high).any() or (kind.whole and (numbers > np.floor(numbers)).any()))


def _shown(column: Column, parse: Callable[[object], float]) -> str:
    if isinstance(parse, values.Choice):
        return next(word for word, code in parse.codes.items() if code == column.default)
    return f"{column.default:g}"
