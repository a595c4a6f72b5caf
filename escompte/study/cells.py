"""A table's cells as written, from a CSV file or from rows in the study file, and the place of each."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from escompte.errors import Fault, StudyError
from escompte.study import csv_file, text
from escompte.study.columns import Listed, Written
from escompte.study.document import KeyPath, dotted
from escompte.study.reading import Reading

_WORKBOOKS = (".xlsx", ".xlsm", ".xls", ".ods", ".parquet")


@dataclass(frozen=True)
class Cells:
    label: str  # what to call the table in a warning
    size: int
    columns: dict[str, Written]  # by the name that Escompte knows
    fault: Callable[[int | None, str | None, str], Fault]  # from a row (None: the header), a column and a message
    is_file: bool = False


def read_cells(reading: Reading, path: KeyPath, known: Sequence[str]) -> Cells:
    """Raises `StudyError` if there is no table to speak of; notes lesser faults on `reading`."""
    written = reading.document.at(path)
    if isinstance(written, list):
        return _inline(reading, path, written, known)
    if isinstance(written, str):
        written = {"file": written}
    if not isinstance(written, dict) or not isinstance(written.get("file"), str):
        message = f"{text.quoted(written)} is not a table. Write a file name, {{file, columns}} or a list of rows."
        raise StudyError([reading.document.fault(path, message)])
    return _from_csv(reading, path, written["file"], _renamings(reading, path, written, known), known)


def _inline(reading: Reading, path: KeyPath, rows: list[Any], known: Sequence[str]) -> Cells:
    def fault(row: int | None, column: str | None, message: str) -> Fault:
        return reading.document.fault((*path, *(part for part in (row, column) if part is not None)), message)

    example = f"Write it as {{{known[0]}: ..., {known[1]}: ...}}."
    misshapen = [fault(i, None, f"this is not a row. {example}") for i, r in enumerate(rows) if not isinstance(r, dict)]
    if misshapen:
        raise StudyError(misshapen)
    for index, row in enumerate(rows):
        for key in (key for key in row if key not in known):
            reading.faults.append(fault(index, key, f"unknown key {text.quoted(key)}. {text.suggestion(key, known)}"))
    used = [name for name in known if any(name in row for row in rows)]
    return Cells(dotted(path), len(rows), {name: Listed([row.get(name) for row in rows]) for name in used}, fault)


def _renamings(reading: Reading, path: KeyPath, written: dict[str, Any], known: Sequence[str]) -> dict[str, str]:
    for key in written.keys() - {"file", "columns"}:
        reading.refuse((*path, key), f"unknown key {text.quoted(key)}. {text.suggestion(key, ['file', 'columns'])}")
    columns = written.get("columns") or {}
    if not isinstance(columns, dict):
        reading.refuse((*path, "columns"), f"this is not a mapping. Write it as {{{known[1]}: YOUR_HEADER}}.")
        return {}
    for name in columns.keys() - set(known):
        reading.refuse((*path, "columns", name), f"unknown column {text.quoted(name)}. {text.suggestion(name, known)}")
    return {name: str(header) for name, header in columns.items() if name in known}


def _from_csv(reading: Reading, path: KeyPath, file: str, renamed: dict[str, str], known: Sequence[str]) -> Cells:
    if file.lower().endswith(_WORKBOOKS):
        raise StudyError([reading.document.fault(path, f"{file} is not a CSV file. Save the table as CSV UTF-8.")])
    try:
        content = text.decode(file, reading.source.read(file))
    except OSError as error:
        message = f"cannot read {text.quoted(file)}: {error.strerror}. Check the name, relative to the study file."
        raise StudyError([reading.document.fault(path, message)]) from None
    table = csv_file.split(file, content)
    reading.faults += table.faults
    places = _match_header(reading, file, table.header_line, table.header, renamed, known)

    def fault(row: int | None, column: str | None, message: str) -> Fault:
        written = column and (table.header[places[column]].strip() if column in places else column)
        return Fault(file, table.header_line if row is None else table.lines[row], written, message)

    return Cells(
        file, len(table.lines), {name: table.columns[place] for name, place in places.items()}, fault, is_file=True
    )


def _match_header(
    reading: Reading, file: str, line: int, header: list[str], renamed: dict[str, str], known: Sequence[str]
) -> dict[str, int]:
    """The position of each known column. A stray column is ignored aloud, unless it looks like a misspelt one."""
    titles = [title.strip().lower() for title in header]
    places = {}
    for name in known:
        wanted = renamed.get(name, name).strip().lower()
        if titles.count(wanted) > 1:
            reading.faults.append(Fault(file, line, wanted, "this column appears twice. Keep one."))
        if wanted in titles:
            places[name] = titles.index(wanted)
        elif name in renamed:
            message = f"`columns` maps {name} to a column that is not there. {text.suggestion(wanted, header)}"
            reading.faults.append(Fault(file, line, renamed[name], message))
    used = {titles[place] for place in places.values()}
    stray = [title.strip() for title in header if title.strip().lower() not in used]
    for title in stray:
        meant = text.nearest(title, [name for name in known if name not in places], likeness=0.82)
        if meant:
            message = f"unknown column. Did you mean {meant!r}? If not, give it a name less like that one."
            reading.faults.append(Fault(file, line, title, message))
    if stray:
        reading.warnings.append(f"{file}: ignored the columns {', '.join(map(text.quoted, stray))}.")
    return places
