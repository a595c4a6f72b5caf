"""A last row of totals is left out, once its sums are checked. One that is in doubt is refused."""

import re
from collections.abc import Mapping
from contextlib import suppress

import numpy as np

from escompte.errors import Fault
from escompte.study.cell_errors import NOT_COMPUTED
from escompte.study.columns import Cell, Written
from escompte.study.grid import Grid
from escompte.study.local_numbers import Marks, looks_like_number

_LABEL = r"\s*((grand|sous|sub)[ -]?)?(totals?|totaux|somme|sum|ensemble|cumul)($|[\s:(])"
_SAMPLE = 200


def without_totals(grid: Grid, numeric: Mapping[str, int], faults: list[Fault]) -> Grid:
    """`numeric` places the columns that could be summed."""
    size = len(grid.lines)
    if size < 2:
        return grid
    last = _row(grid, size - 1)
    if _is_labelled(last):
        sums = [_adds_up(grid.columns[place], size) for place in numeric.values() if looks_like_number(last[place])]
        if sums and not any(sums):
            message = "this row of totals does not match the rows above. Check that none is missing, then remove it."
            faults.append(Fault(grid.file, grid.lines[-1], None, message))
        grid = grid.without_last_row("a row of totals")
    elif (named := _names_a_total(grid, last)) or (size > 2 and _has_gaps(grid, last)):
        sums = [_adds_up(grid.columns[place], size) for place in numeric.values() if _number(last[place], Marks())]
        if sums and (any(sums) if named else all(sums)):
            message = (
                "this row is the sum of those above. If it is their total, write Total as its only word; "
                "if not, complete it, or move it up."
            )
            faults.append(Fault(grid.file, grid.lines[-1], None, message))
    first = next(place for place, title in enumerate(grid.header) if title)
    for row in np.flatnonzero(grid.columns[first].starts_with(_LABEL))[:_SAMPLE].tolist():
        if _is_labelled(_row(grid, row)):
            message = "this looks like a subtotal, which would count its rows twice. Remove it, or rename it."
            faults.append(Fault(grid.file, grid.lines[row], grid.header[first], message))
    return grid


def _row(grid: Grid, row: int) -> list[Cell]:
    return [column.part(row, row + 1).cells()[0] for column in grid.columns]


def _is_labelled(row: list[Cell]) -> bool:
    """Its only words are the label: a bond issued by Total also has a class."""
    words = [cell for cell in row if isinstance(cell, str) and cell.strip("-") and not looks_like_number(cell)]
    words = [cell for cell in words if cell != NOT_COMPUTED]
    return bool(words) and all(re.match(_LABEL, cell, re.IGNORECASE) for cell in words)


def _names_a_total(grid: Grid, last: list[Cell]) -> bool:
    """In a column where the row above does not."""
    cells = zip(last, _row(grid, len(grid.lines) - 2), strict=True)
    return any(cell != above and re.match(_LABEL, str(cell), re.IGNORECASE) for cell, above in cells)


def _has_gaps(grid: Grid, last: list[Cell]) -> bool:
    above = min(len(grid.lines) - 1, _SAMPLE)
    return any(cell == "" and "" not in grid.columns[p].part(0, above).cells() for p, cell in enumerate(last))


def _adds_up(column: Written, size: int) -> bool:
    """To the rounding of each cell, which a spreadsheet sums before it rounds."""
    marks = Marks().seeing(column.part(0, _SAMPLE).cells())
    for mark in [marks.mark] if marks.mark else ".,":
        numbers = column.numbers(mark, percent=True)
        if numbers is None:
            cells, which = column.distinct()
            numbers = np.array([_number(cell, Marks.set_to(mark)) for cell in cells])[which]
        total = np.nansum(numbers[: size - 1])
        if abs(total - numbers[-1]) <= min(0.5 * size**0.5, 1e-3 * abs(total)) + 1e-9 * abs(total):
            return True
    return False


def _number(cell: Cell, marks: Marks) -> float:
    with suppress(ValueError):
        return cell if isinstance(cell, float) else float((marks.plain(cell) or "0").replace("%", "e-2"))
    return 0.0
