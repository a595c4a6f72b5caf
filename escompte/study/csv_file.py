"""Split a CSV file into a header and columns."""

import csv
import io
from collections.abc import Sequence
from dataclasses import dataclass

from escompte.errors import Fault, StudyError
from escompte.study.columns import InArrow, Listed, Written

# From this many characters, Arrow's reader repays the time that it takes to import.
LARGE = 2_000_000


@dataclass(frozen=True)
class Split:
    header: list[str]
    header_line: int
    lines: Sequence[int]  # of each row
    columns: list[Written]
    faults: list[Fault]  # rows of another width than the header's


def split(file: str, content: str) -> Split:
    """Blank lines hold nothing. The separator is the commonest of comma, semicolon and tab in the header."""
    separator = max(",;\t", key=content[:100_000].lstrip().partition("\n")[0].count)
    return (len(content) >= LARGE and _split_regular(content, separator)) or _split_any(file, content, separator)


def _split_regular(content: str, separator: str) -> Split | None:
    """None unless each line is one whole row. Anything else is for the careful reader, which knows its lines."""
    import pyarrow
    from pyarrow import csv as arrow_csv

    header = next(csv.reader([content[: content.find("\n")]], delimiter=separator), [])
    names = [str(position) for position in range(len(header))]
    if not "".join(header).strip() or content.count('"') % 2:
        return None
    try:
        table = arrow_csv.read_csv(
            pyarrow.py_buffer(content.encode()),
            arrow_csv.ReadOptions(column_names=names, skip_rows=1),
            arrow_csv.ParseOptions(delimiter=separator),
            arrow_csv.ConvertOptions(
                column_types=dict.fromkeys(names, pyarrow.string()), null_values=[""], strings_can_be_null=True
            ),
        )
    except pyarrow.ArrowInvalid:
        return None
    has_blank_rows = all(column.null_count for column in table.columns)
    if has_blank_rows or table.num_rows != content.rstrip("\r\n").count("\n"):
        return None
    return Split(header, 1, range(2, table.num_rows + 2), [InArrow(column) for column in table.columns], [])


def _split_any(file: str, content: str, separator: str) -> Split:
    reader = csv.reader(io.StringIO(content, newline=""), delimiter=separator, strict=True)
    lines: list[int] = []
    rows: list[list[str]] = []
    faults, line = [], 1
    try:
        for row in reader:
            if not "".join(row).strip():
                pass
            elif not rows or len(row) == len(rows[0]):
                lines.append(line)
                rows.append(row)
            else:
                remedy = "Start the file with its header, write decimals with a point, and quote text with separators."
                message = f"this row has {len(row)} cells and the header has {len(rows[0])}. {remedy}"
                faults.append(Fault(file, line, None, message))
            line = reader.line_num + 1
    except csv.Error as error:
        raise StudyError([Fault(file, line, None, f"this is not valid CSV ({error}). Check the quotes.")]) from None
    if not rows:
        raise StudyError([Fault(file, 1, None, "the file is empty. Give it a header and at least one row.")])
    return Split(rows[0], lines[0], lines[1:], [Listed(column[1:]) for column in zip(*rows, strict=True)], faults)
