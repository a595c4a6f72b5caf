"""One column of a table as written, in the two forms that its readers give."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np

from escompte.arrays import Floats, Integers


class Written(Protocol):
    def numbers(self) -> Floats | None:
        """NaN for an empty cell. None unless this is quick, and every other cell is a plain finite number."""

    def distinct(self) -> tuple[list[str], Integers]:
        """The different texts, and which of them each cell holds. An empty cell holds ""."""

    def last(self) -> str:
        """The text of the last cell."""


@dataclass(frozen=True)
class Listed:
    """Python values, from the study file or a small CSV file."""

    cells: Sequence[Any]

    def numbers(self) -> Floats | None:
        if not all(type(cell) is str for cell in self.cells):
            return None
        try:
            numbers = np.array([cell or "nan" for cell in self.cells], dtype=float)
        except ValueError:
            return None
        return numbers if np.isfinite(numbers).sum() == sum(map(bool, self.cells)) else None

    def distinct(self) -> tuple[list[str], Integers]:
        codes: dict[str, int] = {}
        which = [codes.setdefault("" if cell is None else str(cell), len(codes)) for cell in self.cells]
        return list(codes), np.array(which, dtype=np.int64)

    def last(self) -> str:
        return str(self.cells[-1] or "")


@dataclass(frozen=True)
class InArrow:
    """Arrow strings, from a large CSV file. An empty cell is null."""

    cells: Any

    def numbers(self) -> Floats | None:
        import pyarrow

        try:
            numbers: Floats = self.cells.cast(pyarrow.float64()).to_numpy().copy()
        except pyarrow.ArrowInvalid:
            return None
        return numbers if np.isfinite(numbers).sum() + self.cells.null_count == len(numbers) else None

    def distinct(self) -> tuple[list[str], Integers]:
        coded = self.cells.fill_null("").combine_chunks().dictionary_encode()
        return coded.dictionary.to_pylist(), coded.indices.to_numpy().astype(np.int64)

    def last(self) -> str:
        return str(self.cells[-1].as_py() or "")
