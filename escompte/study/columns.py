"""One column of a table as written, in the two forms that its readers give."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal
from typing import Any, Protocol

import numpy as np

from escompte.arrays import Flags, Floats, Integers
from escompte.study.local_numbers import SPACES

# A float is a number that its file stores as one, so that its point is beyond doubt. An empty cell is "".
Cell = str | float

_SAMPLE = 2000
_INVISIBLE = f"{SPACES}\t\r\n\ufeff\u200b"
# Or else empty.
_PLAIN_WHOLE, _PLAIN_DECIMAL = re.compile(r"(-?[0-9]+)?"), re.compile(r"(-?[0-9]+(\.[0-9]+)?)?")


class Written(Protocol):
    def numbers(self, mark: str | None, percent: bool) -> Floats | None:
        """NaN for an empty cell. None unless this is quick, and every other cell is surely a finite number.

        `mark` is the decimal mark, if it is known, and `percent` says whether cells may carry that sign.
        """

    def distinct(self) -> tuple[list[Cell], Integers]:
        """The different cells, and which of them each row holds."""

    def part(self, start: int, stop: int) -> "Written": ...

    def cells(self) -> list[Cell]: ...

    def starts_with(self, pattern: str) -> Flags:
        """In any case."""


def as_cell(value: object) -> Cell:
    if isinstance(value, str):
        value = value.strip(_INVISIBLE)
        # The two ways to have a spreadsheet keep a cell as text.
        return value[2:-1] if value.startswith('="') and value.endswith('"') else value.removeprefix("'")
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, float | Decimal) or (isinstance(value, int) and abs(value) < 2**53):
        return float(value) if np.isfinite(float(value)) else str(value)
    if isinstance(value, date):
        return (value.date() if isinstance(value, datetime) else value).isoformat()
    return "" if value is None else str(value)


def as_text(cell: Cell) -> str:
    return cell if isinstance(cell, str) else repr(cell).removesuffix(".0")


@dataclass(frozen=True)
class Listed:
    """Python values, from the study file, a workbook or a small CSV file."""

    values: Sequence[Any]

    def numbers(self, mark: str | None, percent: bool) -> Floats | None:
        is_plain = (_PLAIN_DECIMAL if mark == "." else _PLAIN_WHOLE).fullmatch
        if not all(type(value) is float or (type(value) is str and is_plain(value)) for value in self.values):
            return None
        numbers = np.array([np.nan if value == "" else float(value) for value in self.values])
        return numbers if np.isfinite(numbers).sum() + self.values.count("") == len(numbers) else None

    def distinct(self) -> tuple[list[Cell], Integers]:
        codes: dict[Cell, int] = {}
        which = [codes.setdefault(cell, len(codes)) for cell in self.cells()]
        return list(codes), np.array(which, dtype=np.int64)

    def part(self, start: int, stop: int) -> "Listed":
        return Listed(self.values[start:stop])

    def cells(self) -> list[Cell]:
        return list(map(as_cell, self.values))

    def starts_with(self, pattern: str) -> Flags:
        match = re.compile(pattern, re.IGNORECASE).match
        return np.array([isinstance(value, str) and bool(match(value)) for value in self.values], dtype=bool)


@dataclass(frozen=True)
class InArrow:
    """From a large CSV file or a Parquet file: strings or doubles. An empty cell is null."""

    values: Any

    def numbers(self, mark: str | None, percent: bool) -> Floats | None:
        import pyarrow

        if self._is_text and mark != ".":
            return self._local_numbers(mark, percent)
        try:
            numbers: Floats = self.values.cast(pyarrow.float64()).to_numpy().copy()
        except pyarrow.ArrowInvalid:
            return self._local_numbers(mark, percent)
        return numbers if np.isfinite(numbers).sum() + self.values.null_count == len(numbers) else None

    def _local_numbers(self, mark: str | None, percent: bool) -> Floats | None:
        """A column that repeats itself is read by its different cells."""
        import pyarrow

        if len(self.values[:_SAMPLE].unique()) > _SAMPLE / 4:
            return self._by_pattern(mark, percent)
        coded = self.values.combine_chunks().dictionary_encode(null_encoding="encode")
        numbers = InArrow(pyarrow.chunked_array([coded.dictionary]))._by_pattern(mark, percent)
        return None if numbers is None else numbers[coded.indices.to_numpy()]

    def _by_pattern(self, mark: str | None, percent: bool) -> Floats | None:
        """One pattern checks every cell; what is not the number is then dropped from the bytes, all at once."""
        import pyarrow
        from pyarrow import compute

        space, decimals = f"[{SPACES}]", f"(?:[{mark}][0-9]+)?" if mark else ""
        thousands = f"[{SPACES},]" if mark == "." else space
        # A lone comma before three digits is left to the careful reader, unless it is the decimal mark.
        whole = f"(?:[0-9]+|[1-9][0-9]{{0,2}}(?:{space}[0-9]{{3}})+)"
        grouped = f"|[1-9][0-9]{{0,2}}(?:{thousands}[0-9]{{3}})+\\.[0-9]+" if mark == "." else ""
        pattern = f"^ *-?(?:{whole}{decimals}{grouped}){space}?{'[€%]' if percent else '€'}? *$"
        if not compute.all(compute.match_substring_regex(self.values, pattern)).as_py():
            return None
        cells = self.values.combine_chunks()
        empty = cells.is_null().to_numpy(zero_copy_only=False)
        offsets = np.frombuffer(cells.buffers()[1], np.int32)[cells.offset :][: len(cells) + 1]
        written = np.frombuffer(cells.buffers()[2], np.uint8)[offsets[0] : offsets[-1]]
        # A line for each cell, so that Arrow can find them again once they are shorter.
        lines = np.insert(written, offsets[1:] - offsets[0], ord("\n")).tobytes()
        dropped = bytes(set(range(256)) - set(f"0123456789-%\n{mark or ''}".encode()))
        lines = lines.translate(bytes.maketrans(b",", b"."), dropped).replace(b"%", b"e-2")
        plain = compute.split_pattern(pyarrow.array([lines[:-1]]).cast(pyarrow.string()), "\n").values
        numbers = np.full(len(cells), np.nan)
        numbers[~empty] = plain.filter(cells.is_valid()).cast(pyarrow.float64()).to_numpy()
        return numbers if np.isfinite(numbers[~empty]).all() else None

    def distinct(self) -> tuple[list[Cell], Integers]:
        coded = self.values.combine_chunks().dictionary_encode(null_encoding="encode")
        return list(map(as_cell, coded.dictionary.to_pylist())), coded.indices.to_numpy().astype(np.int64)

    def part(self, start: int, stop: int) -> "InArrow":
        return InArrow(self.values[start:stop])

    def cells(self) -> list[Cell]:
        return list(map(as_cell, self.values.to_pylist()))

    def starts_with(self, pattern: str) -> Flags:
        from pyarrow import compute

        if not self._is_text:
            return np.zeros(len(self.values), dtype=bool)
        return compute.match_substring_regex(self.values, f"^{pattern}", ignore_case=True).fill_null(False).to_numpy()

    @property
    def _is_text(self) -> bool:
        return str(self.values.type) == "string"
