"""Tables laid out as the sheets of a workbook."""

from itertools import zip_longest
from typing import Any

from escompte.errors import printable
from escompte.reports.chart import MUTED, NAVY
from escompte.reports.measures import Measure, measure_of
from escompte.reports.summary import holder_name
from escompte.reports.table import Cell, Percent, Table
from escompte.reports.words import Words

HEADER: dict[str, Any] = {"bold": True, "font_color": "white", "bg_color": NAVY, "text_wrap": True, "valign": "top"}

_FORMATS: dict[Measure, str] = {
    "ratio": "0.0%",
    "points": "+0.0%;-0.0%;0.0%",
    "rate": "0.000%",
    "count": "#,##0",
    "year": "0",
    "factor": "0.00000",
}
_TOTALS = (
    *("total", "basic", "excess", "ratio", "statutory_equity", "solo_own_funds", "own_funds"),
    *("opening", "closing", "revenue", "service_result", "profit", "equity_and_csm"),
)
_HEADED_BY_KEYS = ("group_bridge", "ifrs17_by_coverage", "ifrs17_by_component")  # not by users' names
_MOST_ROWS = 1_048_575  # under a header, in Excel
_MOST_CHARACTERS = 32_767  # in a cell
_WIDEST = 90
_SAMPLED_ROWS = 2000  # for the widths
_FILTERED_FROM = 20  # rows


class Sheets:
    def __init__(self, book: Any, words: Words, has_cents: bool) -> None:
        self._book, self._words = book, words
        self._amount = "#,##0.00" if has_cents else "#,##0"
        self._styles: dict[tuple[object, ...], Any] = {}

    def add(self, name: str) -> Any:
        sheet = self._book.add_worksheet(name)
        sheet.hide_gridlines(2 if name == "summary" else 1)
        sheet.set_landscape()
        sheet.set_paper(9)  # A4
        sheet.fit_to_pages(1, 0)
        sheet.set_footer("&L&A&R&P / &N")
        return sheet

    def add_table(self, name: str, table: Table) -> None:
        """A table that is too long for Excel goes on in `NAME 2`."""
        for part, start in enumerate(range(0, len(table.rows), _MOST_ROWS), start=1):
            sheet = self.add(name if part == 1 else f"{name} {part}")
            self._fill(sheet, name, Table(table.columns, table.rows[start : start + _MOST_ROWS], table.labels))

    def write(self, sheet: Any, row: int, column: int, cell: Cell, **style: Any) -> None:
        """Text is always written as text, so that a name such as `=1+1` is never a formula. Null is an empty cell."""
        key = tuple(style.items())
        if key not in self._styles:
            self._styles[key] = self._book.add_format(style)
        if isinstance(cell, str):
            text = printable(cell)[:_MOST_CHARACTERS]
            # XlsxWriter would take a text between these tags for its own markup.
            sheet.write_string(row, column, f"{text} " if text.startswith("<r>") else text, self._styles[key])
        elif cell is None:
            sheet.write_blank(row, column, None, self._styles[key])
        else:
            sheet.write_number(row, column, cell, self._styles[key])

    def number_format(self, measure: Measure) -> str:
        return _FORMATS.get(measure, self._amount)

    def _fill(self, sheet: Any, name: str, table: Table) -> None:
        """Where each row is a figure, the columns bear users' names, and the figures' keys follow them."""
        words, rows, titles = self._words, table.rows, table.columns
        keys: list[str] = []
        if "figure" in titles[: table.labels]:
            at = titles.index("figure")
            keys = [str(row[at]) for row in rows]
            rows = [
                [*row[:at], words.trail(key, name), *row[at + 1 :], key] for key, row in zip(keys, rows, strict=True)
            ]
            named = len(titles) if name in _HEADED_BY_KEYS else table.labels
            holders = (holder_name(title, words) for title in titles[named:])
            titles = [*map(words.label, titles[:named]), *holders, words.label("key")]
        else:
            titles = [words.trail(title, name) for title in titles]
        for column, title in enumerate(titles):
            cells = [row[column] for row in rows]
            is_text = not any(isinstance(cell, int | float) for cell in cells) and any(cells)
            width = _width(title, cells[:_SAMPLED_ROWS])
            side = {"align": "left", "indent": int(column > 0)} if is_text else {"align": "right"}
            look = {"font_color": MUTED} if keys and column == len(titles) - 1 else {}
            self.write(sheet, 0, column, title, **HEADER, **side)
            in_column = "amount" if keys else measure_of(f"{name}.{table.columns[column]}")
            for line, (key, cell) in enumerate(zip_longest(keys, cells), start=1):
                measure = measure_of(key) if key else in_column
                number = self.number_format(measure)
                if isinstance(cell, Percent) and measure == "amount":
                    number = "0.000%" if 0 < abs(cell) < 0.001 else "0.00%"
                is_total = bool(key) and key.rpartition(".")[2] in _TOTALS and not look
                wraps = width == _WIDEST
                self.write(sheet, line, column, cell, num_format=number, bold=is_total, text_wrap=wraps, **side, **look)
            sheet.set_column(column, column, width)
        is_filtered = len(rows) >= _FILTERED_FROM and not keys
        lines = (3 if any(len(title) > 26 for title in titles) else 2) + is_filtered  # The buttons take the last.
        sheet.set_row(0, 15 * lines + 2)
        is_described = table.columns[table.labels : table.labels + 1] == ["line"]
        sheet.freeze_panes(1, min(table.labels + is_described, 3))
        sheet.repeat_rows(0)
        if is_filtered:
            sheet.autofilter(0, 0, len(rows), len(titles) - 1)


def _width(title: str, cells: list[Cell]) -> float:
    """The title may take two or three lines."""
    longest = max(len(f"{cell:,.2f}" if isinstance(cell, float) else str(cell or "")) for cell in cells)
    return min(max(longest, 9, *map(len, title.split()), len(title) / 2.3) + 3, _WIDEST)
