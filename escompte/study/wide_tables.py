"""Tables whose headers are numbers: a column for each year, maturity or generation."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from escompte.arrays import Floats
from escompte.errors import Fault, StudyError
from escompte.study.cells import cells_at, locate, open_grid
from escompte.study.document import KeyPath
from escompte.study.grid import Grid
from escompte.study.local_numbers import Marks, looks_like_number
from escompte.study.reading import Reading
from escompte.study.schema.tables import TableFile
from escompte.study.typed_table import Column, Table
from escompte.study.values import Number

FEWEST_COLUMNS = 3
_BEFORE_GENERATION = re.compile(r"^(lx|qx|g[eé]n)[ _]?(?=[0-9]{4}$)", re.IGNORECASE)


@dataclass(frozen=True)
class Wide:
    headers: Floats  # [column], rising
    cells: Floats  # [row, column]
    table: Table  # for its faults, and for any columns beside


def numeric_headers(titles: Sequence[str]) -> dict[int, float]:
    """By position. Empty unless there are several, and they rise."""
    titles = [_BEFORE_GENERATION.sub("", title) for title in titles]
    marks = Marks().seeing(titles)
    marks = Marks.set_to(marks.mark or ".")
    try:
        found = {
            place: float(marks.plain(title) or "") for place, title in enumerate(titles) if looks_like_number(title)
        }
    except ValueError:
        return {}
    return found if len(found) >= FEWEST_COLUMNS and (np.diff(list(found.values())) > 0).all() else {}


def open_wide(reading: Reading, path: KeyPath, kind: Number, file: str | None = None) -> Wide:
    """`file` stands in for the one that is written. Raises `StudyError`."""
    settings = locate(reading, path, ())
    settings = settings.model_copy(update={"file": file}) if file else settings
    grid = open_grid(reading, path, settings, lambda titles: min(sum(map(looks_like_number, titles)), FEWEST_COLUMNS))
    return read_wide(reading, grid, settings, Column(kind, required=True))


def read_wide(
    reading: Reading, grid: Grid, settings: TableFile, column: Column, beside: tuple[str, int, Column] | None = None
) -> Wide:
    """`beside` is one more column to read, with its position. Raises `StudyError`."""
    found = numeric_headers(grid.header)
    if not found or not grid.lines:
        message = "this table needs a header of rising numbers, one for each column, and rows below it. Add them."
        raise StudyError([Fault(grid.file, grid.header_line, None, message)])
    places = {grid.header[place]: place for place in found}
    columns = dict.fromkeys(places, column) | ({beside[0]: beside[2]} if beside else {})
    percent = list(places) if settings.percent else settings.percent
    cells = cells_at(
        grid, places | ({beside[0]: beside[1]} if beside else {}), settings.model_copy(update={"percent": percent})
    )
    apart = Reading(reading.source, reading.document)
    table = Table(apart, [cells], columns)
    apart.stop_if_faulty()
    (described,) = table.descriptions()
    span = (f"{next(iter(places))} to {list(places)[-1]}", f"{len(places)} columns", "numbers")
    reading.tables.append(replace(described, columns=(*(c for c in described.columns if c[1] not in places), span)))
    reading.table_rows[grid.file] = table.size
    return Wide(np.array(list(found.values())), np.stack([table[name] for name in places], axis=1), table)
