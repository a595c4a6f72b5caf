"""The summary as plain text."""

from escompte.figures import Valuation
from escompte.reports.summary import summarise

LONGEST_NAME = 24


def as_text(result: Valuation) -> str:
    summary = summarise(result)
    return "\n\n".join([summary.title, *map(_aligned, summary.tables), summary.footer])


def _aligned(table: list[list[str]]) -> str:
    names = [name if len(name) <= LONGEST_NAME else f"{name[: LONGEST_NAME - 3]}..." for name, *_ in table]
    widths = [max(map(len, column)) for column in zip(*table, strict=True)][1:]
    return "\n".join(
        "  ".join([name.ljust(max(map(len, names))), *map(str.rjust, row[1:], widths)])
        for name, row in zip(names, table, strict=True)
    )
