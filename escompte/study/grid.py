"""A table's header and columns, found among the titles and empty rows of a file."""

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from itertools import islice, zip_longest
from typing import Any

from escompte.errors import Fault, StudyError
from escompte.study.columns import Listed, Written, as_cell, as_text
from escompte.study.local_numbers import looks_like_number

Row = tuple[int, Sequence[Any]]  # its line in the file, and its cells
Recognise = Callable[[list[str]], int]  # how many of a row's cells are headers that the table may have

DEEPEST_HEADER = 50
_NOTE = re.compile(
    r"[#*]|```|\(?[0-9]+ (rows?|lignes?)\b"
    r"|(sources?|notes?|nb|nota|champ|généré|generated|[ée]dité|imprimé|printed|export|extra[ic]t|fin|end)\b",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Grid:
    file: str  # with its sheet, if any
    header: list[str]
    header_line: int | None
    lines: Sequence[int]  # of each row
    columns: list[Written]
    form: tuple[str, ...]  # what `check` says of it
    separator: str | None = None
    titles: str = ""  # the text above the header
    faults: list[Fault] = field(default_factory=list)

    def without_last_row(self, why: str) -> "Grid":
        size = len(self.lines) - 1
        columns = [column.part(0, size) for column in self.columns]
        form = (*self.form, f"row {self.lines[-1]} left out as {why}")
        return replace(self, lines=self.lines[:size], columns=columns, form=form)


def filled(rows: Iterable[Row]) -> Iterable[Row]:
    return (row for row in rows if any(as_cell(cell) != "" for cell in row[1]))


def texts(row: Row) -> list[str]:
    return [as_text(as_cell(cell)) for cell in row[1]]


@dataclass(frozen=True, order=True)
class Header:
    """Where a header may be. The likelier of two is the greater."""

    known: int = 0
    regular: float = 0  # the share of the first rows that are as long as it is, if it has several cells
    width: int = 0
    top: list[Row] = field(default_factory=list, compare=False)  # the rows down to it


def find_header(rows: Iterable[Row], recognise: Recognise) -> Header:
    """The first row with the most known headers, or else the first of the widest."""
    top = list(islice(filled(rows), DEEPEST_HEADER))
    if not top:
        return Header()
    known = [recognise(texts(row)) for row in top]
    widths = [sum(map(bool, texts(row))) for row in top]
    place = known.index(max(known)) if any(known) else [2 * width > max(widths) for width in widths].index(True)
    regular = sum(len(cells) == len(top[place][1]) > 1 for _, cells in top) / len(top)
    return Header(known[place], regular, widths[place], top[: place + 1])


def headed(file: str, top: list[Row], form: tuple[str, ...]) -> Grid:
    """A grid with its header and no rows yet. What is above the header must not look like more of the table."""
    if not top:
        raise StudyError([Fault(file, 1, None, "the file is empty. Give it a header and at least one row.")])
    line, header = top[-1][0], texts(top[-1])
    message = f"this looks like a row of the table, but its header is below, on row {line}. Move or remove this row."
    faults = [
        Fault(file, row[0], None, message)
        for row in top[:-1]
        if sum(map(looks_like_number, texts(row))) >= max(2, sum(map(bool, header)) / 2)
    ]
    titles = " ".join(cell for row in top[:-1] for cell in texts(row))
    return Grid(file, header, line, [], [], (*form, f"header on row {line}"), titles=titles, faults=faults)


def with_rows(grid: Grid, rows: Iterable[Row]) -> Grid:
    """Rows may differ in width by empty cells at their end, as long as they reach the last header."""
    body, faults, form = list(filled(rows)), list(grid.faults), grid.form
    named = max(place for place, title in enumerate(grid.header, 1) if title)
    while len(body) > 1 and is_note(body[-1], named):
        form += (f"row {body.pop()[0]} left out as a note",)
    kept = []
    for line, cells in body:
        if len(cells) < named or any(as_cell(cell) != "" for cell in cells[len(grid.header) :]):
            remedy = "Give it a cell under each header, and quote those that hold the separator."
            message = f"this row has {len(cells)} cells and the header has {len(grid.header)}. {remedy}"
            faults.append(Fault(grid.file, line, None, message))
        else:
            kept.append((line, cells))
    columns = list(zip_longest(grid.header, *(cells for _, cells in kept), fillvalue=""))[: len(grid.header)]
    written: list[Written] = [Listed(column[1:]) for column in columns]
    return replace(grid, lines=[line for line, _ in kept], columns=written, form=form, faults=faults)


def is_note(row: Row, width: int) -> bool:
    """Words alone under the table, such as `Source: ...`."""
    cells = [cell for cell in texts(row) if cell]
    return bool(_NOTE.match(cells[0])) and not any(map(looks_like_number, cells)) and len(cells) <= max(width // 2, 1)
