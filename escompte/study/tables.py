"""Read the table that a key of the study names: rows in the study file, a file, a sheet, or a list of files."""

import re
from collections.abc import Mapping

from escompte.errors import Fault, StudyError
from escompte.study import headers, layouts, text, values
from escompte.study.cells import Cells, cells_at, inline_cells, locate, open_grid
from escompte.study.columns import as_text
from escompte.study.document import KeyPath
from escompte.study.grid import Grid
from escompte.study.reading import Reading
from escompte.study.schema.tables import TableFile
from escompte.study.totals import without_totals
from escompte.study.typed_table import TEXT, Column, Table

__all__ = ["TEXT", "Column", "Table", "is_one_file", "read_table", "table_of"]

_ONLY_A_UNIT = re.compile(r"[(\[]?(en |in )?([-%‰$]|[km]?(€|eur|euros?)|ans|années|years|date|nombre)[)\]]?", re.I)
_SCALED = re.compile(r"\b(k€|keur\b|m€|meur\b|(milliers|millions) d.euros|(thousands|millions) of euros)", re.I)


def read_table(reading: Reading, path: KeyPath, columns: Mapping[str, Column]) -> Table | None:
    """None, with the fault noted, if there are no rows to read."""
    written, known = reading.document.at(path), list(columns)
    is_list = isinstance(written, list)
    try:
        if is_list and not (written and all(map(is_one_file, written))):
            return _table(reading, [inline_cells(reading, path, known)], columns)
        parts = []
        for place in [(*path, index) for index in range(len(written))] if is_list else [path]:
            settings = locate(reading, place, known)
            recognise = headers.recogniser([*known, *layouts.headers_for(known)], settings.columns)
            parts.append(_cells(reading, open_grid(reading, place, settings, recognise), settings, columns))
        return _table(reading, parts, columns)
    except StudyError as error:
        reading.faults += error.faults
        return None


def table_of(reading: Reading, grid: Grid, settings: TableFile, columns: Mapping[str, Column]) -> Table | None:
    """For a reader that had to see the header before it could tell the columns."""
    return _table(reading, [_cells(reading, grid, settings, columns)], columns)


def is_one_file(entry: object) -> bool:
    return isinstance(entry, str) or (isinstance(entry, dict) and ("file" in entry or "sheet" in entry))


def _table(reading: Reading, parts: list[Cells], columns: Mapping[str, Column]) -> Table | None:
    if empty := [part for part in parts if not part.size]:
        reading.faults.append(empty[0].fault(None, None, "the table has no usable rows. Give it at least one."))
        return None
    table = Table(reading, parts, columns)
    reading.tables += table.descriptions()
    reading.table_rows |= {part.label: part.size for part in parts}
    return table


def _cells(reading: Reading, grid: Grid, settings: TableFile, columns: Mapping[str, Column]) -> Cells:
    if layout := layouts.layout_of(grid, list(columns), settings):
        return layouts.convert(reading, grid, layout, settings)
    _refuse_row_of_units(grid)
    places = headers.match(grid, list(columns), settings, reading.faults)
    numeric = {name: place for name, place in places.items() if isinstance(columns[name].parse, values.Number)}
    grid = without_totals(grid, numeric, reading.faults)
    if stray := headers.unread(grid, places, settings)[1]:
        reading.warnings.append(f"{grid.file}: ignored the columns {text.listed(stray)}.")
    cells = cells_at(grid, places, settings)
    _check_unit(reading, cells, [name for name in numeric if columns[name].parse in (values.AMOUNT, values.SIGNED)])
    return cells


def _refuse_row_of_units(grid: Grid) -> None:
    first = [as_text(cell) for column in grid.columns for cell in column.part(0, 1).cells() if cell != ""]
    if first and all(map(_ONLY_A_UNIT.fullmatch, first)):
        message = "this row holds units, not figures. Write each in its header, as `TMG (%)`, and remove the row."
        raise StudyError([Fault(grid.file, grid.lines[0], None, message)])


def _check_unit(reading: Reading, cells: Cells, amounts: list[str]) -> None:
    unit = reading.document.data.get("unit") or 1
    for name in amounts:
        if (euros := headers.euros_of(cells.titles[name])) not in (None, unit):
            remedy = f"Set `unit: {euros}`, or convert the column."
            message = f"this header counts in units of {euros:,} euros, and the study's `unit` is {unit}. {remedy}"
            reading.faults.append(cells.fault(None, name, message))
    if amounts and unit == 1 and cells.grid and (scaled := _SCALED.search(cells.grid.titles)):
        reading.warnings.append(f"{cells.label}: its title says {scaled[1]}, but the study's `unit` is 1 euro.")
