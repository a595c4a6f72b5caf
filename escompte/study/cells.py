"""A table's cells as written, from a file or from rows in the study file, and the place of each."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from escompte.errors import Fault, StudyError
from escompte.study import csv_file, headers, parquet_file, text, vocabulary
from escompte.study.columns import Listed, Written
from escompte.study.document import KeyPath, dotted
from escompte.study.grid import Grid, Recognise
from escompte.study.reading import Reading
from escompte.study.schema.tables import TableFile
from escompte.study.settings import read_section
from escompte.study.workbook_file import is_workbook, open_workbook


@dataclass(frozen=True)
class Cells:
    label: str  # what to call the table in a warning
    size: int
    columns: dict[str, Written]  # by the name that Escompte knows
    fault: Callable[[int | None, str | None, str], Fault]  # from a row (None: the header), a column and a message
    titles: dict[str, str] = field(default_factory=dict)  # each column's header
    settings: TableFile = field(default_factory=TableFile)
    grid: Grid | None = None  # None for rows in the study file
    ignored: tuple[str, ...] = ()


def inline_cells(reading: Reading, path: KeyPath, known: Sequence[str]) -> Cells:
    def fault(row: int | None, column: str | None, message: str) -> Fault:
        return reading.document.fault((*path, *(part for part in (row, column) if part is not None)), message)

    rows: list[Any] = reading.document.at(path)
    example = f"Write it as {{{', '.join(f'{name}: ...' for name in known[:2])}}}."
    misshapen = [fault(i, None, f"this is not a row. {example}") for i, r in enumerate(rows) if not isinstance(r, dict)]
    if misshapen:
        raise StudyError(misshapen)
    for index, row in enumerate(rows):
        for key in (key for key in row if key not in known):
            reading.faults.append(fault(index, key, f"unknown key {text.quoted(key)}. {text.suggestion(key, known)}"))
    used = [name for name in known if any(name in row for row in rows)]
    return Cells(dotted(path), len(rows), {name: Listed([row.get(name) for row in rows]) for name in used}, fault)


def is_sheet(reading: Reading, name: str) -> bool:
    """Whether the study is a workbook, and has a sheet of this name."""
    workbook = reading.source.opened.get(reading.source.main)
    return bool(workbook and workbook.find(name))


def locate(reading: Reading, path: KeyPath, known: Sequence[str], keys: type[TableFile] = TableFile) -> TableFile:
    """Where the table at `path` is, and its settings. Raises `StudyError` if there is no table to speak of."""
    written = reading.document.at(path)
    if isinstance(written, str) and is_sheet(reading, written):
        return TableFile(sheet=written)
    if isinstance(written, str):
        return TableFile(file=written)
    if not isinstance(written, dict) or not (written.get("file") or is_sheet(reading, str(written.get("sheet")))):
        message = (
            f"{text.quoted(written)} is not a table. Write a file name, {{file, sheet, columns}} or a list of rows."
        )
        raise StudyError([reading.document.fault(path, message)])
    settings = read_section(reading, path, keys)
    own = {vocabulary.meant_by(name, known) or name: title for name, title in settings.columns.items()}
    if len(own) == len(settings.columns):
        settings = settings.model_copy(update={"columns": own})
    named = {"columns": settings.columns, "fill": settings.fill, "words": settings.words, "percent": settings.percent}
    if unknown := [(key, name) for key, names in named.items() for name in names or () if name not in known]:
        raise StudyError(
            reading.document.fault((*path, key, name), f"unknown column {name!r}. {text.suggestion(name, known)}")
            for key, name in unknown
        )
    return settings


def read_file(reading: Reading, path: KeyPath, file: str) -> bytes:
    try:
        return reading.source.read(file)
    except OSError as error:
        workbook = reading.source.opened.get(reading.source.main)
        remedy = "Check the name, relative to the study file."
        remedy += f" Its sheets are {text.listed(workbook.sheets)}." if workbook else ""
        message = f"cannot read {text.quoted(file)}: {error.strerror}. {remedy}"
        raise StudyError([reading.document.fault(path, message)]) from None


def open_grid(reading: Reading, path: KeyPath, settings: TableFile, recognise: Recognise) -> Grid:
    file = settings.file or reading.source.main
    content = read_file(reading, path, file)
    if is_workbook(content):
        grid = open_workbook(reading.source, file, content).split(recognise, settings.sheet)
    elif settings.sheet:
        raise StudyError([reading.document.fault((*path, "sheet"), f"{file} is not a workbook. Remove this key.")])
    elif content.startswith(parquet_file.MAGIC):
        grid = parquet_file.split(reading.source, file, content)
    else:
        reading.source.count_lines(content)
        grid = csv_file.split(file, content, recognise, settings.encoding, settings.separator)
    reading.faults += grid.faults
    return grid


def cells_at(grid: Grid, places: Mapping[str, int], settings: TableFile) -> Cells:
    titles = {name: grid.header[place] for name, place in sorted(places.items(), key=lambda pair: pair[1])}

    def fault(row: int | None, column: str | None, message: str) -> Fault:
        line = grid.header_line if row is None else grid.lines[row]
        return Fault(grid.file, line, column and titles.get(column, column), message)

    columns = {name: grid.columns[places[name]] for name in titles}
    ignored = tuple(headers.unread(grid, places, settings)[0])
    return Cells(grid.file, len(grid.lines), columns, fault, titles, settings, grid, ignored)
