"""Read a table's cells in the way that the table itself, or the study, shows them to be written."""

import re
import unicodedata
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import date

import numpy as np

from escompte.arrays import Flags, Floats, Integers
from escompte.study import headers, values, vocabulary
from escompte.study.cells import Cells
from escompte.study.columns import Cell, as_cell, as_text
from escompte.study.local_dates import orders_seen, read_date, years_since
from escompte.study.local_numbers import Marks
from escompte.study.text import folded, quoted

Parse = Callable[[object], float]

# As R and databases write an empty cell.
_NOTHING = {"", "NA", "N/A", "n/a", "NULL", "null", "<NA>", "\\N"}
_IN_ERROR = re.compile(r"#(N/A|Err:[0-9]+|[A-Z/0 ]+[!?]|#+)")
_SAMPLE = 200


@dataclass(frozen=True)
class Parsed:
    numbers: Floats  # NaN where a cell is empty or bad
    empty: Flags
    how: str
    problems: dict[int, str] = field(default_factory=dict)  # by the different cell
    which: Integers | None = None  # each row's different cell


class Dialect:
    def __init__(self, cells: Cells, parsed: Iterable[str], today: date | None) -> None:
        """What the first rows of the `parsed` columns show holds for each of them."""
        self._cells = cells
        self._today = today
        columns = [cells.columns[name] for name in parsed if name in cells.columns]
        sample = {cell for column in columns for cell in column.part(0, _SAMPLE).cells()}
        decimal = cells.settings.decimal
        self._marks = Marks.set_to("," if decimal == "comma" else ".") if decimal else Marks().seeing(sample)
        self._orders = orders_seen(sample)

    def texts(self, name: str) -> tuple[list[str], Integers, dict[int, str]]:
        """The different texts, which of them each row holds, and what is wrong with any."""
        cells, which = self._distinct(name)
        texts = [unicodedata.normalize("NFC", as_text(cell)) for cell in cells]
        return texts, which, {index: _in_error(text) for index, text in enumerate(texts) if _IN_ERROR.fullmatch(text)}

    def numbers(self, name: str, parse: Parse) -> Parsed:
        settings, title = self._cells.settings, self._cells.titles.get(name, "")
        if name in (settings.percent or ()):
            return self._one_by_one(name, parse, in_percent=True)
        if settings.percent is None and headers.unit_of(title) == "%":
            return self._under_percent_header(name, parse)
        if isinstance(parse, values.Number) and name not in settings.fill and name not in settings.words:
            quick = self._cells.columns[name].numbers(self._settled(self._marks).mark, parse.rate)
            if quick is not None and parse.allows(quick):
                return Parsed(quick, np.isnan(quick), _kind(parse))
        return self._one_by_one(name, parse, in_percent=False)

    def _under_percent_header(self, name: str, parse: Parse) -> Parsed:
        """A spreadsheet shows 0.015 as 1.5%, so a header's % does not prove that its numbers are in percent."""
        percent, fraction = (self._one_by_one(name, parse, in_percent) for in_percent in (True, False))
        if np.array_equal(percent.numbers, fraction.numbers, equal_nan=True):
            return fraction
        if len(fraction.problems) > len(percent.problems):
            return percent
        assert fraction.which is not None
        row = int(np.argmax(np.nan_to_num(percent.numbers) != np.nan_to_num(fraction.numbers)))
        message = (
            f"its header has a %, so this is {percent.numbers[row] * 100:g}% or {fraction.numbers[row] * 100:g}%. "
            f"Set the table's `percent: [{name}]` for the first, or `percent: []` for the second."
        )
        problems = fraction.problems | {int(fraction.which[row]): message}
        return Parsed(fraction.numbers, fraction.empty, fraction.how, problems, fraction.which)

    def _distinct(self, name: str) -> tuple[list[Cell], Integers]:
        """With the study's own `words` and `fill`."""
        settings = self._cells.settings
        cells, which = self._cells.columns[name].distinct()
        if own := {word.casefold(): as_cell(meant) for word, meant in settings.words.get(name, {}).items()}:
            cells = [own.get(as_text(cell).casefold(), cell) for cell in cells]
        fill, nothing = as_cell(settings.fill.get(name)), _NOTHING if self._cells.grid and name != "id" else {""}
        return [fill if cell in nothing else cell for cell in cells], which

    def _settled(self, marks: Marks) -> Marks:
        grid = self._cells.grid
        return marks.between_commas() if grid is None or grid.separator == "," else marks

    def _one_by_one(self, name: str, parse: Parse, in_percent: bool) -> Parsed:
        cells, which = self._distinct(name)
        marks = self._settled(self._marks.seeing(cells))
        dates = self._cells.settings.dates
        orders: set[str] = {dates} if dates else orders_seen(cells) or self._orders
        numbers, problems, kinds = np.full(len(cells), np.nan), {}, {_kind(parse): None}
        fill = as_cell(self._cells.settings.fill.get(name))
        for index, cell in enumerate(cells):
            try:
                if cell != "":
                    scaled = in_percent and cell != fill
                    plain, kind = self._plain(name, cell, parse, marks, orders)
                    if scaled and values.is_number(plain) and not plain.endswith("%"):
                        plain, kind = f"{plain}%", "in percent"
                    numbers[index], kinds[kind] = parse(plain), None
            except ValueError as error:
                problems[index] = str(error)
        empty = np.array([cell == "" for cell in cells])[which]
        return Parsed(numbers[which], empty, ", ".join(filter(None, kinds)), problems, which)

    def _plain(self, name: str, cell: Cell, parse: Parse, marks: Marks, orders: set[str]) -> tuple[str, str]:
        """The cell as the study file would have it, and what `check` should say of that."""
        written = as_text(cell)
        takes_dates = name in vocabulary.SINCE or not isinstance(parse, values.Number | values.Choice)
        if takes_dates and (day := read_date(written, orders)):
            order = "" if written[:4].isdigit() or len(orders) != 1 else f" ({min(orders).replace('_', ' ')})"
            if name not in vocabulary.SINCE:
                return day.isoformat(), f"dates{order}"
            if self._today is None:
                raise ValueError("this counts from the valuation date. Give the study one.")
            years = years_since(day, self._today)
            return str(years if name == "seniority" else int(years)), f"years since a date{order}"
        if isinstance(cell, float):
            return written, ""
        if (number := marks.plain(cell)) is not None:
            return number, ""
        if _IN_ERROR.fullmatch(cell):
            raise ValueError(_in_error(cell))
        word = folded(cell)
        own: dict[str, str] = {folded(code): code for code in parse.codes} if isinstance(parse, values.Choice) else {}
        for meant in filter(None, (own.get(word), vocabulary.words(name).get(word), "_".join(cell.split()))):
            with suppress(ValueError):
                parse(meant)
                return meant, ""
        return cell, ""


def _in_error(cell: str) -> str:
    return f"the spreadsheet left {quoted(cell)} here. Correct or recalculate its formula, and save it again."


def _kind(parse: Parse) -> str:
    if isinstance(parse, values.Number):
        return "rates" if parse.rate else "whole numbers" if parse.whole else "numbers"
    return "words" if isinstance(parse, values.Choice) else ""
