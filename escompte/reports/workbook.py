"""The result as a workbook: one sheet for each table, then the notes."""

import io
from typing import Any

import xlsxwriter

from escompte.errors import printable
from escompte.figures import Valuation
from escompte.reports.table import Table
from escompte.reports.tables import TABLES

_AMOUNT = "#,##0.00"
_FORMATS = {
    "ratio": "0.0%",
    "leakage": "0.0000%",
    "leakage_standard_error": "0.0000%",
    "imbalance": "0.0E+00",
    **dict.fromkeys(("policies", "rows", "scenarios"), "#,##0"),
    **dict.fromkeys(("year", "maturity", "scenario", "floor"), "0"),
}
_RATE_WORDS = ("rate", "share", "fee")
_SHEET_FORMATS = {"curves": "0.000%", "martingale": "0.00000"}


def workbook(result: Valuation) -> bytes:
    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer, {"in_memory": True}) as book:
        for name, build in TABLES.items():
            table = build(result)
            if table.rows and len(table.columns) > table.labels:
                _write_sheet(book, name, table)
        _write_sheet(book, "notes", _notes(result))
    return buffer.getvalue()


def _notes(result: Valuation) -> Table:
    facts = {"name": result.name, "valuation_date": result.valuation_date, "regime": result.regime}
    rows = [
        *facts.items(),
        ("unit", f"{result.unit:,} euro{'s' * (result.unit > 1)}"),
        *dict(result.run).items(),
        *(("warning", warning) for warning in result.warnings),
        *(("given", key) for key in result.given),
    ]
    return Table(["item", "note"], [[item, str(note)] for item, note in rows])


def _write_sheet(book: Any, name: str, table: Table) -> None:
    """Text is always written as text, so that a name such as `=1+1` is never a formula. Null is an empty cell."""
    sheet = book.add_worksheet(name)
    bold = book.add_format({"bold": True, "bottom": 1})
    by_figure = table.columns[0] == "figure"
    for column, title in enumerate(table.columns):
        number = _AMOUNT if by_figure else _FORMATS.get(title, _SHEET_FORMATS.get(name, _AMOUNT))
        if not by_figure and set(title.split("_")) & set(_RATE_WORDS):
            number = "0.00%"
        style = book.add_format({"num_format": number})
        sheet.write_string(0, column, printable(title), bold)
        for row, cells in enumerate(table.rows, start=1):
            cell = cells[column]
            if isinstance(cell, str):
                sheet.write_string(row, column, printable(cell))
            elif cell is not None:
                sheet.write_number(row, column, cell, style)
        cells = [row[column] for row in table.rows]
        longest = max(len(f"{cell:,.2f}" if isinstance(cell, float) else str(cell)) for cell in [title, *cells])
        sheet.set_column(column, column, min(max(longest, 9) + 2, 150))
    sheet.freeze_panes(1, table.labels)
