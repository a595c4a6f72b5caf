"""Split a text file into a header and columns."""

import csv
import io
import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import dropwhile

import numpy as np

from escompte.errors import Fault, StudyError
from escompte.study import text
from escompte.study.columns import InArrow
from escompte.study.grid import Grid, Recognise, Row, filled, find_header, headed, is_note, with_rows

SEPARATORS = {"comma": ",", "semicolon": ";", "tab": "\t", "bar": "|", "space": " "}

# From this many characters, Arrow's reader repays the time that it takes to import.
LARGE = 2_000_000
_HEAD = 500_000
_DECLARED = re.compile(r'"?sep=(.)"?[\r\n]', re.IGNORECASE)


def split(file: str, content: bytes, recognise: Recognise, encoding: str | None, separator: str | None) -> Grid:
    """The separator is the one that shows the most known headers, unless the study or Excel's `sep=` line names it."""
    written, encoding = text.decode(file, content, encoding)
    declared = _DECLARED.match(written)
    names = {mark: name for name, mark in SEPARATORS.items()}
    marks = [SEPARATORS[separator]] if separator else [declared[1]] if declared and declared[1] in names else names
    found = {mark: find_header(_rows(file, written[:_HEAD], mark, strict=False), recognise) for mark in marks}
    # Titles and headers hold spaces, so those part cells only where nothing else does.
    others = [header for mark, header in found.items() if mark != " "]
    if len(found) > 1 and (found[" "].known < 2 or any(other.known or other.regular == 1 for other in others)):
        del found[" "]
    mark = max(found, key=found.__getitem__)
    if len(found) > 1 and found[mark].known and not found[mark].regular:
        mark = ";"  # A lone column's commas are in its numbers.
    grid = headed(file, found[mark].top, (encoding, f"{names[mark]}s"))
    grid = replace(grid, separator=mark if len(grid.header) > 1 else ",")
    below = dropwhile(lambda row: row[0] <= (grid.header_line or 0), _rows(file, written, mark))
    return (len(written) >= LARGE and _split_regular(grid, written, mark)) or with_rows(grid, below)


def _rows(file: str, content: str, separator: str, strict: bool = True) -> Iterator[Row]:
    lines = io.StringIO(content, newline="")
    reader = csv.reader(lines, delimiter=separator, strict=strict, skipinitialspace=True)
    line = 1
    try:
        for row in reader:
            yield line, row
            line = reader.line_num + 1
    except csv.Error as error:
        if strict:
            message = f"this is not valid CSV ({error}). Check the quotes."
            raise StudyError([Fault(file, line, None, message)]) from None


def _split_regular(grid: Grid, content: str, separator: str) -> Grid | None:
    """None unless each line is one whole row. Anything else is for the careful reader, which knows its lines."""
    import pyarrow
    from pyarrow import compute
    from pyarrow import csv as arrow_csv

    first, data = (grid.header_line or 0) + 1, content.encode()
    end = len(data) - len(data[-1000:]) + len(data[-1000:].rstrip(b"\r\n"))  # Stripping it would copy it.
    names = [str(position) for position in range(len(grid.header))]
    has_loose_quotes = b'"' in data and (data.count(b'"') % 2 or f'{separator} "'.encode() in data)
    if separator == " " or has_loose_quotes or any("\n" in title for title in grid.header):
        return None
    try:
        table = arrow_csv.read_csv(
            pyarrow.py_buffer(data)[:end],
            arrow_csv.ReadOptions(column_names=names, skip_rows=first - 1),
            arrow_csv.ParseOptions(delimiter=separator, ignore_empty_lines=False),
            arrow_csv.ConvertOptions(
                column_types=dict.fromkeys(names, pyarrow.string()), null_values=[""], strings_can_be_null=True
            ),
        )
    except pyarrow.ArrowInvalid:
        return None
    if table.num_rows != data.count(b"\n", 0, end) + 2 - first:
        return None
    lines = np.arange(table.num_rows)
    blank = lines
    for column in table.columns:
        if len(blank):
            cells = column if len(blank) == len(column) else column.take(blank)
            blank = blank[compute.match_substring_regex(cells, r"^[\s\pZ]*$").fill_null(True).to_numpy()]
    if len(blank):
        lines = np.delete(lines, blank)
        table = table[: len(lines)] if blank[0] == len(lines) else table.take(lines)
    grid = replace(grid, lines=(lines + first).tolist(), columns=[InArrow(column) for column in table.columns])
    while (size := len(grid.lines)) > 1:
        last = filled([(0, [column.part(size - 1, size).cells()[0] for column in grid.columns])])
        if not any(is_note(row, len(names)) for row in last):
            break
        grid = grid.without_last_row("a note")
    return grid
