"""An example as one workbook: its keys on the first sheet, then a sheet for each table."""

import csv
import io
import json
import re
from collections.abc import Iterator
from contextlib import suppress
from datetime import date, datetime
from typing import Any

import xlsxwriter

from escompte.errors import UsageError
from escompte.examples.column_notes import NOTES
from escompte.study import assets, document, policy_table, study_sheet, values
from escompte.study.document import KeyPath, dotted

WORKBOOK = "study.xlsx"
_MOST_ROWS, _LONGEST_NAME = 2**20, 31
_GUIDE = (
    "Each row is a key and its value. A table is named by its sheet, or by a file beside this workbook.",
    "`escompte check` lists what is wrong or assumed, and `escompte run` values the study.",
)


def as_workbook(files: dict[str, bytes]) -> dict[str, bytes]:
    """The files of the same study, with its study file and its CSV files made one."""
    written = document.parse("study.yaml", files["study.yaml"])
    named = {value for _, value in _leaves(written.data, ()) if isinstance(value, str)}
    tables = [file for file in files if file.endswith(".csv") and file in named]
    sheets = {file: re.sub(r"\W", "_", file.removesuffix(".csv"))[-_LONGEST_NAME:] for file in tables}
    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer, {"strings_to_formulas": False, "strings_to_urls": False}) as book:
        book.set_properties({"created": datetime.fromisoformat(written.data["valuation_date"])})
        writer = _Writer(book)
        writer.keys(written, files["study.yaml"].decode().splitlines(), sheets)
        for file, sheet in sheets.items():
            writer.table(sheet, list(csv.reader(io.StringIO(files[file].decode()))))
        writer.guide()
    return {WORKBOOK: buffer.getvalue()} | {f: c for f, c in files.items() if f not in (*sheets, "study.yaml")}


def _leaves(tree: Any, path: KeyPath) -> Iterator[tuple[KeyPath, Any]]:
    """A mapping whose own keys hold dots, and a list of plain values, each stay in one cell."""
    if isinstance(tree, dict) and tree and not any(re.search(r"[.\[\]]", key) for key in tree):
        for key, branch in tree.items():
            yield from _leaves(branch, (*path, key))
    elif isinstance(tree, list) and any(isinstance(item, dict) for item in tree):
        for index, branch in enumerate(tree):
            yield from _leaves(branch, (*path, index))
    else:
        yield path, tree


class _Writer:
    def __init__(self, book: Any) -> None:
        self._book = book
        self._header = book.add_format({"bold": True, "font_color": "white", "bg_color": "#1F3A5F"})
        self._note = book.add_format({"font_color": "#666666"})
        shapes = {"rate": "0.00%", "amount": "#,##0.00", "date": "yyyy-mm-dd", "plain": "General"}
        self._formats = {name: book.add_format({"num_format": shape}) for name, shape in shapes.items()}
        self._settings = {name: book.add_format({"num_format": s, "align": "left"}) for name, s in shapes.items()}
        self._columns = policy_table.COLUMNS | assets.columns(date.today())

    def keys(self, written: document.Document, lines: list[str], sheets: dict[str, str]) -> None:
        sheet = self._sheet(study_sheet.SHEET, study_sheet.HEADER, (58, 22, 80), top=len(_GUIDE) + 1)
        sheet.write_column(0, 0, _GUIDE, self._note)
        noted = set()
        for row, (path, value) in enumerate(_leaves(written.data, ()), len(_GUIDE) + 2):
            if isinstance(value, dict | list | bool):  # LibreOffice would turn a boolean with a format into a number.
                value = json.dumps(value, ensure_ascii=False)
            cell, shape = _typed(sheets.get(value, value)) if isinstance(value, str) else (value, "plain")
            sheet.write(row, 0, dotted(path))
            sheet.write(row, 1, cell, self._settings[shape])
            if (line := written.line(path) or 1) not in noted:
                sheet.write(row, 2, lines[line - 1].partition(" # ")[2].strip(), self._note)
                noted.add(line)

    def table(self, name: str, rows: list[list[str]]) -> None:
        if len(rows) > _MOST_ROWS:
            raise UsageError(f"A sheet holds {_MOST_ROWS - 1:,} rows at most. Ask for fewer policies, or drop --excel.")
        sheet = self._sheet(name, rows[0], [max(len(title) + 4, 15) for title in rows[0]])
        for place, (title, *cells) in enumerate(zip(*rows, strict=True)):
            if title in NOTES:
                sheet.write_comment(0, place, NOTES[title], {"x_scale": 1.6})
            parse = self._columns[title].parse if title in self._columns else None
            is_rate = title == "rate" or (isinstance(parse, values.Number) and parse.rate)
            usual = "rate" if is_rate else "amount" if parse in (values.AMOUNT, values.SIGNED) else "plain"
            for row, written in enumerate(cells, 1):
                if written:
                    cell, shape = _typed(written)
                    sheet.write(row, place, cell, self._formats[usual if shape == "plain" else shape])

    def guide(self) -> None:
        """Every column that policies and assets may have, though the example does not use them all."""
        sheet = self._sheet("notes on columns", ("table", "column", "meaning"), (12, 20, 150))
        tables = (("policies", policy_table.COLUMNS), ("assets", assets.columns(date.today())))
        for row, (table, name) in enumerate(((table, name) for table, names in tables for name in names), 1):
            sheet.write_row(row, 0, (table, name, NOTES[name]))

    def _sheet(self, name: str, header: Any, widths: Any, top: int = 0) -> Any:
        sheet = self._book.add_worksheet(name)
        sheet.write_row(top, 0, header, self._header)
        sheet.freeze_panes(top + 1, 0)
        sheet.set_landscape()
        sheet.fit_to_pages(1, 0)
        for place, width in enumerate(widths):
            sheet.set_column(place, place, width)
        return sheet


def _typed(written: str) -> tuple[Any, str]:
    """As a spreadsheet would store it, and the format that shows it."""
    with suppress(ValueError):
        return values.iso_date(written), "date"
    with suppress(ValueError):
        return values.Number(rate=True)(written), "rate" if "%" in written else "plain"
    return written, "plain"
