"""Tables of policies and assets in another model's layout, turned into Escompte's columns."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from escompte.errors import Fault, StudyError
from escompte.study import headers, text
from escompte.study.cells import Cells, cells_at
from escompte.study.columns import Listed
from escompte.study.grid import Grid
from escompte.study.other_models import LAYOUTS, Layout
from escompte.study.reading import Reading
from escompte.study.schema.tables import TableFile
from escompte.study.totals import without_totals
from escompte.study.typed_table import Table


def headers_for(known: Sequence[str]) -> list[str]:
    return [title for layout in LAYOUTS if layout.gives in known for title in layout.needs]


def layout_of(grid: Grid, known: Sequence[str], settings: TableFile) -> Layout | None:
    """Known by its headers, unless the study maps the column that it would give."""
    titles = set(map(text.folded, grid.header))
    fitting = (layout for layout in LAYOUTS if layout.gives in known and layout.gives not in settings.columns)
    return next((layout for layout in fitting if layout.fits(titles)), None)


def convert(reading: Reading, grid: Grid, layout: Layout, settings: TableFile) -> Cells:
    """Raises `StudyError` if the columns that it computes from cannot be read."""
    place = {text.folded(title): position for position, title in enumerate(grid.header)}
    own = {title: place[text.folded(title)] for title in layout.columns if text.folded(title) in place}
    grid = without_totals(replace(grid, form=(*grid.form, layout.name)), own, reading.faults)
    if not grid.lines:
        return cells_at(grid, {}, settings)
    apart = Reading(reading.source, reading.document)
    columns = {title: replace(column, required=column.default is None) for title, column in layout.columns.items()}
    table = Table(apart, [cells_at(grid, own, TableFile(decimal=settings.decimal))], columns)
    apart.stop_if_faulty()
    made, remarks = layout.convert(table, settings)
    apart.stop_if_faulty()
    reading.warnings += [f"{grid.file}: {remark}" for remark in remarks]

    # What the study maps itself comes first.
    kept = {name: place[text.folded(title)] for name, title in layout.kept.items() if text.folded(title) in place}
    faults: list[Fault] = []
    mapped = headers.match(grid, list(settings.columns), settings, faults)
    if faults:
        raise StudyError(faults)
    cells = cells_at(grid, kept | mapped, settings)
    made = {name: column for name, column in made.items() if name not in mapped}
    titles = cells.titles | {name: origin for name, (origin, _) in made.items()}
    written = {name: Listed(_listed(found, grid)) for name, (_, found) in made.items()}

    def fault(row: int | None, column: str | None, message: str) -> Fault:
        return replace(cells.fault(row, column, message), column=column and titles.get(column, column))

    used = {f"layout {title}": position for title, position in own.items()} | kept | mapped
    ignored, stray = headers.unread(grid, used, settings)
    if stray:
        reading.warnings.append(f"{grid.file}: read as {layout.name}, ignoring the columns {text.listed(stray)}.")
    return replace(cells, columns=cells.columns | written, titles=titles, fault=fault, ignored=tuple(ignored))


def _listed(cells: object, grid: Grid) -> list[object]:
    """One for each row, and empty for NaN."""
    every = np.broadcast_to(np.asarray(cells), len(grid.lines)).tolist()
    return ["" if isinstance(cell, float) and np.isnan(cell) else cell for cell in every]
