"""The result as a workbook: the summary, one sheet for each table, then the inputs and the notes."""

import io
from collections.abc import Iterator
from typing import Any

import xlsxwriter

from escompte.figures import Figure, Valuation
from escompte.reports import report, standings, summary
from escompte.reports.chart import MUTED, NAVY, RED, RULE
from escompte.reports.measures import is_short, measure_of
from escompte.reports.sections.assumptions import defaults_by_key
from escompte.reports.sheets import HEADER, Sheets
from escompte.reports.table import Cell, Table
from escompte.reports.tables import TABLES
from escompte.reports.words import Words

_SUMMARY_COLUMNS = 8
_SUMMARY_CHARACTERS = 150  # on a line across them
_TITLE: dict[str, Any] = {"bold": True, "font_size": 12, "font_color": NAVY}
_DARK_AMBER = "#a86400"


def workbook(result: Valuation, language: str = "en") -> bytes:
    """Amounts stay in the study's unit, and are never rounded."""
    words, buffer = Words(language, result.unit, result.unit), io.BytesIO()
    built = {name: build(result) for name, build in TABLES.items() if name != "summary"} | dict(_records(result))
    tables = {name: table for name, table in built.items() if table.rows and len(table.columns) > table.labels}
    with xlsxwriter.Workbook(buffer, {"in_memory": True}) as book:
        book.set_properties({"title": result.name[:255], "comments": report.provenance(result, words)})
        sheets = Sheets(book, words, has_cents=summary.words_for(result).shown_unit == result.unit)
        _write_summary(sheets, result, words, list(tables))
        for name, table in tables.items():
            sheets.add_table(name, table)
    return buffer.getvalue()


def _records(result: Valuation) -> Iterator[tuple[str, Table]]:
    run, inputs = result.run, result.run.inputs
    if inputs:
        settings: list[list[Cell]] = [[key, value, "study"] for key, value in inputs.settings.items()]
        settings += [[key, value, "default"] for key, value in defaults_by_key(inputs).items()]
        yield "assumptions", Table(["setting", "value", "source"], settings)
        files: list[list[Cell]] = [[name, file.rows, file.bytes, file.sha256] for name, file in inputs.files.items()]
        yield "files", Table(["file", "rows", "bytes", "sha256"], files)
    notes = [
        *{"name": result.name, "valuation_date": result.valuation_date, "regime": result.regime}.items(),
        ("unit", f"{result.unit:,} euro{'s' * (result.unit > 1)}"),
        *((item, fact) for item, fact in run if item != "inputs"),
        *(("warning", warning) for warning in result.warnings),
        *(("given", key) for key in result.given),
    ]
    yield "notes", Table(["item", "note"], [[item, str(note)] for item, note in notes])


def _write_summary(sheets: Sheets, result: Valuation, words: Words, contents: list[str]) -> None:
    sheet = sheets.add("summary")
    sheet.set_column(0, 0, 30)
    sheet.set_column(1, _SUMMARY_COLUMNS - 1, 17)
    sheets.write(sheet, 0, 0, result.name, bold=True, font_size=18, font_color=NAVY)
    sheets.write(sheet, 1, 0, report.subtitle(result, words), font_color=MUTED)
    sheet.set_row(0, 28)
    sheet.freeze_panes(2, 0)
    worries = [(text, RED if tone == "bad" else _DARK_AMBER) for tone, text in standings.concerns(result, words)]
    line = _write_notices(sheets, sheet, 3, words.say("Points of attention"), worries)
    found = result.decisions
    variants = [summary.variants_panel(found, words)] if found and found.variants else []
    for panel in (*summary.panels(result, words), *variants):
        line = _write_panel(sheets, sheet, line, panel, words)
    line = _write_notices(sheets, sheet, line, words.say("Warnings"), [(text, MUTED) for text in result.warnings])
    sheets.write(sheet, line, 0, words.say("Sheets"), **_TITLE)
    for place, name in enumerate(contents, start=line + 1):
        sheet.write_url(place, 0, f"internal:'{name}'!A1", string=name)
        sheets.write(sheet, place, 1, words.label(f"sheets.{name}"), font_color=MUTED)


def _write_panel(sheets: Sheets, sheet: Any, top: int, panel: summary.Panel, words: Words) -> int:
    """Returns the line where the next thing goes."""
    for column, title in enumerate([panel.title, *map(words.label, panel.keys)]):
        sheets.write(sheet, top, column, title, **HEADER | {"valign": "vcenter"}, align="right" if column else "left")
    sheet.set_row(top, 30)
    for line, (name, figures) in enumerate(panel.rows, start=top + 1):
        blanks: list[Figure] = [None] * (len(panel.keys) - len(figures))
        style = {"bottom": 1, "bottom_color": RULE, "bold": bool(blanks)}
        sheets.write(sheet, line, 0, name, **style)
        for column, (measure, figure) in enumerate(zip(map(measure_of, panel.keys), [*blanks, *figures], strict=True)):
            alarm = {"font_color": RED} if is_short(figure, measure) else {}
            sheets.write(sheet, line, column + 1, figure, num_format=sheets.number_format(measure), **style, **alarm)
    return top + len(panel.rows) + 2


def _write_notices(sheets: Sheets, sheet: Any, top: int, title: str, notices: list[tuple[str, str]]) -> int:
    """Each is a text and its colour. Returns the line where the next thing goes."""
    if not notices:
        return top
    sheets.write(sheet, top, 0, title, **_TITLE)
    for line, (text, colour) in enumerate(notices, start=top + 1):
        sheet.merge_range(line, 0, line, _SUMMARY_COLUMNS - 1, "")
        sheets.write(sheet, line, 0, text, text_wrap=True, valign="top", font_color=colour, bold=colour != MUTED)
        sheet.set_row(line, 15 * (1 + len(text) // _SUMMARY_CHARACTERS))
    return top + len(notices) + 2
