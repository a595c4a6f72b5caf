"""Read a table's cells in the way that the table itself, or the study, shows them to be written."""

import re
import unicodedata
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import date

import numpy as np

from escompte.arrays import Flags, Floats, Integers
from escompte.study import headers, local_years, values, vocabulary
from escompte.study.cells import Cells
from escompte.study.columns import Cell, as_cell, as_text
from escompte.study.local_dates import orders_seen
from escompte.study.local_numbers import Marks, with_sign
from escompte.study.text import folded, quoted

Parse = Callable[[object], float]

# As people, R and databases write an empty cell. `n/a` is not one: it may be a figure that nobody knew.
_NOTHING = {"", "-", "–", "\u2014", "NA", "NULL", "null", "<NA>", "\\N"}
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
        settings, unit = self._cells.settings, headers.unit_of(self._cells.titles.get(name, ""))
        if unit == "‰" or name in (settings.percent or ()):
            return self._one_by_one(name, parse, "‰" if unit == "‰" else "%")
        if settings.percent is None and unit == "%":
            return self._under_percent_header(name, parse)
        is_as_written = name not in settings.fill and name not in settings.words and not self._is_of_dates(name)
        if isinstance(parse, values.Number) and is_as_written:
            quick = self._cells.columns[name].numbers(self._settled(self._marks).mark, parse.rate)
            if quick is not None and parse.allows(quick):
                return Parsed(quick, np.isnan(quick), _kind(name, parse))
        return self._one_by_one(name, parse)

    @property
    def has_decimal_commas(self) -> bool:
        return self._marks.mark == ","

    def _is_of_dates(self, name: str) -> bool:
        return name in vocabulary.SINCE and headers.is_of_dates(name, self._cells.titles.get(name, ""))

    def _under_percent_header(self, name: str, parse: Parse) -> Parsed:
        """A spreadsheet shows 0.015 as 1.5%, so a header's % does not prove that its numbers are in percent."""
        percent, fraction = (self._one_by_one(name, parse, unit) for unit in ("%", ""))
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

    def _one_by_one(self, name: str, parse: Parse, unit: str = "") -> Parsed:
        """`unit` is the sign, % or ‰, of the numbers that carry none."""
        cells, which = self._distinct(name)
        marks = self._settled(self._marks.seeing(cells))
        dates, dated = self._cells.settings.dates, self._is_of_dates(name)
        orders: set[str] = {dates} if dates else orders_seen(cells) or self._orders
        numbers, problems = np.full(len(cells), np.nan), {}
        kinds: dict[str, None] = {}
        fill = as_cell(self._cells.settings.fill.get(name))
        for index, cell in enumerate(cells):
            if cell == "":
                continue
            try:
                if isinstance(cell, str) and _IN_ERROR.fullmatch(cell):
                    raise ValueError(_in_error(cell))
                found = None
                if name in local_years.COLUMNS:
                    found = local_years.read_years(name, as_text(cell), orders, self._today, dated and cell != fill)
                plain, kind = found or (_plain(name, cell, parse, marks), "")
                if unit and cell != fill and values.is_plain(plain):
                    plain, kind = with_sign(plain, unit), f"rates in {unit}"
                numbers[index], kinds[kind or _kind(name, parse)] = parse(plain), None
            except ValueError as error:
                problems[index] = str(error) + self._setting_for(name, error)
        empty = np.array([cell == "" for cell in cells])[which]
        return Parsed(numbers[which], empty, ", ".join(kinds) or _kind(name, parse), problems, which)

    def _setting_for(self, name: str, error: ValueError) -> str:
        """What would settle the whole column at once, with no change to its file."""
        if self._cells.grid and isinstance(error, values.BarePercentError):
            return f" If the whole column is in percent, set the table's `percent: [{name}]`."
        if self._cells.grid and isinstance(error, values.UnknownWordError):
            return f" Or translate yours with the table's `words: {{{name}: {{...}}}}`."
        return ""


def _plain(name: str, cell: Cell, parse: Parse, marks: Marks) -> str:
    """The cell as the study file would have it."""
    if isinstance(cell, float):
        return as_text(cell)
    small = parse.high < 1000 if isinstance(parse, values.Number) else name in local_years.COLUMNS
    if (number := marks.plain(cell, small)) is not None:
        return number
    word = folded(cell)
    own: dict[str, str] = {folded(code): code for code in parse.codes} if isinstance(parse, values.Choice) else {}
    for meant in filter(None, (own.get(word), vocabulary.words(name).get(word), "_".join(cell.split()))):
        with suppress(ValueError):
            parse(meant)
            return meant
    return cell


def _in_error(cell: str) -> str:
    return f"the spreadsheet left {quoted(cell)} here. Correct or recalculate its formula, and save it again."


def _kind(name: str, parse: Parse) -> str:
    if name in local_years.COLUMNS:
        return "years"
    if isinstance(parse, values.Number):
        return "rates" if parse.rate else "whole numbers" if parse.whole else "numbers"
    return "words"
