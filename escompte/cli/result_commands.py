"""The commands that read stored results."""

import json
from dataclasses import asdict
from pathlib import Path
from typing import Annotated

import typer

import escompte
from escompte.cli import output

_HELP = "A result.json, or its folder."
_MOST_ROWS = 15


def report(
    result: Annotated[Path, typer.Argument(metavar="RESULT", help=_HELP)],
    out: Annotated[Path | None, typer.Option(metavar="DIR", help="By default, the result's own folder.")] = None,
    language: output.Language = output.LanguageName.EN,
) -> None:
    """Write the report and the workbook of a stored result, with no new valuation."""
    from escompte.reports.workbook import workbook

    stored = escompte.Result.read(result)
    folder = out or (result if result.is_dir() else result.parent)
    output.check_writable(folder)
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "result.xlsx").write_bytes(workbook(stored, language.value))
    (folder / "report.html").write_bytes(stored.to_html(language.value).encode())
    output.say_written([folder / "result.xlsx", folder / "report.html"])


def diff(
    first: Annotated[Path, typer.Argument(metavar="A", help=_HELP)],
    second: Annotated[Path, typer.Argument(metavar="B", help="Another. Changes are B less A.")],
    every: Annotated[bool, typer.Option("--all", help="Every change, not only the largest.")] = False,
    as_json: Annotated[bool, typer.Option("--json", help="Print every change as JSON.")] = False,
    out: Annotated[Path | None, typer.Option(metavar="DIR", help="Also write diff.html in this folder.")] = None,
    language: output.Language = output.LanguageName.EN,
) -> None:
    """Show what changed between two results, in the inputs and in the figures, largest first."""
    from escompte.reports import diff_page, page, terminal
    from escompte.reports.diff import compare

    output.check_writable(out)
    before, after = escompte.Result.read(first), escompte.Result.read(second)
    if as_json:
        print(json.dumps({"format": 1, **asdict(compare(before, after))}, indent=2))
    else:
        print(terminal.page_as_text(diff_page.diff_page(before, after, language.value, None if every else _MOST_ROWS)))
    if out:
        found = diff_page.diff_page(before, after, language.value, None if every else diff_page.MOST_ROWS)
        out.mkdir(parents=True, exist_ok=True)
        (out / "diff.html").write_bytes(page.as_html(found).encode())
        output.say_written([out / "diff.html"])
