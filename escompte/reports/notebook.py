"""A result in a notebook: the summary as a fragment of HTML, and tables for pandas."""

from collections.abc import Iterable
from html import escape
from typing import TYPE_CHECKING

from escompte.errors import printable
from escompte.figures import Valuation
from escompte.reports import summary, what_if_summary
from escompte.reports.table import Table

if TYPE_CHECKING:
    import pandas as pd


def as_html(result: Valuation) -> str:
    words = summary.words_for(result)
    grids = [summary.as_grid(panel, words, summary.MOST_ROWS) for panel in summary.panels(result, words)]
    grids += what_if_summary.grids(result, words)
    tables = "".join(
        f"<table>{_row('th', grid.header)}{''.join(_row('td', row.cells) for row in grid.rows)}</table>"
        for grid in grids
    )
    warnings = "".join(_tag("li", warning) for warning in result.warnings)
    return f"{_tag('h4', summary.title(result, words))}{tables}{_tag('p', summary.footer(result))}<ul>{warnings}</ul>"


def as_frame(table: Table) -> "pd.DataFrame":
    """Indexed by the table's labels. A column is of floats unless it holds text."""
    import pandas as pd

    frame = pd.DataFrame(table.rows, columns=range(len(table.columns)))
    places = range(table.labels, len(table.columns))
    numeric = [place for place in places if not any(isinstance(row[place], str) for row in table.rows)]
    frame = frame.astype(dict.fromkeys(numeric, float))
    if table.labels:  # by place, since a user's name may be that of a label column
        frame = frame.set_index(list(range(table.labels))).rename_axis(table.columns[: table.labels])
    return frame.set_axis(table.columns[table.labels :], axis="columns")


def _row(tag: str, cells: Iterable[str]) -> str:
    return f"<tr>{''.join(_tag(tag, cell) for cell in cells)}</tr>"


def _tag(tag: str, text: str) -> str:
    return f"<{tag}>{escape(printable(text))}</{tag}>"
