"""The summary as a fragment of HTML, for notebooks."""

from html import escape

from escompte.figures import Valuation
from escompte.reports.summary import summarise


def as_html(result: Valuation) -> str:
    summary = summarise(result)
    tables = "".join(
        f"<table>{_row('th', header)}{''.join(_row('td', row) for row in rows)}</table>"
        for header, *rows in summary.tables
    )
    warnings = "".join(f"<li>{escape(warning)}</li>" for warning in result.warnings)
    return f"<h4>{escape(summary.title)}</h4>{tables}<p>{escape(summary.footer)}</p><ul>{warnings}</ul>"


def _row(tag: str, cells: list[str]) -> str:
    return f"<tr>{''.join(f'<{tag}>{escape(cell)}</{tag}>' for cell in cells)}</tr>"
