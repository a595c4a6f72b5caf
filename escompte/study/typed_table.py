"""Typed columns from a table's cells, with every bad cell named."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from escompte.arrays import Flags, Floats, Integers, number_rows
from escompte.errors import Fault
from escompte.study import text, values
from escompte.study.cells import Cells
from escompte.study.columns import Cell, Listed
from escompte.study.dialect import Dialect, Parse, Parsed
from escompte.study.reading import Reading, TableRead

# Beyond this many bad rows for one reason, the rest are counted rather than listed.
MOST_LISTED = 1000


@dataclass(frozen=True)
class Column:
    parse: Parse | None  # None for text
    default: float | None = None  # None leaves an empty cell as NaN, for the table's reader to judge
    required: bool = False


TEXT = Column(None)


class Table:
    """A table being read, from one part or several. Numbers are NaN where a cell is bad, or empty with no default."""

    def __init__(self, reading: Reading, parts: Sequence[Cells], columns: Mapping[str, Column]) -> None:
        self.label = " and ".join(part.label for part in parts)
        self.size = sum(part.size for part in parts)
        self.is_file = parts[0].grid is not None
        self._reading = reading
        self._parts = [_with_fill(part) for part in parts]
        self._starts = np.cumsum([0, *(part.size for part in parts)])
        self._first_fault = len(reading.faults)
        self._numbers: dict[str, Floats] = {}
        self._empty: dict[str, Flags] = {}
        parsed = {name: column.parse for name, column in columns.items() if column.parse}
        self._dialects = [Dialect(part, parsed, reading.valuation_date) for part in self._parts]
        self._how: list[dict[str, str]] = [{} for _ in parts]
        for name, parse in parsed.items():
            self._read_numbers(name, columns[name], parse)

    def __getitem__(self, name: str) -> Floats:
        return self._numbers[name]

    def integers(self, name: str) -> Integers:
        """Rounded down, and zero where there is no number."""
        return np.floor(np.nan_to_num(self._numbers[name])).astype(np.int64)

    def labels(self, name: str) -> tuple[tuple[str, ...], Integers]:
        """A column of text, as its different texts in order and the position of each row's."""
        texts: list[str] = []
        rows = []
        for index, part in enumerate(self._parts):
            found, which = [""], np.zeros(part.size, dtype=np.int64)
            if name in part.columns:
                found, which, problems = self._dialects[index].texts(name)
                self._refuse_cells(index, name, problems, which)
            rows.append(which + len(texts))
            texts += found
        labels = {label: position for position, label in enumerate(sorted(set(texts)))}
        return tuple(labels), np.array([labels[text] for text in texts], dtype=np.int64)[np.concatenate(rows)]

    def texts(self, name: str) -> list[str]:
        labels, which = self.labels(name)
        return [labels[position] for position in which]

    def has(self, name: str) -> bool:
        return any(name in part.columns for part in self._parts)

    def empty(self, name: str) -> Flags:
        return self._empty[name]

    @property
    def sound(self) -> bool:
        """Whether no fault has been found since this table was opened."""
        return len(self._reading.faults) == self._first_fault

    def refuse_header(self, name: str | None, message: str) -> None:
        self._refuse_header(self._parts[0], name, message)

    def refuse(self, rows: Flags, name: str, message: str | Callable[[int], str]) -> None:
        """Note a fault in column `name` of each flagged row; if the column is absent, one fault says it all."""
        found = np.flatnonzero(rows).tolist()
        listed = found[: MOST_LISTED if self.has(name) else 1]
        for row in listed:
            said = message if isinstance(message, str) else message(row)
            if word := self._word_for_empty(row, name):
                said += f" Its {text.quoted(word)} counts as an empty cell."
            if row == listed[-1] and len(found) > len(listed):
                said += f" Rows further down with a fault in this column: {len(found) - len(listed):,}."
            self._reading.faults.append(self.fault(row, name, said))

    def fault(self, row: int | None, name: str | None, message: str) -> Fault:
        if row is None:
            return self._parts[0].fault(None, name, message)
        part, row = self._locate(row)
        return part.fault(row, name, message)

    def refuse_repeats(self, *names: str) -> None:
        repeated = ~np.isnan(sum(self[name] for name in names))
        repeated[number_rows(*(self[name] for name in names))[1]] = False
        self.refuse(repeated, names[0], f"a row above has the same {' and '.join(names)}. Keep one of the two.")

    def descriptions(self) -> list[TableRead]:
        """Of each part that is a file."""
        described = []
        for part, dialect, how in zip(self._parts, self._dialects, self._how, strict=True):
            if part.grid:
                titles = dict.fromkeys(part.settings.fill, "(fill)") | part.titles
                columns = tuple((title, name, how.get(name, "text")) for name, title in titles.items())
                form = (*part.grid.form, *["decimal commas"] * dialect.has_decimal_commas)
                described.append(TableRead(part.label, ", ".join(form), part.size, columns, part.ignored))
        return described

    def _locate(self, row: int) -> tuple[Cells, int]:
        index = int(np.searchsorted(self._starts, row, side="right")) - 1
        return self._parts[index], row - int(self._starts[index])

    def _word_for_empty(self, row: int, name: str) -> Cell:
        """Such as `NA`, if that is how the cell is empty."""
        part, place = self._locate(row)
        is_empty = name in self._empty and name in part.columns and self._empty[name][row]
        return part.columns[name].part(place, place + 1).cells()[0] if is_empty else ""

    def _refuse_header(self, part: Cells, name: str | None, message: str) -> None:
        if name and name not in part.columns and part.ignored:
            message += f" The columns that were not recognised are {text.listed(part.ignored, 12)}."
        self._reading.faults.append(part.fault(None, name, message))

    def _refuse_cells(self, index: int, name: str, problems: dict[int, str], which: Integers | None) -> None:
        if problems and which is not None:
            start, rows = int(self._starts[index]), np.zeros(self.size, dtype=bool)
            rows[start : start + len(which)] = np.isin(which, list(problems))
            self.refuse(rows, name, lambda row: problems[which[row - start]])

    def _read_numbers(self, name: str, column: Column, parse: Parse) -> None:
        read = [self._read_part(index, name, column, parse) for index in range(len(self._parts))]
        numbers, empty = read[0] if len(read) == 1 else map(np.concatenate, zip(*read, strict=True))
        self._empty[name] = empty
        if column.required:
            written = np.repeat([name in part.columns for part in self._parts], np.diff(self._starts))
            self.refuse(empty & written, name, "this cell is empty. Fill it in.")
        elif column.default is not None and empty.any():
            numbers = np.where(empty, column.default, numbers) if self.has(name) else numbers
            where = "every row" if empty.all() else f"{empty.sum():,} of {self.size:,} rows"
            self._reading.defaults.append(f"{self.label}, column {name}: {_shown(column, parse)} in {where}")
        self._numbers[name] = numbers

    def _read_part(self, index: int, name: str, column: Column, parse: Parse) -> tuple[Floats, Flags]:
        part = self._parts[index]
        if name not in part.columns:
            if column.required:
                self._refuse_header(part, name, "this column is required. Add it, or map yours to it under `columns`.")
            # Views of one value, since a large table lacks most columns.
            fill = np.nan if column.default is None else float(column.default)
            return np.broadcast_to(fill, part.size), np.broadcast_to(True, part.size)
        parsed = self._dialects[index].numbers(name, parse)
        self._refuse_cells(index, name, parsed.problems, parsed.which)
        if part.grid:
            self._how[index][name] = _how_read(parsed, parse)
        return parsed.numbers, parsed.empty


def _with_fill(part: Cells) -> Cells:
    absent = {name: Listed([""] * part.size) for name in part.settings.fill if name not in part.columns}
    return replace(part, columns=part.columns | absent)


def _how_read(parsed: Parsed, parse: Parse) -> str:
    """With the range and the total, by which a user can tell a misread column."""
    empty, said = np.count_nonzero(parsed.empty), [parsed.how]
    if empty == len(parsed.empty):
        return "empty"
    if parsed.how != "words":
        is_rate = isinstance(parse, values.Number) and parse.rate
        ends = (end.reduce(parsed.numbers) for end in (np.fmin, np.fmax))
        said.append(" to ".join(dict.fromkeys(f"{end * 100:g}%" if is_rate else _figure(end) for end in ends)))
    if parse in (values.AMOUNT, values.SIGNED):
        said.append(f"total {_figure(float(np.sum(parsed.numbers, where=~parsed.empty)))}")
    return "; ".join(said + [f"empty on {empty:,} of the rows"] * bool(empty))


def _figure(number: float) -> str:
    return f"{number:,.2f}".removesuffix(".00")


def _shown(column: Column, parse: Parse) -> str:
    if isinstance(parse, values.Choice):
        return next(word for word, code in parse.codes.items() if code == column.default)
    return f"{column.default:g}"
